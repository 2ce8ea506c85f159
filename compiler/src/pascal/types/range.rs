//! Ranges of values.

/// The least and the greatest of some ordinal values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Range(pub i64, pub i64);

impl Range {
    pub const INTEGER: Self = Self(i32::MIN as i64, i32::MAX as i64);
    pub const NATURAL: Self = Self(0, i32::MAX as i64);
    pub const CARDINAL: Self = Self(0, u32::MAX as i64);
    pub const BYTE: Self = Self(0, 255);
    /// Any value of 64 bits. A bound at either end of this stands for all that lies beyond it.
    pub const LONG: Self = Self(-1 << 33, 1 << 33);
    pub const LONG_NATURAL: Self = Self(0, Self::LONG.1);

    /// What stands for some values of 64 bits.
    pub fn of_longs(values: Longs) -> Self {
        let near = |value: i128| value.clamp(Self::LONG.0.into(), Self::LONG.1.into()) as i64;
        Self(near(values.0), near(values.1))
    }

    pub fn contains(self, other: Self) -> bool {
        self.0 <= other.0 && other.1 <= self.1
    }

    pub fn has(self, value: i64) -> bool {
        self.0 <= value && value <= self.1
    }

    pub fn join(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }

    /// The part that lies within `bounds`, or all of `bounds` if there is none.
    pub fn within(self, bounds: Self) -> Self {
        let common = Self(self.0.max(bounds.0), self.1.min(bounds.1));
        if common.0 <= common.1 { common } else { bounds }
    }

    /// Whether such a value may be too large for an `integer`.
    pub fn is_unsigned(self) -> bool {
        self.1 > Self::INTEGER.1
    }

    pub fn count(self) -> i64 {
        self.1 - self.0 + 1
    }

    /// The same values as disjoint ranges in order, none empty.
    pub fn merged(mut ranges: Vec<Self>) -> Vec<Self> {
        ranges.retain(|range| range.0 <= range.1);
        ranges.sort_by_key(|range| range.0);
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        ranges
    }

    /// The value in this range, whose size is a power of two, that is equal to `value` modulo that size.
    pub fn wrap(self, value: i64) -> i64 {
        ((value - self.0) & (self.count() - 1)) + self.0
    }
}

/// The least and the greatest of some integers of any size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Longs(pub i128, pub i128);

impl Longs {
    pub const INT64: Self = Self(i64::MIN as i128, i64::MAX as i128);
    pub const QWORD: Self = Self(0, u64::MAX as i128);

    pub fn has(self, value: i128) -> bool {
        self.0 <= value && value <= self.1
    }

    pub fn contains(self, other: Self) -> bool {
        self.has(other.0) && self.has(other.1)
    }
}
