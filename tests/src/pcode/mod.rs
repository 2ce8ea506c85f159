//! Generates P-code: programs as a compiler would write them, and wild ones.
//!
//! This module lays out procedures and their frames. A well-formed program writes each cell before
//! it reads it, and ends, though perhaps in a trap. A wild one promises nothing.

/// Appends lines, which `|` separates.
macro_rules! emit {
    ($writer:expr, $($format:tt)*) => {{
        let text = format!($($format)*);
        $writer.lines.extend(text.split('|').map(String::from))
    }};
}

mod expression;
mod habits;
mod statement;
pub mod wide;

pub(crate) use expression::{DIVISORS, EDGES};
use habits::Habit;

use crate::{Dice, Generator};

/// Input that the generated programs can read.
pub const INPUT: &[u8] = b"3 -7 12 0 100 5 1 2 -1 64 9 8 7 6 5 4 3 2 1 0 31 -32 1000 17 2147483647 4 4 4 x";

/// A well-formed program, in the book's style, a course's, or a strict compiler's.
pub fn well_formed(dice: &mut Dice) -> String {
    let style = dice.pick(&[Style::Book, Style::Course, Style::Strict]);
    Writer::new(dice, style, Vec::new()).program()
}

/// A program with some of the odd habits of real P-code, and perhaps with damaged lines.
pub fn wild(dice: &mut Dice) -> String {
    let style = dice.pick(&[Style::Book, Style::Course]);
    // Few at a time, since one that the optimiser gives up on would hide the others from it.
    let habits = (0..dice.range(1..=4)).map(|_| dice.weighted(Habit::WEIGHTS)).collect();
    Writer::new(dice, style, habits).program()
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// The book's schemes: `lda` and `ind`, `sep`, procedures inside their parents.
    Book,
    /// `lod` and `str`, `ent`, `hlt`, procedures after their parents.
    Course,
    /// With `.strict` and its promises, and the instructions that the book lacks.
    Strict,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// With its type letter.
    Scalar(char),
    /// The type letter of an element, and the bounds of each dimension.
    Array(char, &'static [(i32, i32)]),
    /// Three integers.
    Record,
    /// The address of a node on the heap: an integer, then the address of a node.
    Pointer,
    /// The descriptor of a [`MATRIX`].
    Described,
    /// A function from an integer to an integer: code address, then static link.
    Routine,
}

const INTEGER: Shape = Shape::Scalar('i');
const MATRIX: &[(i32, i32)] = &[(1, 3), (-1, 2)];
const MARK: i32 = 5;
/// How deep loops nest, and so how many counters a frame has.
const COUNTERS: usize = 2;

impl Shape {
    fn cells(self) -> i32 {
        match self {
            Self::Scalar(_) | Self::Pointer => 1,
            Self::Array(_, bounds) => bounds.iter().map(|(low, high)| high - low + 1).product(),
            Self::Record => 3,
            Self::Described => 8,
            Self::Routine => 2,
        }
    }
}

#[derive(Clone, Copy)]
struct Variable {
    shape: Shape,
    level: usize,
    offset: i32,
    by_reference: bool,
    /// It bounds a loop or a recursion, so no statement assigns to it.
    guarded: bool,
}

#[derive(Clone)]
struct Procedure {
    label: String,
    /// The level of the frame that its static link leads to.
    level: usize,
    parameters: Vec<Variable>,
    result: Option<char>,
    /// Its first parameter says how much deeper it may call itself.
    recursive: bool,
    /// Its body is being written, so a call of it is recursive.
    open: bool,
    /// It has no result, but returns with `retf`.
    leaves_junk: bool,
}

#[derive(Clone, Default)]
struct Frame {
    entry: Option<String>,
    level: usize,
    size: i32,
    counters: Vec<Variable>,
    /// The range of each counter that is in use.
    loops: Vec<(i32, i32)>,
    /// Labels that a statement may jump forward to.
    exits: Vec<String>,
    /// The instruction that ends it.
    end: &'static str,
}

struct Writer<'a> {
    dice: &'a mut Dice,
    style: Style,
    habits: Vec<Habit>,
    /// The shapes that this program's variables have, with their weights.
    shapes: Vec<(usize, Shape)>,
    /// How many in a hundred operations that could trap are left unguarded.
    risk: usize,
    lines: Vec<String>,
    labels: usize,
    variables: Vec<Variable>,
    procedures: Vec<Procedure>,
    frame: Frame,
}

impl Generator for Writer<'_> {
    fn dice(&mut self) -> &mut Dice {
        self.dice
    }
}

