//! A plain, slow P-machine, written from the tables of the book and the manual.
//!
//! It runs symbolic P-code, and shares only `sin` and its kin with the interpreter. It also follows which cells
//! an optimiser may leave different, so that it can say how much of a run is specified.

pub mod comparison;
mod instructions;
mod numbers;
mod wide;

use std::collections::HashMap;

use pmachine_assembler::pcode::{Data, Instruction, Item, Label, Program};
use pmachine_core::TrapKind;
use pmachine_core::isa::{BYTES, WORDS};

use crate::End;

/// How far above the stack an optimiser may keep values of its own.
const SCRATCH: i64 = 1024;

/// What the model says that a program does.
#[derive(Debug)]
pub struct Prediction {
    /// What it writes.
    pub output: String,
    /// How it ends; out of fuel if the model's steps were not enough.
    pub end: End,
    /// The length of the output when the run first depended on something that optimised code need
    /// not keep: a dead cell, the number that a code address is, a link written through an address,
    /// or the depth at which STORE runs out.
    pub unspecified_from: Option<usize>,
}

/// Runs a program that has no imports, and reads nothing but integers, for at most `steps` instructions.
pub fn predict(program: &Program, store: usize, input: &[u8], steps: usize) -> Prediction {
    let mut model = Model::new(program, store, input);
    let end = (0..steps).find_map(|_| model.step()).unwrap_or(End::OutOfFuel);
    if matches!(end, End::OutOfFuel | End::Trap(TrapKind::StoreOverflow, _)) {
        model.unspecified();
    }
    Prediction { output: model.output, end, unspecified_from: model.unspecified_from }
}

/// What may be relied on in a cell.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    /// The zero that it started with.
    Untouched,
    Value,
    /// It may be moved and jumped to.
    CodeAddress,
    /// It may be moved and restored.
    SavedEp,
    /// It may only be moved.
    Dead,
}

#[derive(Clone, Copy)]
struct Cell(i32, Content);

impl From<i64> for Cell {
    fn from(value: i64) -> Self {
        Self(value as i32, Content::Value)
    }
}

type Step<T = ()> = Result<T, TrapKind>;

struct Model<'a> {
    /// Each instruction with its line.
    code: Vec<(Instruction, u32)>,
    labels: HashMap<Label, i64>,
    constants: HashMap<i64, i32>,
    store: Vec<Cell>,
    /// Which cells are links of a frame.
    links: Vec<bool>,
    pc: i64,
    sp: i64,
    mp: i64,
    ep: i64,
    np: i64,
    highest_sp: i64,
    has_called: bool,
    input: std::str::SplitAsciiWhitespace<'a>,
    output: String,
    unspecified_from: Option<usize>,
}

impl<'a> Model<'a> {
    fn new(program: &Program, store: usize, input: &'a [u8]) -> Self {
        let (mut code, mut labels, mut constants, mut line) = (Vec::new(), HashMap::new(), HashMap::new(), 0);
        for item in &program.items {
            match *item {
                Item::Instruction(instruction) => code.push((instruction, line)),
                Item::Label(label) => _ = labels.insert(label, code.len() as i64),
                Item::Line(next) => line = next,
                Item::Comment(_) => {}
            }
        }
        let mut free = [i64::from(BYTES), i64::from(WORDS)];
        for (label, data) in &program.data {
            let (next, cells) = match data {
                Data::Bytes(bytes) => (&mut free[0], bytes.iter().map(|&byte| byte.into()).collect()),
                Data::Words(words) => (&mut free[1], words.clone()),
            };
            labels.insert(*label, *next);
            constants.extend((*next..).zip(cells.iter().copied()));
            *next += cells.len() as i64;
        }
        Self {
            code,
            labels,
            constants,
            store: vec![Cell(0, Content::Untouched); store],
            links: vec![false; store],
            pc: 0,
            sp: -1,
            mp: 0,
            ep: 0,
            np: store as i64,
            highest_sp: 0,
            has_called: false,
            input: str::from_utf8(input).expect("the input is text").split_ascii_whitespace(),
            output: String::new(),
            unspecified_from: None,
        }
    }

