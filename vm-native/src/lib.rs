//! Turns a loaded image into Thumb-2 code, on the device and without a heap. The script then does exactly what it does
//! in the interpreter, in fewer instructions. On other processors it is interpreted.
//!
//! ```
//! use pmachine_core::{Event, Machine, Program, Store};
//! use pmachine_native::Native;
//! # fn run(image: &[u8]) -> Result<(), pmachine_core::RunError> {
//! let (program, mut ram) = (Program::load(image)?, [0; 1024]);
//! let mut native = Native::new(&mut ram);
//! let mut machine = Machine::new(program, Store::<64>::new())?;
//! if let Err(why) = native.compile(&program) {
//!     println!("interpreted: {why}");
//! }
//! machine.set_native(native.code());
//! assert_eq!(machine.run(1000)?, Event::Done);
//! # Ok(()) }
//! ```

#![no_std]

mod call;
mod checks;
mod driver;
mod helpers;
mod labels;
mod memory;
mod native;
mod output;
mod passes;
mod registers;
mod script;
mod templates;
mod thumb;
mod translate;

#[cfg(planted_faults)]
pub use checks::planted;
pub use driver::NativeDriver;
pub use memory::{BLOCK_WORDS, Memory};
pub use native::{CompileError, Compiled, Native};
