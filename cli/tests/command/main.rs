//! The `pmachine` command, run as a user runs it.

mod build;
#[cfg(unix)]
mod device;
mod folder;
mod inspect;
mod run;
