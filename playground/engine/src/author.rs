//! The program as its author knows it. A course's P-code is turned into plain P-code, where one instruction may be
//! many, and Haifa's cells and registers lie within the machine's STORE.

use std::borrow::Cow;

use pmachine_compiler::{Cell, Listing, PcodeDialect};
use pmachine_core::Registers;
use pmachine_debugger::Machine;

pub struct Author<'a> {
    pub listing: Listing<'a>,
    /// The dialect, unless the program is plain P-code or another language.
    pub course: Option<PcodeDialect>,
}

/// The author's STORE and registers.
pub struct Memory<'m> {
    pub cells: Cow<'m, [i32]>,
    pub registers: Registers,
}

impl<'a> Author<'a> {
    pub fn new(listing: Listing<'a>) -> Self {
        Self { course: listing.dialect().filter(|&dialect| dialect != PcodeDialect::Plain), listing }
    }

    /// Whether the author's cells are not the machine's.
    pub fn has_tags(&self) -> bool {
        matches!(self.course, Some(PcodeDialect::HaifaC | PcodeDialect::HaifaPascal))
    }

    /// Whether one of the author's instructions is next.
    #[inline]
    pub fn is_at_instruction(&self, machine: &Machine<'_>) -> bool {
        self.course.is_none() || self.listing.mnemonic(machine.registers().pc).is_some()
    }

    pub fn registers(&self, machine: &Machine<'_>) -> Registers {
        self.listing.registers(machine.registers(), machine.store())
    }

    /// A cell as 32 bits, which is enough to follow a link and to see a change.
    pub fn bits(&self, machine: &Machine<'_>, address: i32) -> i32 {
        match self.listing.cell(machine.store(), address) {
            Some(Cell::Integer(integer)) => integer as i32,
            Some(Cell::Real(real)) => (real as f32).to_bits() as i32,
            Some(Cell::Boolean(boolean)) => boolean.into(),
            _ => 0,
        }
    }

    pub fn memory<'m>(&self, machine: &'m Machine<'_>) -> Memory<'m> {
        let addresses = 0..self.listing.cells(machine.store()) as i32;
        let cells = match self.has_tags() {
            true => addresses.map(|address| self.bits(machine, address)).collect(),
            false => machine.store().into(),
        };
        Memory { cells, registers: self.registers(machine) }
    }
}
