//! Haifa's P-code, whose cells have tags: [`text`] reads it, [`course`] tells whose it is, and [`lower`] turns
//! each instruction into a call of the [`runtime`], which keeps the author's STORE and registers.

mod course;
mod lower;
mod runtime;
mod text;

use pmachine_assembler::Source;
pub use runtime::{cell, cells, peak, registers};

use super::reading::Reading;
use super::{PcodeDialect, Read};

/// `dialect` is one of the courses, or [`PcodeDialect::Haifa`] for either.
pub fn read(source: &Source, dialect: PcodeDialect) -> Read<Reading> {
    let (text, mut errors) = text::read(source)?;
    match course::of(&text.statements, dialect) {
        Ok(course) => lower::lower(source, &text, course, errors),
        Err(error) => {
            errors.push(error);
            Err(errors)
        }
    }
}
