//! The code of the standard display machine (section 7): what is left once the symbol table is distributed.

use std::ops::Index;

use super::syntax::{Mode, Name, Operator};

macro_rules! tables {
    ($($(#[$doc:meta])* $id:ident: $table:ident[$row:ident],)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub struct $id(pub usize);

        impl Index<$id> for Code {
            type Output = $row;

            fn index(&self, id: $id) -> &$row {
                &self.$table[id.0]
            }
        }
    )*};
}

tables! {
    /// An instruction sequence.
    NodeId: nodes[Node],
    FrameId: frames[Frame],
    FunctionId: functions[Function],
    LabelId: labels[Label],
}

#[derive(Debug, Default)]
pub struct Code {
    pub start: NodeId,
    pub nodes: Vec<Node>,
    pub frames: Vec<Frame>,
    pub functions: Vec<Function>,
    pub labels: Vec<Label>,
}

#[derive(Clone, Copy, Debug)]
pub enum Node {
    /// `[S instruction next]`.
    S(Instruction, NodeId),
    /// `[S [block body] next]`.
    Block {
        frame: FrameId,
        body: NodeId,
        next: NodeId,
    },
    /// `[S [wloop turn] next]`.
    Wloop {
        turn: NodeId,
        next: NodeId,
    },
    Wtest(NodeId),
    Test(NodeId, NodeId),
    /// Takes up the parameter at this offset in the function's frame.
    Pass(usize, NodeId),
    Return,
    ReleaseBlock(usize),
    ReleaseFun(usize),
}

#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    /// With its line.
    Act(Action, u32),
    /// The location at an offset in a frame, which the display has at that frame's level.
    Selec(FrameId, usize),
    MkFun(FunctionId),
    MkLabel(LabelId),
    /// Does nothing; a jump arrives here.
    Label(LabelId),
}

/// An instruction that needs no environment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Const(i32),
    Fetch,
    Store,
    Read,
    Print,
    Operate(Operator),
    Check(usize),
    Apply(usize),
    /// `L-pass`, `E-pass`, `I-pass` or `F-pass`, or `G-pass` for a label.
    Pass(Mode),
    Goto,
}

/// The locations of a block or of a function.
#[derive(Debug)]
pub struct Frame {
    pub line: u32,
    /// Its place in the display, from 1.
    pub level: usize,
    /// The function that it is, or is in.
    pub function: Option<FunctionId>,
    /// Each location's name, and its mode if it is a parameter. A function's first is `result`.
    pub locations: Vec<(String, Option<Mode>)>,
    pub has_labels: bool,
}

#[derive(Debug)]
pub struct Function {
    pub name: Name,
    /// The function that it is declared in.
    pub parent: Option<FunctionId>,
    pub frame: FrameId,
    pub body: NodeId,
}

#[derive(Debug)]
pub struct Label {
    pub name: String,
    pub frame: FrameId,
}

impl Code {
    /// How many parameters a function has.
    pub fn arity(&self, function: FunctionId) -> usize {
        self[self[function].frame].locations.len() - 1
    }
}

impl Node {
    /// The sequences that can come next, other than those inside it.
    pub fn successors(self) -> impl Iterator<Item = NodeId> {
        let (first, second) = match self {
            Self::S(_, next) | Self::Block { next, .. } | Self::Wloop { next, .. } | Self::Pass(_, next) => {
                (Some(next), None)
            }
            Self::Test(yes, no) => (Some(yes), Some(no)),
            Self::Wtest(_) | Self::Return | Self::ReleaseBlock(_) | Self::ReleaseFun(_) => (None, None),
        };
        first.into_iter().chain(second)
    }
}
