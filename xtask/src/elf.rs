//! What a linked firmware holds: its bytes of flash and RAM, and its symbols.

use std::path::Path;

use anyhow::{Context, Result};
use object::{Object, ObjectSection, ObjectSymbol, SectionKind};

/// A function or a variable.
pub struct Symbol {
    /// Demangled, without its hash.
    pub name: String,
    pub address: u64,
    pub size: u64,
}

pub struct Elf {
    /// Code, constants, and the first values of variables.
    pub flash: u64,
    /// Static variables.
    pub ram: u64,
    pub symbols: Vec<Symbol>,
}

impl Elf {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        let file = object::File::parse(&*bytes)?;
        let total = |kinds: &[SectionKind]| {
            // `riscv-rt` has a section for the stack, which is whatever RAM is left.
            let sections = file.sections().filter(|section| section.name() != Ok(".stack"));
            sections.filter(|section| kinds.contains(&section.kind())).map(|section| section.size()).sum()
        };
        let symbols = file.symbols().map(|symbol| Symbol {
            name: format!("{:#}", rustc_demangle::demangle(symbol.name().unwrap_or_default())),
            address: symbol.address(),
            size: symbol.size(),
        });
        Ok(Self {
            // The linker marks all of `.rodata` as strings once any part of it is.
            flash: total(&[
                SectionKind::Text,
                SectionKind::ReadOnlyData,
                SectionKind::ReadOnlyString,
                SectionKind::Data,
            ]),
            ram: total(&[SectionKind::Data, SectionKind::UninitializedData]),
            symbols: symbols.collect(),
        })
    }

    pub fn address_of(&self, name: &str) -> Result<u64> {
        let symbol = self.symbols.iter().find(|symbol| symbol.name == name);
        Ok(symbol.with_context(|| format!("the firmware has no symbol `{name}`"))?.address)
    }
}
