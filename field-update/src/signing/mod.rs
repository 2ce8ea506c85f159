//! Who may change a device: what is signed, the algorithms, and the device's check.

pub mod crypto;
pub mod owner;
pub mod package;
