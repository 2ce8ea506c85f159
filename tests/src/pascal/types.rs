//! The types of generated programs.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Integer,
    Small,
    Byte,
    Cardinal,
    Real,
    Boolean,
    Char,
    Colour,
    String,
    Set,
    Pointer,
    Vector,
    Offset,
    Matrix,
    Large,
    Bytes,
    Reals,
    Record,
    Records,
    /// Integers from 0: an open array, or a local one whose size is known only at run time.
    Open,
    Conformant,
    /// A parameter that is a function from an integer to an integer.
    Function,
}

/// One step from a variable to a component.
#[derive(Clone, Copy)]
pub(super) enum Selector {
    Field(&'static str),
    Index(i32, i32),
    /// An index between bounds that are known only at run time.
    Bounded,
}

use Selector::{Bounded, Field, Index};

impl Type {
    /// The percentage of programs that have each type, and its weight among their variables.
    pub(super) const OPTIONAL: &[(usize, usize, Self)] = &[
        (45, 3, Self::Small),
        (25, 2, Self::Byte),
        (25, 2, Self::Cardinal),
        (35, 3, Self::Real),
        (50, 2, Self::Boolean),
        (25, 1, Self::Char),
        (20, 1, Self::Colour),
        (20, 3, Self::String),
        (15, 3, Self::Set),
        (25, 3, Self::Pointer),
        (70, 3, Self::Vector),
        (25, 2, Self::Offset),
        (45, 2, Self::Matrix),
        (25, 2, Self::Large),
        (15, 1, Self::Bytes),
        (10, 1, Self::Reals),
        (35, 3, Self::Record),
        (15, 2, Self::Records),
        (15, 3, Self::Open),
        (10, 3, Self::Conformant),
        (20, 3, Self::Function),
    ];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Integer => "integer",
            Self::Byte => "byte",
            Self::Cardinal => "cardinal",
            Self::Real => "real",
            Self::Boolean => "boolean",
            Self::Char => "char",
            Self::Open => "array of integer",
            _ => self.definition().and_then(|text| text.split(' ').next()).expect("the type has a name"),
        }
    }

    pub(super) fn definition(self) -> Option<&'static str> {
        Some(match self {
            Self::Small => "small = -20..20",
            Self::Colour => "colour = (red, green, blue, grey)",
            Self::String => "short = string[12]",
            Self::Set => "bits = set of 0..40",
            Self::Pointer => "link = ^node; node = record n: integer; next: link end",
            Self::Vector => "vector = array[0..7] of integer",
            Self::Offset => "offset = array[-2..3] of integer",
            Self::Matrix => "matrix = array[1..3, -1..2] of integer",
            Self::Large => "large = array[1..300] of integer",
            Self::Bytes => "bytes = array[200..215] of byte",
            Self::Reals => "reals = array[1..4] of real",
            Self::Record => "pair = record a, b: integer; v: array[1..3] of integer; x: real end",
            Self::Records => "pairs = array[0..2] of record a, b: integer; v: array[1..3] of integer end",
            _ => return None,
        })
    }

    pub(super) fn parameter(self, mode: &str, name: &str) -> String {
        match self {
            Self::Conformant => format!("{mode}{name}: array[{name}low..{name}high: integer] of integer"),
            Self::Function => format!("function {name}(n: integer): integer"),
            _ => format!("{mode}{name}: {}", self.name()),
        }
    }

    /// The ways from a variable of this type to a component, each with the type that it leads to.
    pub(super) fn components(self) -> &'static [(&'static [Selector], Self)] {
        match self {
            Self::Vector => &[(&[Index(0, 7)], Self::Integer)],
            Self::Offset => &[(&[Index(-2, 3)], Self::Integer)],
            Self::Matrix => &[(&[Index(1, 3), Index(-1, 2)], Self::Integer)],
            Self::Large => &[(&[Index(1, 300)], Self::Integer), (&[Index(297, 300)], Self::Integer)],
            Self::Bytes => &[(&[Index(200, 215)], Self::Byte)],
            Self::Reals => &[(&[Index(1, 4)], Self::Real)],
            Self::Open | Self::Conformant => &[(&[Bounded], Self::Integer)],
            Self::Record => &[
                (&[Field(".a")], Self::Integer),
                (&[Field(".b")], Self::Integer),
                (&[Field(".v"), Index(1, 3)], Self::Integer),
                (&[Field(".x")], Self::Real),
            ],
            Self::Records => &[
                (&[Index(0, 2), Field(".a")], Self::Integer),
                (&[Index(0, 2), Field(".v"), Index(1, 3)], Self::Integer),
            ],
            Self::Pointer => &[
                (&[Field("^.n")], Self::Integer),
                (&[Field("^.next^.n")], Self::Integer),
                (&[Field("^.next")], Self::Pointer),
            ],
            _ => &[],
        }
    }
}
