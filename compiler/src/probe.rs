//! Probes: how a Pascal program that is compiled for `--check` tells the checker what only the
//! compiler knows.
//!
//! Each is an import that gives its first argument back. A `name` is the address of constant bytes
//! that begin with their number; a `part` that of a [`part`] table; `tags` that of a [`tags`] table, or 0.
//! With [`IN_BYTES`] after its name, a probe takes a byte address and counts bytes.

/// The end of the name of a probe of something packed.
pub const IN_BYTES: &str = ".bytes";

macro_rules! probes {
    ($($(#[$doc:meta])* $probe:ident $name:literal ($($parameter:ident),*),)*) => {
        /// What is told.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Probe { $($(#[$doc])* $probe,)* }

        impl Probe {
            /// In the order of the variants.
            pub const ALL: &[Self] = &[$(Self::$probe),*];

            /// The name of its import.
            pub fn name(self) -> &'static str {
                match self { $(Self::$probe => concat!("check.", $name),)* }
            }

            /// The names of its parameters, each of one cell.
            pub fn parameters(self) -> &'static [&'static str] {
                match self { $(Self::$probe => &[$(stringify!($parameter)),*],)* }
            }
        }
    };
}

probes! {
    /// A variable begins, with no value.
    Declare "declare" (address, cells),
    /// The variable of a `for` loses its value.
    EndLoop "end_loop" (address),
    /// The value of these cells is used.
    Use "use" (address, cells, name),
    /// A variable is written or copied, so it must still exist.
    Reach "reach" (address, name),
    /// A function returns this result.
    Return "return" (address, cells, name),
    /// `new` has made a variable.
    New "new" (pointer, cells, tags),
    /// `dispose` is about to end one.
    Dispose "dispose" (pointer, tags, name),
    /// A record with variants that a pointer leads to is written or copied as a whole.
    Whole "whole" (address, name),
    /// A field of this variant is accessed.
    Variant "variant" (record, part, variant, name),
    /// A tag was assigned to.
    Tag "tag" (address, part, name),
    /// A `var` parameter, or a `with` that lies `depth` deep, refers to a variable. `levels` is as [`part::DEPTH`].
    Hold "hold" (address, depth, levels, name),
    /// Each `with` of this routine that lies deeper has ended.
    Release "release" (depth),
    /// A file is about to change its position.
    Move "move" (buffer, cells, name),
    /// A buffer was appended to its file.
    Put "put" (buffer, cells, name),
    /// A buffer loses its value, because its file is at its end.
    Empty "empty" (buffer, cells),
}

impl Probe {
    /// The probe whose import has this name, and whether it counts bytes.
    pub fn named(name: &str) -> Option<(Self, bool)> {
        let (name, in_bytes) = name.strip_suffix(IN_BYTES).map_or((name, false), |name| (name, true));
        Self::ALL.iter().find(|probe| probe.name() == name).map(|&probe| (probe, in_bytes))
    }
}

/// The cells of the table for a variant part. Offsets are from the start of the record.
pub mod part {
    /// The offset of its variants. The tag, if there is one, lies just before.
    pub const START: i32 = 0;
    /// The cells of the record, with which the variants end.
    pub const END: i32 = 1;
    /// 1 if it has a tag field.
    pub const HAS_TAG: i32 = 2;
    /// How many structured types lie one within another in the record.
    pub const DEPTH: i32 = 3;
    /// How many variant parts of the record lie around it.
    pub const NESTING: i32 = 4;
    /// The number of its labels, which follow: each is its first and last value, and its variant.
    pub const LABELS: i32 = 5;
}

/// The cells of the table for the tags that `new` or `dispose` is given.
pub mod tags {
    /// As [`super::part::DEPTH`].
    pub const DEPTH: i32 = 0;
    /// The number of the tags. The variant that each picks follows.
    pub const COUNT: i32 = 1;
}
