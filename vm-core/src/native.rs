//! Where native code joins a machine. The crate `pmachine-native` makes the code and calls it, and this module has no
//! `unsafe`.

pub use crate::interpreter::native::{Context, place};
use crate::{Machine, Program, Resumed};

/// Runs native code from the machine's PC, for as long as it can.
#[doc(hidden)]
pub type Enter = fn(&[u32], &mut Context<'_, '_>);

/// What tells one load of an image from every other, and where its bytes lie.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Load((u32, usize), usize);

impl Load {
    /// That of `program`.
    #[inline]
    pub fn of(program: &Program<'_>) -> Self {
        Self(program.load_mark(), program.image().len())
    }
}

/// What native code takes for granted.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Terms {
    /// It was made from this.
    pub load: Load,
    /// STORE has at least this many cells.
    pub cells: u32,
    /// It stands for the instructions below this offset.
    pub end: u32,
}

/// The native code of one load of a program. A machine that runs any other ignores it.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    pub(crate) words: &'a [u32],
    pub(crate) terms: Terms,
    pub(crate) enter: Enter,
}

impl<'a> Code<'a> {
    /// `enter` is only ever given these `words`, and a machine that meets the `terms`.
    #[doc(hidden)]
    pub fn new(words: &'a [u32], terms: Terms, enter: Enter) -> Self {
        Self { words, terms, enter }
    }
}

/// The code that a machine was given.
#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    code: Option<Code<'a>>,
    /// The code is entered only below this offset, which is 0 unless it was made from the machine's program.
    pub limit: u32,
}

impl<'a> Given<'a> {
    pub const NOTHING: Self = Self { code: None, limit: 0 };

    /// The machine has this program from now on.
    #[inline(never)]
    pub fn follow(&mut self, program: Option<&Program<'_>>) {
        self.limit = match (&self.code, program) {
            (Some(code), Some(program)) if code.terms.load == Load::of(program) => code.terms.end + 1,
            _ => 0,
        };
    }

    /// The code, if a machine with so many cells may run it from an offset.
    #[inline(always)]
    pub fn get(&self, cells: i32, pc: u32) -> Option<&Code<'a>> {
        self.code.as_ref().filter(|code| pc < self.limit && code.terms.cells <= cells as u32)
    }
}

impl<'a, S: AsRef<[i32]> + AsMut<[i32]>> Machine<'a, S> {
    /// Runs `code` from now on, or with `None` interprets. It may be changed between any two slices.
    pub fn set_native(&mut self, code: Option<Code<'a>>) {
        self.native.code = code;
        self.native.follow(self.program.as_ref());
    }

    /// This machine, running `code` for as long as it is borrowed. After that the code can be made again.
    pub fn with_native<'b>(&'b mut self, code: Option<Code<'b>>) -> Resumed<'b> {
        let (program, store) = (self.program, self.store.as_mut());
        let mut machine = Machine { program, state: self.state, store, native: Given::NOTHING };
        machine.set_native(code);
        Resumed { machine, home: &mut self.state }
    }

    /// Whether it has native code that was made for its program, and fits its STORE.
    pub fn is_native(&self) -> bool {
        self.native.get(self.state.size, 0).is_some()
    }
}
