//! Decides where the variables and the window of each procedure lie.
//!
//! A variable that is still in STORE stays where the P-code put it. The cells of the others are
//! free for any value.

use pmachine_core::isa::{WINDOW, frame};

use crate::flow::{Flow, ProcedureId};
use crate::optimise::Unit;
use crate::optimise::plan::Effort;

const MARK: i32 = frame::MARK as i32;

/// With more cells of variables than this, the window leaves MP to make room for values.
pub const MAX_CELLS_IN_WINDOW: i32 = 160;

/// How many cells of variables a window still holds then.
const CELLS_IN_MOVED_WINDOW: i32 = 32;

/// The slots that the window leaves above the book's stack, in a program that is not strict.
const SLOTS_ABOVE_STACK: i64 = 16;

#[derive(Clone)]
pub struct Layout {
    /// How far the window is from MP. None if it lies above a frame that has grown.
    pub window: Option<i32>,
    /// The slots that hold links and variables.
    pub pinned: Vec<bool>,
    /// The end of the variables, from MP.
    pub end: i32,
    /// Whether the cells of the operand stack are where the book has them.
    pub keeps_stack: bool,
}

impl Layout {
    pub fn is_at_frame(&self) -> bool {
        self.window == Some(0)
    }

    /// The slot of a cell of the frame, if it is in the window.
    pub fn slot(&self, cell: i32) -> Option<u8> {
        cell.checked_sub(self.window?)?.try_into().ok()
    }

    /// The lowest slot for a value that is made at this height of the book's stack.
    pub fn lowest_slot(&self, floor: i32) -> usize {
        if self.keeps_stack { (floor - self.window.unwrap_or(0)).max(0) as usize } else { 0 }
    }
}

/// The cells of a procedure's links and parameters.
pub fn arguments_end(flow: &Flow<'_>, id: ProcedureId) -> i32 {
    MARK.saturating_add(flow.heights.frames[id].parameters.try_into().unwrap_or(i32::MAX))
}

/// The layout of each procedure. Variables that had no place are given one.
pub fn lay_out(unit: &mut Unit<'_>) -> Vec<Layout> {
    let count = unit.functions.len();
    if !unit.flow.code.program.strict {
        return (0..count).map(|id| around_the_stack(unit, id)).collect();
    }
    let used = unit.variables.iter().filter(|(_, variable)| variable.usage.used && variable.cells > 0);
    let mut used: Vec<_> = used.map(|(id, _)| id).collect();
    used.sort_by_key(|&id| unit.variables[id].offset.is_none());
    let (mut spans, mut ends) = (vec![vec![]; count], vec![MARK; count]);
    let arguments_end = |id| arguments_end(unit.flow, id);
    for id in used {
        let variable = &mut unit.variables[id];
        let owner = variable.owner;
        let start = *variable.offset.get_or_insert(ends[owner].max(arguments_end(owner)));
        let end = start.saturating_add(variable.cells);
        ends[owner] = ends[owner].max(end);
        spans[owner].push(start..end);
    }
    let layout = |(id, end): (ProcedureId, i32)| {
        let most =
            if unit.plan.efforts[id] == Effort::Full { MAX_CELLS_IN_WINDOW } else { CELLS_IN_MOVED_WINDOW };
        let (window, pinned) = match end.max(arguments_end(id)) {
            _ if !unit.plan.stack_part(unit.flow, id).is_empty() => (None, vec![]),
            top if top > most => {
                (Some(top - CELLS_IN_MOVED_WINDOW), vec![true; CELLS_IN_MOVED_WINDOW as usize])
            }
            _ => {
                let is_pinned =
                    |cell| (1..MARK).contains(&cell) || spans[id].iter().any(|span| span.contains(&cell));
                (Some(0), (0..end).map(is_pinned).collect())
            }
        };
        Layout { window, pinned, end, keeps_stack: false }
    };
    ends.into_iter().enumerate().map(layout).collect()
}

fn around_the_stack(unit: &Unit<'_>, id: ProcedureId) -> Layout {
    let heights = unit.flow.procedures.list[id].body.iter().filter_map(|&at| unit.flow.heights.at(at));
    let window = (heights.max().unwrap_or(0) + SLOTS_ABOVE_STACK - WINDOW as i64).clamp(0, i32::MAX.into());
    Layout { window: Some(window as i32), pinned: vec![], end: 0, keeps_stack: true }
}