impl<'a> Writer<'a> {
    fn new(dice: &'a mut Dice, style: Style, habits: Vec<Habit>) -> Self {
        let mut shapes = vec![(12, INTEGER)];
        let kinds = [
            (50, 3, Shape::Scalar('r')),
            (50, 2, Shape::Scalar('b')),
            (40, 1, Shape::Scalar('c')),
            (70, 3, Shape::Array('i', &[(0, 7)])),
            (30, 2, Shape::Array('i', &[(-2, 3)])),
            (50, 2, Shape::Array('i', MATRIX)),
            (20, 1, Shape::Array('r', &[(1, 4)])),
            (20, 2, Shape::Array('i', &[(1, 300)])),
            (30, 2, Shape::Record),
            (35, 3, Shape::Pointer),
            (12, 3, Shape::Described),
            (if style == Style::Strict { 40 } else { 8 }, 4, Shape::Routine),
        ];
        shapes.extend(
            kinds.iter().filter(|kind| dice.chance(kind.0)).map(|&(_, weight, shape)| (weight, shape)),
        );
        let risk = dice.pick(&[0, 1, 4, 10, 20]);
        let (lines, variables, procedures, frame) = Default::default();
        Self { dice, style, habits, shapes, risk, lines, labels: 0, variables, procedures, frame }
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("l{}", self.labels)
    }

    fn program(mut self) -> String {
        if self.style == Style::Strict {
            emit!(self, ".strict");
        }
        let end = if self.style == Style::Course { "hlt" } else { "stp" };
        self.frame = Frame { size: MARK, end, ..Frame::default() };
        self.block(None);
        self.damage();
        self.lines.join("\n") + "\n"
    }

    fn declare(&mut self, shape: Shape, by_reference: bool, guarded: bool) -> Variable {
        let variable =
            Variable { shape, level: self.frame.level, offset: self.frame.size, by_reference, guarded };
        let cells = if by_reference { 1 } else { shape.cells() };
        if self.style == Style::Strict {
            emit!(self, ".var \"v{0}\" {0} {cells}", variable.offset);
        }
        self.frame.size += cells;
        self.variables.push(variable);
        variable
    }

    /// Schemes 28 and 30: a frame whose parameters are declared, its procedures, and its body.
    fn block(&mut self, result: Option<char>) {
        let first_local = self.variables.len();
        self.declare(INTEGER, false, false);
        for _ in 0..if self.frame.level == 0 { 9 } else { 4 } {
            self.maybe(70, |this| match this.dice.weighted(&this.shapes) {
                Shape::Routine => {}
                Shape::Described => {
                    this.declare(Shape::Array('i', MATRIX), false, false);
                    this.declare(Shape::Described, false, false);
                }
                shape => _ = this.declare(shape, false, false),
            });
        }
        self.frame.counters = (0..COUNTERS).map(|_| self.declare(INTEGER, false, true)).collect();
        self.lines.extend(self.frame.entry.iter().map(|entry| format!("{entry}:")));
        self.prologue(first_local);

        let (outer_procedures, before) = (self.procedures.len(), std::mem::take(&mut self.lines));
        for &percent in [&[90, 80, 60, 40][..], &[35, 15], &[30], &[]][self.frame.level] {
            self.maybe(percent, Self::procedure);
        }
        let mut nested = std::mem::replace(&mut self.lines, before);
        if self.style == Style::Book && !nested.is_empty() {
            let body = self.label();
            emit!(self, "ujp {body}");
            self.lines.append(&mut nested);
            emit!(self, "{body}:");
        }

        for at in first_local..self.variables.len() {
            self.initialise(at);
        }
        if let Some(ty) = result {
            self.constant(ty);
            emit!(self, "str {ty} 0 0");
        }
        let exit = self.label();
        self.frame.exits.push(exit.clone());
        let length = if self.frame.level == 0 { 10 } else { self.dice.pick(&[0, 1, 3, 5]) };
        self.statements(length, 3);
        emit!(self, "{exit}:");
        for variable in self.variables.clone().into_iter().skip(first_local) {
            self.maybe(if self.frame.level == 0 { 85 } else { 25 }, |this| this.show(variable));
        }
        if let Some(ty) = result {
            self.expression(ty, 2);
            emit!(self, "str {ty} 0 0");
        }
        emit!(self, "{}", self.frame.end);
        self.lines.append(&mut nested);
        self.procedures.truncate(outer_procedures);
    }

    /// `ssp`, scheme 34 for the parameters among the variables before `first_local`, and `sep`.
    fn prologue(&mut self, first_local: usize) {
        let (size, level) = (self.frame.size, self.frame.level);
        let copied = |v: &&Variable| v.level == level && v.shape == Shape::Described && !v.by_reference;
        let copies: Vec<_> = self.variables[..first_local]
            .iter()
            .filter(copied)
            .map(|v| format!("movd {}", v.offset))
            .collect();
        let depth = if self.has(Habit::UnderstatedSep) { self.dice.range(0..=2) } else { 400 };
        if self.has(Habit::PushesBeforeSsp) {
            emit!(self, "ldc i 0|ldc i 0|ldc i 0");
        }
        if self.style == Style::Course && copies.is_empty() && self.dice.chance(50) {
            return emit!(self, "ent {depth} {size}");
        }
        emit!(self, "ssp {size}");
        self.lines.extend(copies);
        if !self.has(Habit::NoSep) && (self.style != Style::Course || self.dice.chance(30)) {
            emit!(self, "sep {depth}");
        }
    }

