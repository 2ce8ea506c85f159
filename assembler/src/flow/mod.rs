//! How control and the stack move through a program: what the optimiser and the STORE bound rest on.
//!
//! [`procedures`] finds which procedure each instruction belongs to, and always succeeds.
//! [`heights`] finds the height of the stack at each, and [`nesting`] where each static link leads.
//! Those two give up with an [`Odd`] where the code does something that they cannot follow.

mod heights;
mod nesting;
mod procedures;

pub use heights::{Callee, Heights, stack_effect};
pub use nesting::Nesting;
pub use procedures::{MAIN, Procedure, ProcedureId, Procedures, successors};

use crate::code::{Code, Number};

/// Something that only the stack form is sure to do as the book says.
#[derive(Clone, Copy, Debug)]
pub struct Odd {
    pub at: Number,
    pub what: &'static str,
}

/// All that is known of a program that does nothing odd.
pub struct Flow<'a> {
    pub code: &'a Code<'a>,
    pub procedures: &'a Procedures,
    pub heights: Heights,
    pub nesting: Nesting,
}

impl<'a> Flow<'a> {
    pub fn new(code: &'a Code<'a>, procedures: &'a Procedures) -> Result<Self, Odd> {
        procedures.odd.map_or(Ok(()), Err)?;
        let heights = Heights::new(code, procedures)?;
        let nesting = Nesting::new(code, procedures, &heights)?;
        let flow = Self { code, procedures, heights, nesting };
        flow.check_named_cells()?;
        Ok(flow)
    }
}
