//! A [`Device`](crate::Device)'s flash: one driver, and ranges within it.
//!
//! All of it is written once, as `async` code; a blocking driver is one that never has to wait. Every read
//! goes through the driver, and one that fails counts as a torn write.

pub mod driver;
pub mod journal;
pub mod layout;
pub mod log;
pub mod memory;
pub mod slot;
