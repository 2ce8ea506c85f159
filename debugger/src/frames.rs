//! The stack of the main program, of a call or of a task.

use pmachine_core::format::{section, task};
use pmachine_core::isa::frame::{DYNAMIC_LINK, RETURN_ADDRESS};
use pmachine_core::isa::stack;

use crate::Inspector;

/// Where a task's record has these registers.
const RECORD_SP: i32 = 3;
const RECORD_MP: i32 = 4;

/// A call that has not returned.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The routine's name.
    pub procedure: String,
    /// The file and line, unless the image is stripped.
    pub place: Option<(String, u32)>,
    /// In the code: the instruction at hand, or within the call that it waits for.
    pub offset: u32,
    /// The address of its first cell.
    pub mp: i32,
    /// The block of its names, unless the code is optimised.
    pub(crate) block: Option<usize>,
}

impl Frame {
    /// Stands for the main program, also when that has ended. Only its variables are in reach.
    pub fn of_globals() -> Self {
        Self { procedure: "main program".into(), place: None, offset: u32::MAX, mp: 0, block: Some(0) }
    }

    /// Whether it is the main program's.
    pub fn is_main(&self) -> bool {
        self.block == Some(0)
    }
}

impl<'a> Inspector<'a> {
    /// The frames of a task, or else of the main program or the call of an export, innermost first. The run-time
    /// library's are left out, and inlined calls share their caller's cells.
    pub fn frames(&self, task: Option<usize>) -> Vec<Frame> {
        self.each_frame(task).collect()
    }

    /// The first of [`Self::frames`].
    pub fn innermost(&self, task: Option<usize>) -> Option<Frame> {
        self.each_frame(task).next()
    }

    /// As [`Self::frames`], one at a time.
    pub fn each_frame(&self, task: Option<usize>) -> impl Iterator<Item = Frame> + use<'a> {
        let debugger = self.debugger;
        self.calls(task).flat_map(move |(offset, mp)| {
            let block = debugger.info.scope(offset).filter(|&scope| !debugger.is_optimised || scope == 0);
            let frame = |procedure, place| Frame { procedure, place, offset, mp, block };
            match debugger.has_lines() {
                true => Vec::from_iter(
                    debugger
                        .info
                        .backtrace([offset])
                        .into_iter()
                        .map(|it| frame(it.procedure, Some((it.file, it.line)))),
                ),
                false => vec![frame(format!("code offset {offset}"), None)],
            }
        })
    }

    /// An offset in the code and the MP of every frame, innermost first.
    pub fn calls(&self, task: Option<usize>) -> impl Iterator<Item = (u32, i32)> + use<'a> {
        let this = *self;
        std::iter::successors(self.top(task), move |&(offset, mp)| {
            let link = |cell: usize| this.cell_at(mp.wrapping_add(cell as i32));
            // Frames that do not descend were overwritten, and could lead round in a circle.
            let caller = link(DYNAMIC_LINK).filter(|caller| (0..mp).contains(caller))?;
            let back = this.machine.program()?.code_offset(link(RETURN_ADDRESS)?)?.checked_sub(1)?;
            (this.debugger.info.scope(offset) != Some(0)).then_some((back, caller))
        })
    }

    /// A register of a task that does not have the turn.
    fn saved(&self, task: usize, register: i32) -> Option<i32> {
        let program = self.machine.program()?;
        let rows = task::rows(program.section(section::TASKS)?, program.layout().globals)?;
        self.cell_at(rows.get(task)?.record() + register)
    }

    /// SP, for a task or for what is none.
    pub fn stack_top(&self, task: Option<usize>) -> Option<i32> {
        if self.machine.task() == task {
            Some(self.machine.registers().sp)
        } else {
            self.saved(task?, RECORD_SP)
        }
    }

    fn top(&self, task: Option<usize>) -> Option<(u32, i32)> {
        let (machine, program) = (self.machine, self.machine.program()?);
        if machine.task() != task {
            return machine.task_backtrace(task?).next().zip(self.saved(task?, RECORD_MP));
        }
        // Text that waits to be written is of the instruction before.
        let is_between = machine.is_busy() && !machine.is_waiting();
        let offset = if is_between { machine.registers().pc } else { machine.backtrace().next()? };
        let mp = machine.registers().mp;
        // `smp` has moved MP already, though the call is yet to come.
        match program.section(section::CODE)?.get(offset as usize) {
            Some(&stack::Cupi::OPCODE) => Some((offset, self.cell_at(mp.wrapping_add(DYNAMIC_LINK as i32))?)),
            _ => Some((offset, mp)),
        }
    }
}
