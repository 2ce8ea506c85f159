//! The variables that Pascal's `new` has made. A pointer knows its variable, not only its cells, so
//! it is still seen to dangle once those are reused.

use super::shadow::{Place, Shadow, State, VariableId};

/// Variables that were disposed of are not forgotten in smaller batches.
const LEAST_BATCH: usize = 1024;

#[derive(Clone, Copy)]
pub struct Variable {
    pub start: i32,
    pub cells: i32,
    /// The table of the tags that `new` was given, or 0.
    pub tags: i32,
    pub made: Place,
    disposed: Option<Place>,
}

#[derive(Clone, Default)]
pub struct Heap {
    variables: Vec<Variable>,
    /// Those that were disposed of, and to which cells may still point.
    dead: Vec<VariableId>,
    /// Those to which none does.
    free: Vec<VariableId>,
    /// How many may be dead before they are forgotten.
    batch: usize,
}

impl Heap {
    pub fn make(&mut self, start: i32, cells: i32, tags: i32, made: Place) -> State {
        let variable = Variable { start, cells, tags, made, disposed: None };
        State::Pointer(match self.free.pop() {
            Some(id) => {
                self.variables[id as usize] = variable;
                id
            }
            None => {
                self.variables.push(variable);
                self.variables.len() as VariableId - 1
            }
        })
    }

    /// The variable that a cell in this state points into.
    pub fn variable(&self, pointer: State) -> Option<Variable> {
        if let State::Pointer(id) = pointer { Some(self.variables[id as usize]) } else { None }
    }

    /// Where that variable was disposed of, if it was.
    #[inline]
    pub fn disposal(&self, pointer: State) -> Option<Place> {
        match pointer {
            State::Pointer(id) => self.variables[id as usize].disposed,
            State::Dangling(place) => Some(place),
            _ => None,
        }
    }

    pub fn dispose(&mut self, pointer: State, place: Place, shadow: &mut Shadow) {
        let State::Pointer(id) = pointer else { return };
        self.variables[id as usize].disposed = Some(place);
        self.dead.push(id);
        if self.dead.len() > self.batch.max(LEAST_BATCH) {
            shadow.change_all(|state| *state = self.disposal(*state).map_or(*state, State::Dangling));
            self.free.append(&mut self.dead);
            // A batch in proportion to the sweep keeps the cost of each `dispose` constant.
            self.batch = shadow.stored() / 8;
        }
    }
}
