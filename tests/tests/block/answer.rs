//! What all models share: the tapes, the operators, and the answer that a run gives.

use std::collections::VecDeque;
use std::ops::AddAssign;

use pmachine_compiler::block::syntax::{Mode, Operator};
use pmachine_tests::{End, Outcome};

/// The words of an error, and its line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(pub String, pub u32);

impl Fault {
    pub fn new(words: &str, line: u32) -> Self {
        Self(words.into(), line)
    }

    /// The error of an argument that does not suit its parameter. The line is that of the call.
    pub fn passing(mode: Mode, line: u32) -> Self {
        let words = match mode {
            Mode::Var => "not a variable passed",
            Mode::Value => "not an expression passed",
            Mode::Result => "not a variable passed for result",
            Mode::Fun => "not a function passed",
            Mode::Label => "not a label passed",
        };
        Self::new(words, line)
    }
}

pub const UNINITIALIZED: &str = "uninitialized variable";
pub const WRONG_NUMBER: &str = "wrong number of parameters";

/// The domain A of Lao's Table 2. With no fault, it is a "normal termination".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub output: Vec<i32>,
    pub fault: Option<Fault>,
}

impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Self {
        let output = outcome.output.lines().map(|line| line.parse().expect("a line is an integer")).collect();
        // After the words come the names and values.
        let words = outcome.message.split([':', '`']).next().unwrap_or_default().trim_end();
        let fault = match outcome.end {
            End::Done => None,
            End::OutOfFuel => Some(Fault::new("out of fuel", 0)),
            End::Trap(_, line) => Some(Fault::new(words, line)),
        };
        Self { output, fault }
    }
}

/// σ1 and σ2.
pub struct Tapes {
    input: VecDeque<i32>,
    output: Vec<i32>,
}

impl Tapes {
    pub fn new(input: &[i32]) -> Self {
        Self { input: input.iter().copied().collect(), output: vec![] }
    }

    pub fn read(&mut self, line: u32) -> Result<i32, Fault> {
        self.input.pop_front().ok_or_else(|| Fault::new("eof encountered", line))
    }

    pub fn print(&mut self, value: i32) {
        self.output.push(value);
    }

    pub fn answer(self, fault: Option<Fault>) -> Answer {
        Answer { output: self.output, fault }
    }
}

/// A predicate gives 1 or 0.
pub fn operate(operator: Operator, operands: &[i32], line: u32) -> Result<i32, Fault> {
    let (x, y) = (i64::from(operands[0]), operands.get(1).map_or(0, |&y| i64::from(y)));
    let exact = match operator {
        Operator::Quotient | Operator::Remainder if y == 0 => {
            return Err(Fault::new("division by zero", line));
        }
        Operator::Plus => x + y,
        Operator::Minus => x - y,
        Operator::Times => x * y,
        Operator::Quotient => x / y,
        Operator::Remainder => x % y,
        Operator::Plus1 => x + 1,
        Operator::Minus1 => x - 1,
        Operator::Negate => -x,
        Operator::Equal | Operator::Zero => (x == y).into(),
        Operator::Less | Operator::Negative => (x < y).into(),
        Operator::Greater | Operator::Positive => (x > y).into(),
    };
    exact.try_into().map_err(|_| Fault::new("integer overflow", line))
}

/// The work of keeping track of names. A step visits or sets one link, one element of a display or
/// directory, or one name in a copied text. A block counts as a call and a return.
#[derive(Clone, Copy, Debug, Default)]
pub struct Steps {
    pub references: usize,
    pub calls: usize,
    pub returns: usize,
    pub jumps: usize,
}

impl AddAssign for Steps {
    fn add_assign(&mut self, other: Self) {
        self.references += other.references;
        self.calls += other.calls;
        self.returns += other.returns;
        self.jumps += other.jumps;
    }
}
