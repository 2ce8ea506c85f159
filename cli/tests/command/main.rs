//! The `pmachine` command, run as a user runs it.

mod build;
#[cfg(unix)]
mod device;
mod folder;
mod help;
mod injection;
mod input;
mod inspect;
#[cfg(unix)]
mod limits;
mod lua;
mod run;
mod saved;
mod signing;
#[cfg(unix)]
mod terminal;