    /// Runs one instruction, and says how the run ends if it does.
    fn step(&mut self) -> Option<End> {
        let Some(&(instruction, line)) = self.code.get(self.pc as usize) else {
            return Some(End::Trap(TrapKind::EndOfCode, self.code.last().map_or(0, |&(_, line)| line)));
        };
        self.pc += 1;
        match instruction {
            Instruction::Stp() | Instruction::Halt() => Some(End::Done),
            _ => self.execute(instruction).err().map(|kind| End::Trap(kind, line)),
        }
    }

    fn unspecified(&mut self) {
        self.unspecified_from.get_or_insert(self.output.len());
    }

    /// The number in a cell, for a use that is specified only if the cell has this content.
    fn expect(&mut self, cell: Cell, content: Content) -> i64 {
        if cell.1 != content {
            self.unspecified();
        }
        cell.0.into()
    }

    fn index(&self, address: i64) -> Step<usize> {
        usize::try_from(address as i32).ok().filter(|&at| at < self.store.len()).ok_or(TrapKind::BadAddress)
    }

    fn in_scratch(&self, address: i64) -> bool {
        self.sp < address && address < self.np.min(self.highest_sp + SCRATCH)
    }

    fn read(&self, address: i64) -> Step<Cell> {
        match (self.index(address).map(|at| self.store[at]), self.constants.get(&address)) {
            (Ok(Cell(value, _)), _) if self.in_scratch(address) => Ok(Cell(value, Content::Dead)),
            (Ok(Cell(value, Content::Untouched)), _) | (_, Some(&value)) => Ok(Cell(value, Content::Value)),
            (cell, None) => cell,
        }
    }

    fn read_value(&mut self, address: i64) -> Step<i64> {
        Ok(self.expect(self.read(address)?, Content::Value))
    }

    fn write(&mut self, address: i64, cell: Cell) -> Step {
        let at = self.index(address)?;
        self.store[at] = if self.in_scratch(address) { Cell(cell.0, Content::Dead) } else { cell };
        Ok(())
    }

    /// Writes to an address that the script computed.
    fn write_computed(&mut self, address: i64, cell: Cell) -> Step {
        if self.links[self.index(address)?] {
            self.unspecified();
        }
        self.write(address, cell)
    }

    /// Moves SP. The cells that it passes are dead, but for the main program's fresh variables.
    fn set_sp(&mut self, sp: i64) -> Step {
        if sp >= self.np {
            return Err(TrapKind::StoreOverflow);
        }
        let fresh = sp > self.sp && !self.has_called;
        for at in (self.sp.min(sp) + 1).max(0)..=self.sp.max(sp) {
            let Some(cell) = self.store.get_mut(at as usize) else { break };
            if !(fresh && cell.1 == Content::Untouched) {
                cell.1 = Content::Dead;
            }
            self.links[at as usize] = false;
        }
        (self.sp, self.highest_sp) = (sp, self.highest_sp.max(sp));
        Ok(())
    }

    fn push(&mut self, cell: impl Into<Cell>) -> Step {
        self.set_sp(self.sp + 1)?;
        self.write(self.sp, cell.into())
    }

    fn pop(&mut self) -> Step<Cell> {
        let top = self.index(self.sp).and_then(|_| self.read(self.sp)).or(Err(TrapKind::StackUnderflow))?;
        self.set_sp(self.sp - 1)?;
        Ok(top)
    }

    /// Pops values, and gives them in the order in which they were pushed.
    fn values<const N: usize>(&mut self) -> Step<[i64; N]> {
        let mut values = [0; N];
        for value in values.iter_mut().rev() {
            let cell = self.pop()?;
            *value = self.expect(cell, Content::Value);
        }
        Ok(values)
    }

    fn base(&mut self, links: u16, frame: i64) -> Step<i64> {
        (0..links).try_fold(frame, |frame, _| self.read_value(frame + 1))
    }
}
