//! A simulated device for field updates: NOR flash that loses power, and a line that loses bytes.

#![allow(missing_docs)]

pub mod device;
pub mod flash;
pub mod line;