    fn procedure(&mut self) {
        let label = format!("p{}", self.label());
        let fits_a_routine =
            self.shapes.iter().any(|&(_, shape)| shape == Shape::Routine) && self.dice.chance(45);
        let recursive = !fits_a_routine && self.dice.chance(25);
        let result = self.dice.pick(&[None, None, Some('i'), Some('i'), Some('i'), Some('r'), Some('b')]);
        let result = if fits_a_routine { Some('i') } else { result };
        let leaves_junk = result.is_none() && self.has(Habit::RetfWithoutResult) && self.dice.chance(70);
        let end = if result.is_some() || leaves_junk { "retf" } else { "retp" };
        let level = self.frame.level;
        let inner =
            Frame { entry: Some(label.clone()), level: level + 1, size: MARK, end, ..Frame::default() };
        let outer = std::mem::replace(&mut self.frame, inner);
        let (first_parameter, first_line) = (self.variables.len(), self.lines.len());
        if fits_a_routine || recursive {
            self.declare(INTEGER, false, recursive);
        }
        for _ in 0..if fits_a_routine { 0 } else { 3 } {
            self.maybe(55, |this| {
                let shape = this.dice.weighted(&this.shapes);
                let by_reference = shape != Shape::Routine && (this.dice.chance(40) || shape.cells() > 20);
                this.declare(shape, by_reference, false);
            });
        }
        if self.style == Style::Strict {
            let (cells, parent) = (self.frame.size - MARK, outer.entry.as_deref().unwrap_or_default());
            self.lines.insert(first_line, format!(".proc {label} \"{label}\" {cells} {parent}"));
        }
        let (parameters, index) = (self.variables[first_parameter..].to_vec(), self.procedures.len());
        self.procedures.push(Procedure {
            label,
            level,
            parameters,
            result,
            recursive,
            open: true,
            leaves_junk,
        });
        self.block(result);
        self.procedures[index].open = false;
        self.variables.truncate(first_parameter);
        self.frame = outer;
    }

    fn initialise(&mut self, at: usize) {
        let variable = self.variables[at];
        let starts_as_zero = self.frame.level == 0 && self.style != Style::Strict;
        let forgotten = self.has(Habit::Uninitialised) && self.dice.chance(20);
        match variable.shape {
            Shape::Pointer => {
                self.address(variable);
                emit!(self, "ldc i 2|new|lod a 0 {0}|inc a 1|lod a 0 {0}|sto a", variable.offset);
            }
            Shape::Described => {
                let [(u1, o1), (u2, o2)] = *MATRIX else { unreachable!("a matrix has two dimensions") };
                let (range, elements) = (o2 - u2 + 1, self.variables[at - 1]);
                self.address(elements);
                emit!(self, "dec a {}|str a 0 {}", u1 * range + u2, variable.offset);
                let fields = [elements.shape.cells(), u1 * range + u2, u1, o1, u2, o2, range];
                for (field, offset) in fields.into_iter().zip(variable.offset + 1..) {
                    emit!(self, "ldc i {field}|str i 0 {offset}");
                }
            }
            _ if forgotten || starts_as_zero && self.part(|this| !this.dice.chance(70)) => {}
            Shape::Scalar(ty) => self.assign(variable, |this| this.part(|this| this.constant(ty))),
            shape => {
                let ty = if let Shape::Array(ty, _) = shape { ty } else { 'i' };
                self.each_cell(variable, ty, |this, counter| {
                    this.load(counter);
                    this.lines.extend((ty == 'r').then(|| "conv i r".into()));
                    emit!(this, "sto {ty}");
                });
            }
        }
    }

    /// A loop that pushes the address of each cell of a variable, and then does `body`.
    fn each_cell(&mut self, variable: Variable, ty: char, body: impl FnOnce(&mut Self, Variable)) {
        let (counter, top) = (self.frame.counters[0], self.label());
        let cell = counter.offset;
        emit!(self, "; each {ty} of a variable|ldc i 0|str i 0 {cell}|{top}:");
        self.address(variable);
        emit!(self, "lod i 0 {cell}|ixa 1");
        body(self, counter);
        emit!(
            self,
            "lod i 0 {cell}|inc i 1|dpl i|str i 0 {cell}|ldc i {}|geq i|fjp {top}",
            variable.shape.cells()
        );
    }

    fn show(&mut self, variable: Variable) {
        let print = |this: &mut Self, ty| emit!(this, "out {ty}|ldc c ' '|out c");
        match variable.shape {
            Shape::Scalar(ty) => {
                self.load(variable);
                print(self, ty);
            }
            Shape::Array(ty, _) => self.each_cell(variable, ty, |this, _| emit!(this, "ind {ty}|out {ty}")),
            Shape::Routine => {}
            _ => {
                self.component(variable, 0);
                emit!(self, "ind i");
                print(self, 'i');
            }
        }
    }
}
