//! Tells when tasks that all wait will do so for ever, where there is no host to change anything.

use pmachine_core::Machine;

/// A condition with side effects may hold at a later test. It is given this many in a row.
const MAX_TESTS: u32 = 10_000;

/// Watches a machine each time that all its tasks wait.
#[derive(Default)]
pub struct Stall {
    /// The globals, the tasks' stacks and the heap after the last waking in which no task moved on.
    cells: Vec<i32>,
    tests: u32,
    has_input: bool,
}

impl Stall {
    /// The script has read something, so its conditions may give other answers.
    pub fn note_input(&mut self) {
        self.has_input = true;
    }

    /// Whether waking the tasks again would be of no use.
    pub fn is_final(&mut self, machine: &Machine<'_, Vec<i32>>) -> bool {
        let (has_input, store) = (std::mem::take(&mut self.has_input), machine.store());
        if machine.have_tasks_moved() || has_input {
            *self = Self::default();
            return false;
        }
        let globals = machine.program().map_or(0, |program| program.layout().globals as usize);
        let parts = [store.get(..globals), store.get(machine.registers().np as usize..)];
        let cells = parts.map(Option::unwrap_or_default).concat();
        self.tests += 1;
        std::mem::replace(&mut self.cells, cells) == self.cells || self.tests >= MAX_TESTS
    }
}
