//! Values that have been read out of the machine, or worked out.

use pmachine_assembler::pcode::symbols::TypeNumber;

/// The host type of an ordinal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Of any size.
    Integer,
    /// 0 is false.
    Boolean,
    /// A byte.
    Char,
    /// With the number of its type.
    Enumeration(TypeNumber),
}

/// Any value but a record, or an array of other things than characters.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    /// With its number.
    Ordinal(Kind, i128),
    /// With whether it is a `double`. If not, it is rounded to a `real` before it meets anything but a `double`.
    Real(f64, bool),
    /// A string, or an array of characters.
    Text(Vec<u8>),
    /// Its runs of members, in order and apart. `[]` has no kind.
    Set(Option<Kind>, Vec<(i128, i128)>),
    /// With the type that it points to. `nil` is 0, and may have none.
    Pointer(Option<TypeNumber>, i32),
    /// The name of a routine, or none for `nil`.
    Routine(Option<String>),
}

impl Datum {
    pub(crate) fn integer(number: impl Into<i128>) -> Self {
        Self::Ordinal(Kind::Integer, number.into())
    }

    pub(crate) fn boolean(holds: bool) -> Self {
        Self::Ordinal(Kind::Boolean, holds.into())
    }

    /// Any number as a real, with whether it is a `double`.
    pub(crate) fn as_real(&self) -> Option<(f64, bool)> {
        match *self {
            Self::Ordinal(Kind::Integer, number) => Some((number as f64, false)),
            Self::Real(number, is_double) => Some((number, is_double)),
            _ => None,
        }
    }

    /// A string, or a character as one.
    pub(crate) fn as_text(&self) -> Option<Vec<u8>> {
        match self {
            Self::Ordinal(Kind::Char, byte) => Some(vec![*byte as u8]),
            Self::Text(bytes) => Some(bytes.clone()),
            _ => None,
        }
    }

    /// What sort of value it is, for a message.
    pub(crate) fn sort(&self) -> &'static str {
        match self {
            Self::Ordinal(Kind::Integer, _) => "an integer",
            Self::Ordinal(Kind::Boolean, _) => "a boolean",
            Self::Ordinal(Kind::Char, _) => "a character",
            Self::Ordinal(..) => "a value of an enumeration",
            Self::Real(..) => "a real",
            Self::Text(_) => "a string",
            Self::Set(..) => "a set",
            Self::Pointer(..) => "a pointer",
            Self::Routine(_) => "a routine",
        }
    }
}

/// Runs of members in order and apart, from any.
pub fn merged(mut runs: Vec<(i128, i128)>) -> Vec<(i128, i128)> {
    runs.retain(|(first, last)| first <= last);
    runs.sort_unstable();
    runs.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1 + 1;
        kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
        touches
    });
    runs
}

pub fn has_member(runs: &[(i128, i128)], member: i128) -> bool {
    runs.get(runs.partition_point(|run| run.1 < member)).is_some_and(|run| run.0 <= member)
}

/// The members for which `keeps` holds, given whether each is in the one set and in the other.
pub fn combined(
    one: &[(i128, i128)],
    other: &[(i128, i128)],
    keeps: fn(bool, bool) -> bool,
) -> Vec<(i128, i128)> {
    let mut edges = Vec::from_iter(one.iter().chain(other).flat_map(|&(first, last)| [first, last + 1]));
    edges.sort_unstable();
    let stretches = edges.windows(2).map(|pair| (pair[0], pair[1] - 1));
    merged(stretches.filter(|&(first, _)| keeps(has_member(one, first), has_member(other, first))).collect())
}
