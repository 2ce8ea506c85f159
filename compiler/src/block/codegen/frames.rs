//! Gives each location its cells in a P-machine frame.
//!
//! After the links come the arguments, `result`, the `result` parameters, and the variables of the
//! open blocks. A variable is its value, then a flag that says whether it has one.

use std::collections::{BTreeMap, HashMap};

use pmachine_assembler::pcode::symbols::{Base, DataType, Form, Name, Role, Step};
use pmachine_assembler::pcode::{Label, Procedure, Program, Variable};

use crate::block::distributed::{Code, FrameId, FunctionId};
use crate::block::syntax::Mode;

/// The cells of a frame before its first argument.
pub const MARK: i32 = 5;
pub const ARGUMENT_CELLS: i32 = 3;
pub const FLAG: i32 = 1;
const VARIABLE_CELLS: i32 = 2;

/// A location of the display machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub frame: FrameId,
    pub offset: usize,
}

/// A cell in the frame of a function, or of the main program.
#[derive(Clone, Copy)]
pub struct Cell {
    pub function: Option<FunctionId>,
    pub offset: i32,
}

impl Cell {
    pub fn flag(self) -> Self {
        Self { offset: self.offset + FLAG, ..self }
    }

    /// The frame that a function or a label was passed with.
    pub fn link(self) -> Self {
        Self { offset: self.offset + 1, ..self }
    }

    pub fn tag(self) -> Self {
        Self { offset: self.offset + ARGUMENT_CELLS - 1, ..self }
    }
}

#[derive(Default)]
struct Layout {
    /// How many static links lead from it to the main program.
    depth: u16,
    /// By offset. Blocks that are never open together share theirs.
    variables: BTreeMap<i32, Variable>,
    /// For a debugger: those that are integers.
    names: Vec<Name<Label>>,
}

pub struct Frames<'a> {
    code: &'a Code,
    layouts: HashMap<Option<FunctionId>, Layout>,
    /// For each frame of the display machine, the first cell of each location.
    offsets: Vec<Vec<i32>>,
    function: Option<FunctionId>,
    /// The first free cell. For each open block, what it was before, and the label of the block's end.
    top: i32,
    tops: Vec<(i32, Label)>,
    size: i32,
}

impl<'a> Frames<'a> {
    pub fn new(code: &'a Code) -> Self {
        let offsets = vec![vec![]; code.frames.len()];
        Self { code, layouts: HashMap::new(), offsets, function: None, top: 0, tops: vec![], size: 0 }
    }

    /// Starts on the main program, or on a function whose parent is laid out.
    pub fn open_routine(&mut self, function: Option<FunctionId>) {
        let depth = function.map_or(0, |function| self.layouts[&self.code[function].parent].depth + 1);
        let arity = function.map_or(0, |function| self.code.arity(function));
        self.layouts.insert(function, Layout { depth, ..Layout::default() });
        (self.function, self.top, self.size) = (function, MARK + arity as i32 * ARGUMENT_CELLS, MARK);
        if let Some(function) = function {
            self.allocate(self.code[function].frame, None);
        }
    }

    pub fn open_block(&mut self, frame: FrameId, program: &mut Program) {
        let (from, to) = (program.named_label("block"), program.named_label("end"));
        program.place(from);
        self.tops.push((self.top, to));
        self.allocate(frame, Some((from, to)));
    }

    pub fn close_block(&mut self, program: &mut Program) {
        let (top, end) = self.tops.pop().expect("a block is open");
        self.top = top;
        program.place(end);
    }

    fn allocate(&mut self, frame: FrameId, range: Option<(Label, Label)>) {
        for (offset, (name, mode)) in self.code[frame].locations.iter().enumerate() {
            let first = match mode {
                None | Some(Mode::Result) => {
                    self.top += VARIABLE_CELLS;
                    self.top - VARIABLE_CELLS
                }
                Some(_) => self.argument(Location { frame, offset }).offset,
            };
            self.offsets[frame.0].push(first);
            // `mstf` reads a function's two cells as one thing.
            let cells = if *mode == Some(Mode::Fun) { 2 } else { 1 };
            let Layout { variables, names, .. } =
                self.layouts.get_mut(&self.function).expect("a routine is open");
            if !matches!(mode, Some(Mode::Fun | Mode::Label)) {
                let role = if mode.is_some() { Role::Parameter } else { Role::Variable };
                let (base, steps) = (
                    Base::Frame(0, first as u32),
                    Vec::from_iter((*mode == Some(Mode::Var)).then_some(Step::Follow)),
                );
                names.push(Name { name: name.clone(), ty: 0, role, line: 0, range, base, steps });
            }
            let variable = variables.entry(first).or_insert(Variable {
                line: 0,
                name: name.clone(),
                offset: first as u32,
                cells,
            });
            if variable.name != *name {
                variable.name.clear();
            }
        }
        self.size = self.size.max(self.top);
    }

    /// The cells of the current routine's frame.
    pub fn size(&self) -> i32 {
        self.size
    }

    /// How many static links lead from the current routine to one around it.
    pub fn links_to(&self, function: Option<FunctionId>) -> u16 {
        self.layouts[&self.function].depth - self.layouts[&function].depth
    }

    pub fn name(&self, location: Location) -> &'a str {
        &self.code[location.frame].locations[location.offset].0
    }

    pub fn mode(&self, location: Location) -> Option<Mode> {
        self.code[location.frame].locations[location.offset].1
    }

    pub fn cell(&self, location: Location) -> Cell {
        Cell {
            function: self.code[location.frame].function,
            offset: self.offsets[location.frame.0][location.offset],
        }
    }

    /// Where the caller put the argument for a parameter.
    pub fn argument(&self, parameter: Location) -> Cell {
        let offset = MARK + (parameter.offset as i32 - 1) * ARGUMENT_CELLS;
        Cell { function: self.code[parameter.frame].function, offset }
    }

    /// The first cell of a variable whose flag will be reached through its address. Only such a one
    /// is declared as two cells; of the others, the optimiser may treat value and flag as scalars.
    pub fn take_address(&mut self, location: Location) -> Cell {
        let cell = self.cell(location);
        let layout = self.layouts.get_mut(&cell.function).expect("its routine is laid out");
        layout.variables.get_mut(&cell.offset).expect("it has cells").cells = VARIABLE_CELLS as u32;
        cell
    }

    /// Adds the `.proc`s and `.var`s, and the names for a debugger.
    pub fn declare(mut self, entries: &[Label], program: &mut Program) {
        let symbols = &mut program.symbols;
        symbols.types.push(DataType {
            name: "integer".into(),
            size: 1,
            is_packed: false,
            form: Form::Integer,
        });
        let mut variables = |function: Option<FunctionId>| {
            let layout = self.layouts.remove(&function).unwrap_or_default();
            symbols.scopes.push((function.map(|function| entries[function.0]), layout.names));
            layout.variables.into_values()
        };
        program.globals = variables(None).collect();
        for (index, function) in self.code.functions.iter().enumerate() {
            program.procedures.push(Procedure {
                entry: entries[index],
                name: function.name.text.clone(),
                parameters: (self.code.arity(FunctionId(index)) * ARGUMENT_CELLS as usize) as u32,
                parent: function.parent.map(|parent| entries[parent.0]),
                variables: variables(Some(FunctionId(index))).collect(),
            });
        }
    }
}
