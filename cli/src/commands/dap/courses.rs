//! The registers and cells of a course's P-code, where they are not the machine's own.

use pmachine_compiler::{Cell, Listing, PcodeDialect};
use pmachine_core::Registers;
use pmachine_debugger::{Datum, Kind, Machine, Variable};

/// No more cells are shown, from the top of the stack down.
const MAX_CELLS: i32 = 1000;

/// Haifa's machine is kept in the cells of ours. Gives its registers, and its stack.
pub fn tagged(listing: &Listing<'_>, machine: &Machine<'_>) -> Option<[Vec<Variable>; 2]> {
    matches!(listing.dialect()?, PcodeDialect::HaifaC | PcodeDialect::HaifaPascal).then_some(())?;
    let Registers { sp, mp, ep, np, .. } = listing.registers(machine.registers(), machine.store());
    let pc =
        machine.backtrace().find_map(|offset| listing.number(offset)).map(|number| ("PC", number as i32));
    let registers = pc.into_iter().chain([("SP", sp), ("MP", mp), ("EP", ep), ("NP", np)]);
    let register = |(name, number): (&str, i32)| {
        Variable::fixed(name.into(), Datum::Ordinal(Kind::Integer, number.into()))
    };
    let cell = |address| {
        let datum = match listing.cell(machine.store(), address)? {
            Cell::Integer(number) => Datum::Ordinal(Kind::Integer, number.into()),
            Cell::Real(number) => Datum::Real(number, true),
            Cell::Boolean(truth) => Datum::Ordinal(Kind::Boolean, truth.into()),
            _ => return None,
        };
        Some(Variable::fixed(format!("[{address}]"), datum))
    };
    Some([
        registers.map(register).collect(),
        (sp.saturating_sub(MAX_CELLS - 1).max(0)..=sp).filter_map(cell).collect(),
    ])
}
