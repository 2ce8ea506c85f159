//! The routines that do Haifa's instructions, and how they lay out the author's cells. `store.p` draws that.

use std::collections::HashMap;

use pmachine_assembler::pcode::Type::{Address, Integer};
use pmachine_assembler::pcode::{Instruction, Item, Label, Program};
use pmachine_assembler::{Source, parse};

use crate::dialects::Cell;

/// The cells of STORE for one of the author's: the halves of its value, and its tag.
pub const WIDTH: i32 = 3;

const INTEGER: i32 = 0;
const BOOLEAN: i32 = 1;
const REAL: i32 = 2;

/// Cells of the machine's main frame.
const NP: usize = 3;
const ORIGIN: usize = 4;
const CELLS: usize = 6;
const HIGHEST_SP: usize = 7;

/// What must run before the routine `start`. A `new` of no cells tells the size of STORE, and it tells the
/// assembler that the program has no bound.
pub const PROLOGUE: [Instruction; 4] = [
    Instruction::Ssp(HIGHEST_SP as i32 + 1),
    Instruction::Ldc(Address, NP as i32),
    Instruction::Ldc(Integer, 0),
    Instruction::New(),
];

/// Loads the number of the instruction that the current call returns to, or −1 in the main program.
pub const LINK: Instruction = Instruction::Lod(Integer, 0, 5);

/// The operations on two numbers, each with whether it compares them. Each has a copy of `operation.p`.
pub const OPERATIONS: [(&str, bool); 10] = [
    ("add", false),
    ("sub", false),
    ("mul", false),
    ("div", false),
    ("equ", true),
    ("neq", true),
    ("les", true),
    ("leq", true),
    ("grt", true),
    ("geq", true),
];

pub struct Runtime {
    items: Vec<Item>,
    routines: HashMap<String, Label>,
}

impl Runtime {
    /// The runtime, and a program without code that has its labels and constants.
    pub fn new(source: &str) -> (Program, Self) {
        let mut text = [include_str!("store.p"), include_str!("values.p"), include_str!("frames.p")].concat();
        for (name, compares) in OPERATIONS {
            // A boolean lacks its high half.
            let rest =
                |tag| if compares { format!("ldc i 0\nldc i {BOOLEAN}") } else { format!("ldc i {tag}") };
            let routine = include_str!("operation.p").replace("$name", name);
            text += &routine.replace("$real", &rest(REAL)).replace("$integer", &rest(INTEGER));
        }
        let mut program = parse(&Source::new(source, &text)).expect("the runtime is right");
        let items = std::mem::take(&mut program.items);
        let routine = |item: &Item| match *item {
            Item::Label(label) => Some((program.label_name(label).strip_prefix("haifa.")?.to_owned(), label)),
            _ => None,
        };
        let routines = items.iter().filter_map(routine).collect();
        (program, Self { items, routines })
    }

    pub fn routine(&self, name: &str) -> Label {
        self.routines[name]
    }

    pub fn append_to(self, program: &mut Program) {
        program.items.extend(self.items);
    }
}

pub fn encoded(value: Cell) -> [i32; WIDTH as usize] {
    let (bits, tag) = match value {
        Cell::Integer(integer) => (integer, INTEGER),
        Cell::Boolean(boolean) => (boolean.into(), BOOLEAN),
        Cell::Real(real) => (real.to_bits() as i64, REAL),
    };
    [bits as i32, (bits >> 32) as i32, tag]
}

/// SP, MP, EP and NP.
pub fn registers(store: &[i32]) -> [i32; 4] {
    store.first_chunk().copied().filter(|_| cells(store) > 0).unwrap_or([-1, 0, 0, 0])
}

/// The author's cells. There are none until the runtime has started.
fn authors(store: &[i32]) -> &[[i32; WIDTH as usize]] {
    let at = |cell: usize| usize::try_from(*store.get(cell)?).ok();
    let found = || store.get(at(ORIGIN)?..)?.as_chunks().0.get(..at(CELLS)?);
    found().unwrap_or_default()
}

pub fn cells(store: &[i32]) -> usize {
    authors(store).len()
}

/// The most cells that the author's stack has had, and those of the heap, which never shrinks.
pub fn peak(store: &[i32]) -> usize {
    let (cells, [.., np]) = (cells(store), registers(store));
    let stack = store.get(HIGHEST_SP).map_or(0, |&sp| sp.saturating_add(1).max(0) as usize);
    cells.min(stack + cells.saturating_sub(np as usize))
}

pub fn cell(store: &[i32], address: usize) -> Option<Cell> {
    let &[low, high, tag] = authors(store).get(address)?;
    let bits = i64::from(high) << 32 | i64::from(low as u32);
    Some(match tag {
        REAL => Cell::Real(f64::from_bits(bits as u64)),
        BOOLEAN => Cell::Boolean(bits != 0),
        _ => Cell::Integer(bits),
    })
}
