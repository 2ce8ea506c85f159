//! The protocol: its frames, its messages, and its two ends.

pub mod client;
mod encoding;
pub mod frame;
pub mod link;
pub mod message;
