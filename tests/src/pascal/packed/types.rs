//! The types of programs with packed data. Their sizes are odd, so that components begin in every lane.

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Type {
    Integer,
    Byte,
    Digit,
    Char,
    Boolean,
    Short,
    Medium,
    Plain,
    /// `string[300]`, or `string[200]` in a program without long strings.
    Long,
    Name,
    Row,
    Bytes,
    Digits,
    Grid,
    Flags,
    Switches,
    Words,
    Entry,
    Entries,
    /// Large in cells, and small when packed.
    Labelled,
    Mixed,
    Tagged,
    /// A local array whose bounds are known only at run time.
    Sized,
    OpenBytes,
    OpenWords,
    OpenFlags,
    Conformant,
    ConformantGrid,
}

use Type::*;

/// One step from a variable to a component.
#[derive(Clone, Copy)]
pub(super) enum Selector {
    Field(&'static str),
    Index(i32, i32),
}

use Selector::{Field, Index};

impl Type {
    pub(super) const STRINGS: [Self; 4] = [Short, Medium, Plain, Long];

    /// Those that have a name, each after its parts.
    pub(super) const NAMED: [Self; 22] = [
        Integer, Byte, Digit, Char, Boolean, Short, Medium, Plain, Long, Name, Row, Bytes, Digits, Grid,
        Flags, Switches, Words, Entry, Entries, Labelled, Mixed, Tagged,
    ];

    /// Those that only a parameter has.
    pub(super) const FORMAL: [Self; 5] = [OpenBytes, OpenWords, OpenFlags, Conformant, ConformantGrid];

    pub(super) fn name(self) -> String {
        format!("t{self:?}")
    }

    /// The indices of a conformant array are named after `variable`.
    pub(super) fn denoter(self, variable: &str) -> String {
        let index = |n| format!("{variable}low{n}..{variable}high{n}: integer");
        match self {
            Sized => "array[1..same(5)] of byte".into(),
            OpenBytes => "array of byte".into(),
            OpenWords => "array of tShort".into(),
            OpenFlags => "array of boolean".into(),
            Conformant => format!("array[{}] of byte", index(1)),
            ConformantGrid => format!("array[{}; {}] of byte", index(1), index(2)),
            _ => self.name(),
        }
    }

    pub(super) fn definition(self, has_long_strings: bool) -> &'static str {
        match self {
            Integer => "integer",
            Byte => "byte",
            Digit => "0..9",
            Char => "char",
            Boolean => "boolean",
            Short => "string[5]",
            Medium => "string[22]",
            Plain => "string",
            Long if has_long_strings => "string[300]",
            Long => "string[200]",
            Name => "packed array[1..5] of char",
            Row => "array[1..3] of byte",
            Bytes => "array[-1..5] of byte",
            Digits => "array[1..5] of tDigit",
            Grid => "array[0..2] of tRow",
            Flags => "packed array[1..6] of boolean",
            Switches => "array[1..7] of boolean",
            Words => "array[1..3] of tShort",
            Entry => "packed record b: byte; f: boolean; c: char; s: tShort end",
            Entries => "array[1..2] of tEntry",
            Labelled => "record s: tMedium; n: integer end",
            Mixed => "record n: integer; b: byte; v: tBytes; s: tShort; e: tEntry; l: tLong end",
            Tagged => {
                "record case k: boolean of true: (b: byte; r: tRow; c: char; s: tShort; n: integer); false: (x: real) end"
            }
            _ => unreachable!("{self:?} has no name"),
        }
    }

    pub(super) fn components(self) -> &'static [(Selector, Self)] {
        match self {
            Name => &[(Index(1, 5), Char)],
            Row => &[(Index(1, 3), Byte)],
            Bytes => &[(Index(-1, 5), Byte)],
            Digits => &[(Index(1, 5), Digit)],
            Grid => &[(Index(0, 2), Row)],
            Flags => &[(Index(1, 6), Boolean)],
            Switches => &[(Index(1, 7), Boolean)],
            Words => &[(Index(1, 3), Short)],
            Entry => &[(Field("b"), Byte), (Field("f"), Boolean), (Field("c"), Char), (Field("s"), Short)],
            Entries => &[(Index(1, 2), Entry)],
            Labelled => &[(Field("s"), Medium), (Field("n"), Integer)],
            Mixed => &[
                (Field("n"), Integer),
                (Field("b"), Byte),
                (Field("v"), Bytes),
                (Field("s"), Short),
                (Field("e"), Entry),
                (Field("l"), Long),
            ],
            Tagged => &[
                (Field("b"), Byte),
                (Field("r"), Row),
                (Field("c"), Char),
                (Field("s"), Short),
                (Field("n"), Integer),
            ],
            Sized => &[(Index(1, 5), Byte)],
            OpenBytes => &[(Index(0, 2), Byte)],
            OpenWords => &[(Index(0, 2), Short)],
            OpenFlags => &[(Index(0, 5), Boolean)],
            Conformant => &[(Index(1, 3), Byte)],
            ConformantGrid => &[(Field("[1][2]"), Byte), (Field("[2][3]"), Byte), (Field("[0][1]"), Byte)],
            _ => &[],
        }
    }

    /// Whether it is `part`, or has one.
    pub(super) fn holds(self, part: Self) -> bool {
        self == part || self.components().iter().any(|(_, its)| its.holds(part))
    }

    /// The types that can be given for a parameter of this one.
    pub(super) fn takes(self) -> Vec<Self> {
        match self {
            OpenBytes => vec![Row, Bytes, Sized, OpenBytes],
            OpenWords => vec![Words, OpenWords],
            OpenFlags => vec![Flags, Switches, OpenFlags],
            Conformant => vec![Row, Bytes, Sized],
            ConformantGrid => vec![Grid],
            _ => vec![self],
        }
    }

    /// Whether a value of it is taken when its argument is evaluated. A larger one is taken when the call begins.
    pub(super) fn is_small(self) -> bool {
        Self::NAMED.contains(&self) && !matches!(self, Words | Entries | Labelled | Mixed)
    }
}
