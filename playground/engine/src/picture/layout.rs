//! Which cells of STORE belong to what: the stacks, their frames, and the heap.

use std::ops::Range;

use pmachine_compiler::PcodeDialect;
use pmachine_core::isa::frame::MARK;
use pmachine_core::{Task, TaskState};

use crate::loaded::Loaded;
use crate::run::{Ending, Kind};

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
    pub fn of(loaded: &Loaded<'_>) -> Self {
        let (state, program) = (loaded.run.now(), &loaded.program);
        let (machine, registers) = (&state.machine, loaded.author.registers(&state.machine));
        // The tasks' cells are the last of the globals.
        let sizes = Vec::from_iter(program.tasks().map(|task| (Task::OWN_CELLS + task.cells) as i32));
        let mut record = program.layout().globals as i32 - sizes.iter().sum::<i32>();
        let has_turns = machine.task().is_some() || machine.has_waiting_tasks();
        let is_past_main = has_turns || state.ending == Some(Ending::Done) && !sizes.is_empty();
        let mut stacks =
            vec![Stack::of(loaded, None, 0..if is_past_main { record } else { registers.sp + 1 })];
        for (task, cells) in sizes.into_iter().enumerate().filter(|_| has_turns) {
            let top = loaded.inspector().stack_top(Some(task));
            if let Some(top) = top.filter(|_| machine.task_state(task) != TaskState::Ended) {
                let end = top.saturating_add(1).clamp(record, record + cells);
                stacks.push(Stack::of(loaded, Some(task), record..end));
            }
            record += cells;
        }
        Self { stacks, heap: registers.np..loaded.author.listing.cells(machine.store()) as i32 }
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
    /// A program can overwrite its links, so only the frames that lie within the stack are taken.
    fn of(loaded: &Loaded<'_>, task: Option<usize>, cells: Range<i32>) -> Self {
        let bottom = cells.start + if task.is_some() { Task::OWN_CELLS as i32 } else { 0 };
        let (mut frames, mut end, mut last) = (Vec::new(), cells.end, None);
        for (offset, mp) in loaded.calls(task) {
            if (bottom + 1..end).contains(&mp) {
                frames.push(Frame { cells: mp..end, offset: Some(offset), has_mark: true });
                end = mp;
            } else if mp == bottom {
                last = Some(offset);
            }
        }
        if bottom < end {
            let is_unused = |cell| cell < end && loaded.run.now().kinds.of(cell) == Kind::Unwritten;
            let has_calls = loaded.author.course != Some(PcodeDialect::HaifaC);
            let has_mark = task.is_some() || has_calls && (0..MARK as i32).all(is_unused);
            frames.push(Frame { cells: bottom..end, offset: last, has_mark });
        }
        frames.reverse();
        Self { task, cells, frames }
    }

    pub fn frame_at(&self, address: i32) -> Option<&Frame> {
        self.frames.get(self.frames.partition_point(|frame| frame.cells.start <= address).checked_sub(1)?)
    }
}
