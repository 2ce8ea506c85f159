//! The rewrites of a [`Function`](super::ir::Function). Each keeps the output, and the kind and
//! line of the first trap. All but [`clean`] rely on the promises of a strict program.

pub mod cache;
pub mod clean;
pub mod effects;
pub mod hoist;
pub mod inline;
mod interval;
pub mod promote;
pub mod ranges;
pub mod redundancy;
