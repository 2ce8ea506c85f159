//! A program that has compiled, with its run.

use std::collections::HashMap;
use std::rc::Rc;

use pmachine_assembler::DebugInfo;
use pmachine_assembler::variables::Variables;
use pmachine_compiler::Language;
use pmachine_core::format::section;
use pmachine_core::isa::FETCH;
use pmachine_core::isa::stack::{Ent, Ssp};
use pmachine_core::{Error, Program};
use pmachine_debugger::{Debugger, Inspector, Machine};
use pmachine_desktop::{Files, Script, allocate_store};

use crate::author::{Author, Memory};
use crate::problems::Problem;
use crate::run::Run;

/// The largest STORE. A run keeps several copies of it.
const MOST_CELLS: usize = 4_000_000;

/// A STORE in which a program of any dialect can start.
const DIALECT_CELLS: usize = 10_000;

pub struct Loaded<'a> {
    pub script: &'a Script,
    pub language: Language,
    pub program: Program<'a>,
    pub debug: DebugInfo,
    pub debugger: Debugger,
    pub variables: Variables,
    pub author: Rc<Author<'a>>,
    pub run: Run<'a>,
    /// For each scope, the operand of its first `ssp`.
    frame_sizes: HashMap<Option<usize>, i32>,
}

impl<'a> Loaded<'a> {
    pub fn new(script: &'a Script, language: Language, cells: usize) -> Result<Self, Problem> {
        let program = script.program();
        let is_provided = |import: &str| Files::provides(import) || script.is_probe(import);
        if let Some(import) = program.imports().find(|import| !is_provided(import.name)) {
            let message =
                format!("the program imports `{}`, which the playground cannot provide", import.name);
            let help = "give the routine a body, or run the program in firmware or with `pmachine lua`";
            return Err(Problem::new(&message).help(help));
        }
        let author = Rc::new(Author::new(script.listing()));
        let run = Run::new(script, author.clone(), machine(program, cells)?);
        if run.now().ending.is_some() || author.listing.cells(run.now().machine.store()) == 0 {
            let problem =
                Problem::new("STORE is too small for this dialect, which keeps its own cells within it");
            return Err(problem.needing(DIALECT_CELLS));
        }
        let debug = DebugInfo::of(&program).unwrap_or_default();
        let (debugger, variables) = (Debugger::new(&program), Variables::of(&program).unwrap_or_default());
        let frame_sizes = frame_sizes(&program, &debug);
        Ok(Self { script, language, program, frame_sizes, debug, debugger, variables, author, run })
    }

    pub fn inspector(&self) -> Inspector<'_> {
        self.debugger.inspect(&self.run.now().machine)
    }

    pub fn memory(&self) -> Memory<'_> {
        self.author.memory(&self.run.now().machine)
    }

    /// The offset of the author's instruction that the run is at. A trap may lie in a routine that serves it.
    pub fn offset(&self) -> Option<u32> {
        let state = self.run.now();
        let mut offsets = [state.offset()?].into_iter().chain(state.machine.backtrace().skip(1));
        offsets.find(|&offset| self.author.listing.number(offset).is_some())
    }

    /// An offset in the code and the author's MP of each frame, innermost first.
    pub fn calls(&self, task: Option<usize>) -> Vec<(u32, i32)> {
        let (Author { listing, .. }, machine) = (&*self.author, &self.run.now().machine);
        let calls = self.inspector().calls(task);
        if !self.author.has_tags() {
            return calls.collect();
        }
        // The machine makes a call for each of the author's.
        let offsets = calls.map(|(offset, _)| offset).filter(|&offset| listing.number(offset).is_some());
        offsets.zip(listing.frames(machine.store(), self.author.registers(machine).mp).chain([0])).collect()
    }

    /// The cells that the procedure at an offset has for its links, parameters and variables.
    pub fn frame_size(&self, offset: u32) -> Option<i32> {
        self.frame_sizes.get(&self.debug.scope(offset)).copied().filter(|_| !self.author.has_tags())
    }

    /// The line in the editor that the run is at. In library code it is that of the call.
    pub fn line(&self) -> Option<u32> {
        self.inspector().calls(self.run.now().machine.task()).find_map(|(offset, _)| self.own_line(offset))
    }

    /// The line in the editor of an instruction. Library code has none, nor has P-code that names another file.
    pub fn own_line(&self, offset: u32) -> Option<u32> {
        let source = self.script.source_for(&self.debug)?;
        self.debug.place(offset).filter(|&(file, _)| file == source.name()).map(|(_, line)| line)
    }
}

fn frame_sizes(program: &Program<'_>, debug: &DebugInfo) -> HashMap<Option<usize>, i32> {
    let (code, mut sizes) = (program.section(section::CODE).unwrap_or_default(), HashMap::new());
    for offset in (0..).map_while(|number| program.code_offset(number)) {
        let size = match code[offset as usize..].first_chunk::<FETCH>() {
            Some(bytes @ [Ssp::OPCODE, ..]) => Ssp::operands(bytes).0,
            Some(bytes @ [Ent::OPCODE, ..]) => Ent::operands(bytes).1,
            _ => continue,
        };
        sizes.entry(debug.scope(offset)).or_insert(size);
    }
    sizes
}

fn machine(program: Program<'_>, cells: usize) -> Result<Machine<'_>, Problem> {
    if !(1..=MOST_CELLS).contains(&cells) {
        return Err(Problem::new(&format!("STORE can have from 1 to {MOST_CELLS} cells here")));
    }
    let store = allocate_store(cells).ok_or_else(|| Problem::new("there is not the memory for STORE"))?;
    Machine::new(program, store).map_err(|error| match error {
        Error::StoreTooSmall { needed, .. } if needed <= MOST_CELLS => {
            Problem::new(&error.to_string()).needing(needed)
        }
        _ => Problem::new(&error.to_string())
            .help(&format!("the playground has up to {MOST_CELLS} cells, and `pmachine run --store` more")),
    })
}
