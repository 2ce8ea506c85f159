//! The `pmachine` command, run as a user runs it.

mod bindings;
mod build;
#[cfg(unix)]
mod device;
mod dialects;
#[cfg(unix)]
mod first_release;
mod folder;
mod help;
mod host;
mod injection;
mod input;
mod inspect;
#[cfg(unix)]
mod limits;
mod lua;
#[cfg(unix)]
mod lua_device;
mod machine;
mod measures;
mod post_mortem;
mod run;
mod saved;
mod signing;
mod tasks;
#[cfg(unix)]
mod terminal;
mod units;
