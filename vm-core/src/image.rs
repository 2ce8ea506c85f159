//! A script that `build.rs` compiled into the firmware.

use crate::{LoadError, Program};

/// The [`Image`] of a script that `pmachine_compiler::build` compiled in this package's `build.rs`.
/// It takes the name of the script's file, or the path that `build` was given if that stays in the package.
///
/// With `pmachine_compiler::build("scripts/gather.pas")` there, the firmware has:
///
/// ```text
/// const SCRIPT: Image = include_script!("gather.pas");
/// ```
///
/// The crate in `examples/embedded` is a whole example.
#[macro_export]
macro_rules! include_script {
    ($name:literal) => {
        $crate::Image::new(
            ::core::include_bytes!(::core::concat!(::core::env!("OUT_DIR"), "/", $name, ".pmi")),
            ::core::include!(::core::concat!(::core::env!("OUT_DIR"), "/", $name, ".bound.rs")),
        )
    };
}

/// An image with its bound as a constant, from [`include_script!`].
///
/// ```
/// # use pmachine_core::{Image, Machine, Store};
/// # const SCRIPT: Image = Image::new(b"\x7fPMI", Ok(40));
/// static MACHINE: Machine<Store<{ SCRIPT.store_bound() }>> = Machine::empty(Store::new());
/// assert!(SCRIPT.bytes().starts_with(b"\x7fPMI"));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Image {
    bytes: &'static [u8],
    /// The bound, or why there is none.
    bound: Result<usize, &'static str>,
}

impl Image {
    #[doc(hidden)]
    pub const fn new(bytes: &'static [u8], bound: Result<usize, &'static str>) -> Self {
        Self { bytes, bound }
    }

    /// The bytes of the image.
    pub const fn bytes(&self) -> &'static [u8] {
        self.bytes
    }

    /// The most cells of STORE that a run can need, for the size of a [`Store`](crate::Store).
    ///
    /// # Panics
    /// If the script has no bound. In a constant, that is a compile error that gives the reason.
    /// [`Program::store_bound`] asks without panicking.
    pub const fn store_bound(&self) -> usize {
        match self.bound {
            Ok(cells) => cells,
            Err(reason) => panic!("{}", reason),
        }
    }

    /// [`Program::load`] of its bytes.
    ///
    /// # Errors
    /// The script needs a feature that this build of the machine lacks, or flash is damaged.
    pub fn load(&self) -> Result<Program<'static>, LoadError> {
        Program::load(self.bytes)
    }
}
