//! The links of a frame: only calls may write them, and each call must find those of its `mst`.

use pmachine_core::isa::frame::{DYNAMIC_LINK, MARK};

use super::Checker;
use super::finding::{Checked, Subject};
use super::instructions::Instruction;
use super::shadow::{Run, State};

/// The cells of a frame after its result.
const LINKS: [&str; MARK - 1] = ["static link", "dynamic link", "saved EP", "return address"];

impl Checker<'_> {
    /// A frame has been marked at this address.
    pub(super) fn protect_links(&mut self, frame: i32) {
        if self.is_pcode {
            (1..MARK as i32).for_each(|link| self.shadow.set(frame.wrapping_add(link), State::Link(frame)));
        }
    }
}

/// The frame that a cell with this state is a link of, and which link it is.
fn link(address: i32, state: State) -> Option<(i32, &'static str)> {
    let State::Link(frame) = state else { return None };
    Some((frame, LINKS.get(address.wrapping_sub(frame).wrapping_sub(1) as u32 as usize)?))
}

impl Instruction<'_, '_> {
    /// Checks cells that are about to be written.
    #[inline]
    pub fn spare_links(&self, run: Run) -> Checked {
        if !self.checker.is_pcode {
            return Ok(());
        }
        let mut cells = self.checker.shadow.run(run.in_cells());
        match cells.find_map(|(address, state)| Some((address, link(address, state)?))) {
            Some((address, (frame, name))) => {
                let fault =
                    format!("overwrites cell {address}, the {name} of the frame that begins at cell {frame}");
                Subject::Instruction.fault(fault, None)
            }
            None => Ok(()),
        }
    }

    /// Checks that a call's frame begins at a mark. Cells that the host wrote may be one.
    pub fn find_mark(&self, frame: i32, parameters: i32) -> Checked {
        let is_mark = |frame: i32| self.checker.shadow.get(frame + DYNAMIC_LINK as i32) == State::Link(frame);
        // Below cell 0 the machine traps by itself.
        if frame < 0 || is_mark(frame) || self.checker.shadow.get(frame + DYNAMIC_LINK as i32) == State::Set {
            return Ok(());
        }
        let mut above_mp = (self.mp + 1..=self.sp - (MARK as i32 - 1)).rev();
        let fault = match above_mp.find(|&frame| is_mark(frame)) {
            Some(mark) => {
                let pushed = self.sp + 1 - mark - MARK as i32;
                format!(
                    "does not find its mark: it counts {parameters} for the cells above it, but the last `mst` has {pushed}"
                )
            }
            None => "does not find its mark: no `mst` came before its arguments".into(),
        };
        Subject::Instruction.fault(fault, None)
    }

    /// `ssp` is about to drop the cells from `end` up, as it does after an `ljp`.
    pub fn forget_links(&mut self, end: i32) {
        for address in (end.max(0)..=self.sp).filter(|_| self.checker.is_pcode) {
            if let State::Link(_) = self.checker.shadow.get(address) {
                self.checker.shadow.set(address, State::Set);
            }
        }
    }
}
