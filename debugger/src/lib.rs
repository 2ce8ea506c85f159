//! The debugger that the command, Lua and the playground share. It has no terminal or file system, and never runs the
//! machine: its host does that a step at a time, and asks.
//!
//! | to | use |
//! | --- | --- |
//! | stop at breakpoints, and step by lines | [`Stepper`] |
//! | see the stack and the variables, and evaluate expressions | [`Debugger::inspect`] |
//! | set a variable | [`Inspector::change`] |
//! | count instructions, for coverage and profiles | [`Meter`] |
//!
//! Nothing in an image or in STORE is trusted. This crate serves pmachine's own hosts, and promises no stable interface to others.
//!
//! ```
//! use pmachine_assembler::{Options, Source, assemble, parse};
//! use pmachine_core::Program;
//! use pmachine_debugger::{Debugger, Machine, Stepper};
//!
//! let mut options = Options::default();
//! options.optimise = false;
//! let image = assemble(&parse(&Source::new("a.p", ".var \"n\" 0 1\nldc i 7\nout i\nstp"))?, &options)?;
//! let program = Program::load(&image)?;
//! let (debugger, mut machine) = (Debugger::new(&program), Machine::new(program, vec![0; 300])?);
//!
//! let mut stepper = Stepper::default();
//! stepper.add_breakpoint(&debugger, "a.p", 3, None)?;
//! while stepper.check(&debugger, &machine).is_none() {
//!     machine.step()?;
//! }
//! let inspector = debugger.inspect(&machine);
//! let value = inspector.evaluate(&inspector.frames(None)[0], "n * 6")?;
//! assert_eq!(inspector.text(&value), "42");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod change;
mod code_map;
mod coverage;
mod datum;
mod expression;
mod frames;
mod meter;
mod names;
mod parts;
mod place;
mod profile;
mod stepper;
mod text;

use pmachine_assembler::DebugInfo;
use pmachine_assembler::pcode::symbols::{DataType, Form, TypeNumber};
use pmachine_assembler::variables::Variables;
use pmachine_core::Program;
use pmachine_core::format::section;

pub use self::change::Change;
use self::code_map::CodeMap;
pub use self::coverage::{Coverage, FileCoverage, RoutineCoverage};
pub use self::datum::{Datum, Kind};
pub use self::expression::Expression;
pub use self::frames::Frame;
pub use self::meter::Meter;
pub use self::names::{Origin, Variable};
pub use self::parts::Shape;
pub use self::place::Value;
pub use self::profile::{Cost, Profile};
pub use self::stepper::{Goal, Stepper, Stop};

/// A machine as desktop hosts have it.
pub type Machine<'a> = pmachine_core::Machine<'a, Vec<i32>>;

/// Why something cannot be done, in words for the user. It may quote the user's text.
pub type Outcome<T = ()> = Result<T, String>;

/// What is known of one program. It serves any number of machines.
pub struct Debugger {
    info: DebugInfo,
    variables: Variables,
    map: CodeMap,
    is_optimised: bool,
    /// The first of the types that every program is given: a cell, and then a character.
    cell_type: TypeNumber,
}

/// A machine that stands still, seen through the debugger.
#[derive(Clone, Copy)]
pub struct Inspector<'a> {
    debugger: &'a Debugger,
    machine: &'a Machine<'a>,
}

/// What a type is taken to be if the image lacks it.
static UNKNOWN: DataType = DataType { name: String::new(), size: 1, is_packed: false, form: Form::Opaque };

impl Debugger {
    /// Reads the debug information. An optimised image has lines and some globals, and a stripped one has nothing.
    pub fn new(program: &Program<'_>) -> Self {
        let (info, mut variables) =
            (DebugInfo::of(program).unwrap_or_default(), Variables::of(program).unwrap_or_default());
        let cell_type = variables.types.len() as TypeNumber;
        for (name, form) in [("cell", Form::Integer), ("char", Form::Char)] {
            variables.types.push(DataType { name: name.into(), size: 1, is_packed: false, form });
        }
        let is_optimised = program.section(section::NUMBERS).is_none();
        Self {
            map: CodeMap::new(program, &info, &variables, is_optimised),
            info,
            variables,
            is_optimised,
            cell_type,
        }
    }

    /// Looks at a machine that runs this program.
    pub fn inspect<'a>(&'a self, machine: &'a Machine<'a>) -> Inspector<'a> {
        Inspector { debugger: self, machine }
    }

    /// Whether the code is in slot form, in which frames have no named variables and lines are merged.
    pub fn is_optimised(&self) -> bool {
        self.is_optimised
    }

    /// Whether any instruction has a line.
    pub fn has_lines(&self) -> bool {
        !self.map.places.is_empty()
    }

    /// The source, and then its units and included files.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.info.files().filter(|_| self.has_lines())
    }

    /// The file and line of the instruction at an offset.
    pub fn place(&self, offset: u32) -> Option<(&str, u32)> {
        self.info.place(offset)
    }

    /// The offset of each instruction, in order.
    pub fn instructions(&self) -> &[u32] {
        &self.map.starts
    }

    /// The offset of the instruction that an offset in the code lies in.
    pub fn instruction_at(&self, offset: u32) -> Option<u32> {
        let number = self.map.starts.partition_point(|&start| start <= offset).checked_sub(1)?;
        ((offset as usize) < self.map.len()).then_some(self.map.starts[number])
    }

    /// The first line of a file, from this one on, that has code.
    pub fn line_from(&self, file: &str, line: u32) -> Option<u32> {
        self.map.place_from(&self.info, file, line).map(|(_, line)| line)
    }

    fn ty(&self, number: TypeNumber) -> &DataType {
        self.variables.types.get(number as usize).unwrap_or(&UNKNOWN)
    }
}
