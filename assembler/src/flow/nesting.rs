//! Finds which procedure's frame each static link leads to, and checks the cells that the code names.

use pmachine_core::isa::frame;

use super::{Callee, Flow, Heights, MAIN, Odd, ProcedureId, Procedures};
use crate::code::{Code, Number};
use crate::pcode::Instruction;
use crate::source::MAX_NESTING;

const LINKS: std::ops::Range<i64> = frame::STATIC_LINK as i64..frame::MARK as i64;

#[derive(Clone, Copy, PartialEq)]
enum Parent {
    /// No call of the procedure was seen yet.
    Unset,
    Known(ProcedureId),
    /// Its callers pass frames of different procedures. That is harmless if nothing follows the link.
    Various,
}

pub struct Nesting {
    parents: Vec<Parent>,
}

impl Nesting {
    pub fn new(code: &Code<'_>, procedures: &Procedures, heights: &Heights) -> Result<Self, Odd> {
        let declared = |index: usize| {
            let parent = code.program.procedures[index]
                .parent
                .map_or(Some(MAIN), |entry| procedures.at(code.target(entry)));
            parent.map_or(Parent::Various, Parent::Known)
        };
        let parents = procedures.list.iter().map(|procedure| match procedure.declaration {
            Some(index) if code.program.strict => declared(index),
            _ if procedure.exported.is_some() => Parent::Known(MAIN),
            _ => Parent::Unset,
        });
        let mut this = Self { parents: parents.collect() };
        // The second round checks the walks against the parents as they finally are.
        for _ in 0..2 {
            let mut work: Vec<_> = procedures.reachable().map(|(id, _)| id).collect();
            while let Some(caller) = work.pop() {
                for call in &heights.frames[caller].calls {
                    let (Instruction::Mst(links), Callee::Direct(callee)) =
                        (code.instructions[call.mark], call.callee)
                    else {
                        continue;
                    };
                    let odd = Odd { at: call.mark, what: "follows a static link that may lead anywhere" };
                    let parent = match (this.parents[callee], this.follow(caller, links).ok_or(odd)?) {
                        (Parent::Unset, parent) | (parent, Parent::Unset) => parent,
                        (known, passed) if known == passed => known,
                        _ if code.program.strict => return Err(odd),
                        _ => Parent::Various,
                    };
                    if std::mem::replace(&mut this.parents[callee], parent) != parent {
                        work.push(callee);
                    }
                }
            }
        }
        Ok(this)
    }

    fn follow(&self, from: ProcedureId, links: u16) -> Option<Parent> {
        if usize::from(links) > MAX_NESTING {
            return None;
        }
        (0..links).try_fold(Parent::Known(from), |frame, _| match frame {
            Parent::Known(MAIN) | Parent::Various => None,
            Parent::Known(id) => Some(self.parents[id]),
            Parent::Unset => Some(Parent::Unset),
        })
    }

    /// The procedure whose frame is `base(links, MP)` in the procedure `from`, if it is always the same.
    pub fn ancestor(&self, from: ProcedureId, links: u16) -> Option<ProcedureId> {
        match self.follow(from, links)? {
            Parent::Known(id) => Some(id),
            _ => None,
        }
    }
}

impl Flow<'_> {
    /// Checks that the instruction `at`, of the procedure `id`, may name a cell of the frame that
    /// is `links` away: a cell whose content is the same in both forms.
    pub fn check_cell(&self, id: ProcedureId, at: Number, links: u16, cell: i64) -> Result<(), Odd> {
        let odd = |what| Err(Odd { at, what });
        let Some(owner) = self.nesting.ancestor(id, links) else {
            return odd("follows a static link that may lead anywhere");
        };
        if cell < 0
            || owner != MAIN && LINKS.contains(&cell)
            || links == 0 && self.heights.in_open_mark(at, cell)
        {
            return odd("names one of a frame's links");
        }
        let end = match links {
            0 => self.heights.at(at).unwrap_or(0),
            _ => self.end_of_variables(owner),
        };
        if cell < end { Ok(()) } else { odd("names a cell above the stack") }
    }

    /// The same for an absolute address that is not negative.
    pub fn check_address(&self, id: ProcedureId, at: Number, address: i64) -> Result<(), Odd> {
        match id {
            MAIN => self.check_cell(MAIN, at, 0, address),
            // The cell just above is the result of the main program's callee.
            _ if address <= self.end_of_variables(MAIN) => Ok(()),
            _ => Err(Odd { at, what: "names a cell above the main program's variables" }),
        }
    }

    /// The cells of a frame below this are alive during any call that it makes.
    pub fn end_of_variables(&self, id: ProcedureId) -> i64 {
        let frame = &self.heights.frames[id];
        let program = self.code.program;
        let for_the_host = id == MAIN && !(program.exports.is_empty() && program.tasks.is_empty());
        let export_frame = for_the_host.then_some(i64::from(self.procedures.globals));
        frame.lowest_mark.into_iter().chain(export_frame).min().unwrap_or(frame.size)
    }

    pub(super) fn check_named_cells(&self) -> Result<(), Odd> {
        use Instruction::*;
        for (id, procedure) in self.procedures.reachable() {
            for &at in procedure.body.iter().filter(|&&at| self.heights.at(at).is_some()) {
                let check = |links, cell: i32| self.check_cell(id, at, links, cell.into());
                match self.code.instructions[at] {
                    Lod(_, links, cell) | Str(_, links, cell) => check(links, cell)?,
                    Mstf(links, cell) | Cupi(links, cell, _) => {
                        check(links, cell).and(check(links, cell.saturating_add(1)))?
                    }
                    Movd(cell) => check(0, cell)?,
                    Lda(links, cell)
                        if self.nesting.ancestor(id, links).is_none() || cell < frame::MARK as i32 =>
                    {
                        check(links, cell)?
                    }
                    Ldo(_, address) | Sro(_, address) if address >= 0 => {
                        self.check_address(id, at, address.into())?
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }
}
