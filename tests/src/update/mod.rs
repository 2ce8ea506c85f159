//! Simulated devices for field updates: NOR flash that loses power, and a line that loses bytes. [`device`] has
//! an `Updater`, and [`product`] a `Device`.

#![allow(missing_docs)]

pub mod device;
pub mod flash;
pub mod line;
pub mod parts;
pub mod product;
