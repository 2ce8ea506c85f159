//! One module for each command, with its arguments and what it does.

pub mod bindings;
pub mod build;
pub mod completions;
pub mod dap;
pub mod device;
pub mod dis;
pub mod info;
pub mod key;
pub mod lua;
pub mod run;
pub mod sign;
mod trace;
