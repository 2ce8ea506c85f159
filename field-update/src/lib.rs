//! Replaces a pmachine script over a serial line, so that neither noise, nor a power cut, nor a bad
//! script can leave the device without a good one. It needs no heap and has no `unsafe` code.
//!
//! **The link is not authenticated**: whoever can write to the port can replace the script.
//!
//! The device has an [`Updater`], which gives it one [`Session`] for each script that it runs. The
//! desktop has a [`Client`]; `pmachine device` is one.
//!
//! ```
//! use pmachine_core::{Event, Machine, Store};
//! use pmachine_update::{Crash, MappedFlash, Port, Reason, Updater};
//!
//! fn run(updater: &mut Updater<impl Port, impl MappedFlash>, store: &mut Store<1024>) -> Result<(), Reason> {
//!     loop {
//!         let mut session = updater.session();
//!         let mut machine = Machine::new(session.program(), &mut *store).map_err(Reason::new)?;
//!         match machine.run(100_000) {
//!             Ok(Event::Done) => session.confirm()?,
//!             Ok(_) => session.stop(Crash::halted(&machine, "it did not finish"))?,
//!             Err(trap) => session.stop(Crash::trap(&machine, &trap))?,
//!         }
//!         while !session.is_over() {
//!             let _ = session.serve(&mut machine);
//!         }
//!     }
//! }
//! ```

// A step with large buffers is `inline(never)`: inlined, the frames of all of them would add up on the
// stack of the firmware's main loop.
#![no_std]

mod changes;
mod client;
mod crash;
mod frame;
mod journal;
mod link;
mod message;
mod reason;
mod record;
mod refusal;
mod session;
mod settings;
mod slot;
mod updater;

pub use client::{Client, ClientError};
pub use crash::Crash;
pub use link::Port;
pub use message::{Origin, Setting, Status, Update};
pub use reason::Reason;
pub use record::MappedFlash;
pub use session::Session;
pub use updater::{Firmware, Updater};
