//! The `pmachine` command, run as a user runs it.

mod build;
mod folder;
mod inspect;
mod run;
