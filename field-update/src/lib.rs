//! Replaces a pmachine script in the field, so that neither a stranger, nor noise, nor a power cut, nor a bad
//! script can leave the device without a good one. It needs no heap, does no I/O, and has no `unsafe` code.
//!
//! A [`Device`] holds the machine. It takes bytes from any link, is lent the firmware's flash driver at each
//! poll, and gives bytes back. A [`Schedule`] runs its script. The desktop has a [`Client`]; `pmachine device` is
//! one. Firmware that fetches a [`Package`] by its own means gives it to a [`Download`].
//!
//! ```
//! use embedded_io::Write;
//! use embedded_storage::nor_flash::NorFlash;
//! use pmachine_core::{Host, Imports, Store};
//! use pmachine_update::{Activity, Config, Device, InRam, Layout, Owner, Progress, Schedule, Settings, Software};
//!
//! # const BUILT_IN: pmachine_core::Image = pmachine_core::Image::new(b"", Ok(1));
//! # const KEYS: &[[u8; 32]] = &[];
//! # fn millis() -> u32 { 0 }
//! # fn received() -> &'static [u8] { &[] }
//! const SCHEDULE: Schedule = Schedule::new("tick", 100);
//! const LAYOUT: Layout = Layout::new([0x4000..0x8000, 0x8000..0xc000], 0..0x2000);
//! const CONFIG: Config = Config::new(LAYOUT, BUILT_IN.bytes(), |program| SCHEDULE.accept(program, host()));
//!
//! fn host() -> Host<bool, impl Imports<bool>> {
//!     Host::new().import("heater", |heater: &mut bool, on: bool| *heater = on)
//! }
//!
//! fn run(flash: &mut impl NorFlash, uart: &mut impl Write, heater: &mut bool, chip_id: u64) -> ! {
//!     let owner = Owner::new("thermostat", KEYS, chip_id, Software);
//!     let settings = Settings::<256>::new(0x2000..0x4000);
//!     let mut device = Device::new(CONFIG, Store::<512>::new(), InRam::new([0; 4096]), owner, settings);
//!     let (mut schedule, mut host) = (SCHEDULE, host());
//!     loop {
//!         device.receive(received());
//!         if device.poll(flash, millis()) == Ok(Activity::Loaded) {
//!             *heater = false;
//!         }
//!         let _ = device.send(uart);
//!         if schedule.poll(&mut device, &mut host, heater, millis) == Progress::Stopped {
//!             *heater = false;
//!         }
//!     }
//! }
//! ```

// A step with large buffers is `inline(never)`: inlined, the frames of all of them would add up on the
// stack of the firmware's main loop.
#![no_std]

mod codec;
mod crash;
mod device;
mod flash;
mod image;
mod numeral;
mod place;
mod reason;
mod record;
mod refusal;
mod schedule;
mod session;
mod settings;
mod signing;
mod variables;
mod wire;

pub use crash::Crash;
pub use device::{Activity, Config, Device, Download, Judge, Reset};
pub use flash::layout::Layout;
pub use flash::memory::{InPlace, InRam, Memory};
pub use numeral::Numeral;
pub use reason::Reason;
pub use schedule::{Progress, Schedule};
pub use session::{Firmware, MappedFlash, Port, Session, Updater};
pub use settings::Settings;
pub use signing::crypto::{Crypto, Key, PublicKey, Software};
pub use signing::owner::{Guard, Open, Owner};
pub use signing::package::{Package, Statement, Warrant};
pub use wire::client::{Client, ClientError};
pub use wire::message::{Challenge, Details, Origin, Setting, Status, Stored, Terms, Update};
