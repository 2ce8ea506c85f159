//! Which cells of STORE belong to what: the stacks, their frames, and the heap.

use std::ops::Range;

use pmachine_core::isa::frame::{DYNAMIC_LINK, MARK, RETURN_ADDRESS};
use pmachine_core::{Task, TaskState};

use crate::run::{Ending, Kind, State};

/// Where a task's record keeps the instruction that ended its turn, SP and MP.
const SAVED: [i32; 3] = [2, 3, 4];

pub struct Frame {
    /// From its MP up to the next frame, or to the top of its stack.
    pub cells: Range<i32>,
    /// An offset within the instruction that it is at.
    pub offset: Option<u32>,
    /// Whether its first five cells are links. Those of the main program may be variables.
    pub has_mark: bool,
}

/// That of the main program, or of a task.
pub struct Stack {
    pub task: Option<usize>,
    /// With the record of a task.
    pub cells: Range<i32>,
    /// Outermost first.
    pub frames: Vec<Frame>,
}

pub struct Layout {
    /// In the order of their addresses.
    pub stacks: Vec<Stack>,
    pub heap: Range<i32>,
}

impl Layout {
    pub fn of(state: &State<'_>) -> Self {
        let machine = &state.machine;
        let (registers, size) = (machine.registers(), machine.store().len() as i32);
        let program = machine.program().expect("a run has a program");
        let sizes = Vec::from_iter(program.tasks().map(|task| (Task::OWN_CELLS + task.cells) as i32));
        let mut record = program.layout().globals as i32 - sizes.iter().sum::<i32>();
        let has_turns = machine.task().is_some() || machine.has_waiting_tasks();
        let running = |task, start| stack(state, task, start..registers.sp + 1, registers.mp, state.offset());
        let mut stacks = vec![match has_turns || state.ending == Some(Ending::Done) && !sizes.is_empty() {
            true => stack(state, None, 0..record, 0, None),
            false => running(None, 0),
        }];
        for (task, cells) in sizes.into_iter().enumerate().filter(|_| has_turns) {
            let [at, sp, mp] = SAVED.map(|cell| machine.store()[(record + cell) as usize]);
            match machine.task_state(task) {
                TaskState::Running => stacks.push(running(Some(task), record)),
                TaskState::Ended => {}
                _ => {
                    let end = sp.saturating_add(1).clamp(record, record + cells);
                    stacks.push(stack(state, Some(task), record..end, mp, Some(at as u32)));
                }
            }
            record += cells;
        }
        Self { stacks, heap: registers.np..size }
    }

    /// The stacks and the heap.
    pub fn live(&self) -> Vec<Range<i32>> {
        self.stacks.iter().map(|stack| stack.cells.clone()).chain([self.heap.clone()]).collect()
    }

    pub fn stack_at(&self, address: i32) -> Option<&Stack> {
        self.stacks.iter().find(|stack| stack.cells.contains(&address))
    }
}

impl Stack {
    pub fn frame_at(&self, address: i32) -> Option<&Frame> {
        self.frames.get(self.frames.partition_point(|frame| frame.cells.start <= address).checked_sub(1)?)
    }
}

/// Follows the dynamic links down from `mp`. A program can overwrite them, so they must descend within the stack.
fn stack(
    state: &State<'_>,
    task: Option<usize>,
    cells: Range<i32>,
    mut mp: i32,
    mut offset: Option<u32>,
) -> Stack {
    let (store, program) = (state.machine.store(), state.machine.program());
    let bottom = cells.start + if task.is_some() { Task::OWN_CELLS as i32 } else { 0 };
    let (mut frames, mut end) = (Vec::new(), cells.end);
    while (bottom + 1..end).contains(&mp)
        && let Some(links) = store[mp as usize..].first_chunk::<MARK>()
    {
        frames.push(Frame { cells: mp..end, offset, has_mark: true });
        offset = program.and_then(|program| program.code_offset(links[RETURN_ADDRESS])?.checked_sub(1));
        (end, mp) = (mp, links[DYNAMIC_LINK]);
    }
    if bottom < end {
        let is_unused = |cell| cell < end && state.kinds.of(cell) == Kind::Unwritten;
        let has_mark = task.is_some() || (0..MARK as i32).all(is_unused);
        frames.push(Frame { cells: bottom..end, offset, has_mark });
    }
    frames.reverse();
    Stack { task, cells, frames }
}
