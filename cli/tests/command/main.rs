//! The `pmachine` command, run as a user runs it.

mod bindings;
mod build;
#[cfg(unix)]
mod device;
#[cfg(unix)]
mod first_release;
mod folder;
mod help;
mod injection;
mod input;
mod inspect;
#[cfg(unix)]
mod limits;
mod lua;
mod machine;
mod run;
mod saved;
mod signing;
mod tasks;
#[cfg(unix)]
mod terminal;
mod units;
