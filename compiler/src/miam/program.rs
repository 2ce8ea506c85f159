//! A checked program: only its dynamic actions, with every type, offset and model worked out.

use std::collections::BTreeMap;

use pmachine_assembler::pcode::Instruction;

use super::models::{AreaModel, Models};

/// The cells of a pointer: the key of its area, then its offset there.
pub const POINTER_CELLS: i32 = 2;

/// The offsets of a locale's upon and around keys (2.2.n, 2.2.o).
pub const UPON: i32 = 0;
pub const AROUND: i32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Locale {
    C,
    T,
    S,
}

/// An index into [`Program::labels`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LabelId(pub usize);

/// Where an object lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    pub locale: Locale,
    pub offset: i32,
    /// If given, a pointer lies at the offset, and the site is this many cells past the one that it appoints.
    pub beyond: Option<i32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// An integer, or an answer as 0 or 1.
    Plain(i32),
    Nix,
    Label(LabelId),
    Abortive(i32),
    /// The object at a site.
    Content(Site),
    /// The pointer to a site.
    Address(Site),
}

/// What an argument must stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Integer,
    Answer,
    Label,
    Key,
    Pointer,
}

impl Kind {
    pub fn cells(self) -> i32 {
        if self == Self::Pointer { POINTER_CELLS } else { 1 }
    }
}

#[derive(Clone, Debug)]
pub enum Action {
    /// `finish` is the index of the corresponding [`Self::Finish`].
    Establish {
        span: i32,
        finish: usize,
    },
    Finish,
    /// The model's keys and pointers lie in the first `extent` cells.
    SetModel {
        model: AreaModel,
        extent: i32,
    },
    Keep(Operand),
    SetS(Operand),
    /// `head` and `stride` are the spans of the fixed part and of an element.
    Generate {
        model: AreaModel,
        head: i32,
        stride: i32,
        count: Operand,
        scope: Operand,
        to: Site,
    },
    Copy(Kind, Operand, Site),
    Dot {
        pointer: Operand,
        distance: Operand,
        to: Site,
    },
    Scope(Operand, Site),
    /// Goes to `target` unless the instruction finds the two related.
    Compare {
        kind: Kind,
        unless: Instruction,
        operands: [Operand; 2],
        target: Operand,
    },
    Label(LabelId),
    Goto(Operand),
    Jump(Operand, LabelId),
    Unless(Operand, LabelId),
    Case {
        index: Operand,
        otherwise: LabelId,
        arms: Vec<LabelId>,
    },
    /// `others` are where all the processes but the first begin.
    Spawn {
        others: Vec<LabelId>,
        afterwards: LabelId,
        to: Site,
    },
    Complete,
    Up(Site),
    Down(LabelId, Site),
    Arithmetic(Instruction, [Operand; 2], Site),
    Negate(Operand, Site),
    Print(Operand),
    Read(Site),
}

/// An action, with the line that its traps give.
#[derive(Clone, Debug)]
pub struct Step {
    pub action: Action,
    pub line: u32,
}

#[derive(Default)]
pub struct Program {
    /// The line of `INIT`.
    pub first_line: u32,
    pub steps: Vec<Step>,
    /// The digits of each label.
    pub labels: Vec<String>,
    /// The labels that `COPY` or `CFILL` stores, to which a computed jump can go.
    pub stored_labels: Vec<LabelId>,
    pub models: Models,
    /// What `CFILL` puts at each offset of the C-locale.
    pub constants: BTreeMap<i32, Operand>,
    /// The span of the C-locale.
    pub constant_span: i32,
}

impl Program {
    /// The label and the line of each `DOWN`.
    pub fn downs(&self) -> impl Iterator<Item = (LabelId, u32)> {
        self.steps.iter().filter_map(|step| match step.action {
            Action::Down(label, _) => Some((label, step.line)),
            _ => None,
        })
    }
}
