//! The owner of native code, which lends it out only while it is whole.

use core::fmt;

use pmachine_core::Program;
use pmachine_core::native::{Code, Terms};

use crate::memory::Borrowed;
use crate::{Memory, NativeDriver, call, passes};

/// Why there is no native code. The script is then interpreted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CompileError {
    /// The processor has no Thumb-2, or runs unprivileged, or has no FPU for the script's reals.
    Processor,
    /// The image is all stack form, as `-O0` makes it.
    StackForm,
    /// The memory is too small for any of it.
    NoRoom,
    /// The memory was not erased or written, or does not hold what was written.
    Memory,
}

impl CompileError {
    /// Its `Display`, without `core::fmt`.
    pub const fn text(self) -> &'static str {
        match self {
            Self::Processor => "no native code for this processor",
            Self::StackForm => "the image is not optimised",
            Self::NoRoom => "no room for native code",
            Self::Memory => "the native code was not written",
        }
    }
}

impl fmt::Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}

impl core::error::Error for CompileError {}

/// What [`Native::compile`] made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Compiled {
    /// The bytes of the memory that it takes.
    pub bytes: usize,
    /// The bytes at the end of the script's code that there was no room for, and that are interpreted.
    pub left_out: usize,
}

/// A [`Memory`], and the native code that was last made in it.
///
/// What the memory held before is never run, so code in flash is made again after a reset.
pub struct Native<'m, M: ?Sized = [u32]> {
    memory: &'m mut M,
    /// The terms of the code, and the address and the number of the words that were read back.
    whole: Option<(Terms, usize, usize)>,
}

impl<'m, M: Memory + ?Sized> Native<'m, M> {
    /// It has no code yet.
    pub const fn new(memory: &'m mut M) -> Self {
        Self { memory, whole: None }
    }

    /// Replaces the code with that of `program`, or of as much of it as there is room for.
    ///
    /// # Errors
    /// There is then no code, neither old nor new.
    pub fn compile(&mut self, program: &Program<'_>) -> Result<Compiled, CompileError> {
        self.whole = None;
        if !call::is_possible(program.features()) {
            return Err(CompileError::Processor);
        }
        let made = passes::compile(program, &mut Borrowed(self.memory))?;
        let words = self.memory.words().get(..made.words).filter(|words| made.is_in(words));
        let words = words.ok_or(CompileError::Memory)?;
        call::publish(words);
        self.whole = Some((made.terms, words.as_ptr().addr(), words.len()));
        Ok(Compiled { bytes: size_of_val(words), left_out: made.left_out })
    }

    /// The code, for [`Machine::set_native`](pmachine_core::Machine::set_native).
    pub fn code(&self) -> Option<Code<'_>> {
        code(self.memory.words(), self.whole?)
    }

    /// The same, for as long as the memory was lent, as a `static` machine needs.
    pub fn into_code(self) -> Option<Code<'m>> {
        let memory: &'m M = self.memory;
        code(memory.words(), self.whole?)
    }

    /// A driver that runs its machine with this code, for a machine that something else holds.
    pub fn driving<'a, D>(&'a self, driver: &'a mut D) -> NativeDriver<'a, D> {
        NativeDriver::new(self.code(), driver)
    }
}

/// A memory that shows other words than were read back has no code.
fn code(words: &[u32], (terms, address, count): (Terms, usize, usize)) -> Option<Code<'_>> {
    let words = words.get(..count).filter(|words| words.as_ptr().addr() == address)?;
    Some(Code::new(words, terms, call::enter))
}
