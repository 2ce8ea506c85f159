//! The code for the dynamic part of valuation (2.2): finding sites, and fetching and storing objects.

use pmachine_assembler::pcode::Instruction::*;
use pmachine_assembler::pcode::Type::{Address, Integer};
use pmachine_assembler::pcode::{TrapKind, Type};

use super::codegen::Generator;
use super::program::{Kind, Locale, Operand, POINTER_CELLS, Site};
use super::runtime::{AREA, CELL, OFFSET, key_register};

/// A value that can be pushed without a check.
#[derive(Clone, Copy)]
pub enum Cell {
    Constant(i32),
    Register(i32),
    /// The cell this far below the address in a register.
    Below(i32, i32),
}

/// The key and the offset of a pointer.
pub type Pointer = [Cell; 2];

/// The pointer that `locate` found last.
pub const LOCATED: Pointer = [Cell::Register(AREA), Cell::Register(OFFSET)];

fn in_locale(locale: Locale, offset: i32) -> Cell {
    Cell::Below(key_register(locale), offset + 1)
}

pub fn type_of(kind: Kind) -> Type {
    match kind {
        Kind::Integer | Kind::Label => Integer,
        Kind::Answer => Type::Boolean,
        Kind::Key | Kind::Pointer => Address,
    }
}

impl Generator<'_> {
    pub fn push(&mut self, ty: Type, cell: Cell) {
        match cell {
            Cell::Constant(value) => self.emit([Ldc(ty, value)]),
            Cell::Register(register) => self.emit([Ldo(ty, register)]),
            Cell::Below(register, cells) => self.emit([Ldo(Address, register), Dec(Address, cells), Ind(ty)]),
        }
    }

    pub fn push_pointer(&mut self, [key, offset]: Pointer) {
        self.push(Address, key);
        self.push(Integer, offset);
    }

    /// Traps unless a locale has at least `span` cells.
    pub fn require_span(&mut self, locale: Locale, span: i32) {
        let (known, message) = match locale {
            Locale::C => return,
            Locale::T => (&mut self.t_span, "value out of range: pointer outside its area, the T-locale"),
            Locale::S => (&mut self.s_span, "value out of range: pointer outside its area, the S-locale"),
        };
        if span > *known {
            *known = span;
            let inside = self.code.label();
            self.emit([Ldo(Address, key_register(locale)), Ind(Integer), Ldc(Integer, span), Les(Integer)]);
            self.emit([Fjp(inside)]);
            self.trap(TrapKind::OutOfRange, None, message);
            self.code.place(inside);
        }
    }

    /// Pushes the address of a site of `cells` cells, and gives the register with the key of its area.
    pub fn address(&mut self, site: Site, cells: i32) -> i32 {
        let Some(distance) = site.beyond else {
            self.require_span(site.locale, site.offset + cells);
            self.emit([Ldo(Address, key_register(site.locale)), Dec(Address, site.offset + 1)]);
            return key_register(site.locale);
        };
        self.require_span(site.locale, site.offset + POINTER_CELLS);
        self.call("locate", |this| {
            this.push_pointer([0, 1].map(|cell| in_locale(site.locale, site.offset + cell)));
            this.emit([Ldc(Integer, distance), Ldc(Integer, cells)]);
        });
        AREA
    }

    /// Pushes the address of a site, then the key of its area.
    pub fn address_and_area(&mut self, site: Site, cells: i32) {
        let area = self.address(site, cells);
        self.emit([Ldo(Address, area)]);
    }

    /// By 2.2.i, `*Coff` follows a pointer, but the remark in 3.2.f uses it to read a constant. Where
    /// `CFILL` has put something that is no pointer, only the second can be meant.
    fn holder(&self, site: Site) -> Site {
        let constant = self.program.constants.get(&site.offset).filter(|_| site.locale == Locale::C);
        if constant.is_some_and(|&value| value != Operand::Nix) {
            Site { beyond: None, ..site }
        } else {
            site
        }
    }

    /// Pushes an object of one cell. Of a pointer, that is its key.
    pub fn value(&mut self, kind: Kind, operand: Operand) {
        let ty = type_of(kind);
        match operand {
            Operand::Plain(value) => self.emit([Ldc(ty, value)]),
            Operand::Label(label) => self.emit([Ldc(ty, self.numbers[label.0])]),
            Operand::Abortive(_) => unreachable!("an abortive label is a trap wherever it is used"),
            Operand::Content(site) if kind != Kind::Pointer => {
                self.address(self.holder(site), 1);
                self.emit([Ind(ty)]);
            }
            _ => {
                let [key, _] = self.pointer(operand);
                self.push(Address, key);
            }
        }
    }

    /// Makes a pointer ready to push, until the next site is looked for.
    pub fn pointer(&mut self, operand: Operand) -> Pointer {
        match operand {
            Operand::Content(Site { locale, offset, beyond: None }) => {
                self.require_span(locale, offset + POINTER_CELLS);
                [0, 1].map(|cell| in_locale(locale, offset + cell))
            }
            Operand::Content(site) => {
                self.address(site, POINTER_CELLS);
                self.emit([Sro(Address, CELL)]);
                [0, 1].map(|cell| Cell::Below(CELL, cell))
            }
            Operand::Address(Site { locale, offset, beyond: None }) => {
                self.require_span(locale, offset + 1);
                [Cell::Register(key_register(locale)), Cell::Constant(offset)]
            }
            Operand::Address(site) => {
                self.address(site, 1);
                self.emit([Pop(Address)]);
                LOCATED
            }
            _ => [Cell::Constant(0); 2],
        }
    }

    /// Stores the integer, answer or label that `value` pushes.
    pub fn store(&mut self, ty: Type, to: Site, value: impl FnOnce(&mut Self)) {
        self.address(to, 1);
        value(self);
        self.emit([Sto(ty)]);
    }

    /// Stores a pointer into the area that `origin` accesses, if that is given.
    pub fn store_pointer(
        &mut self,
        to: Site,
        origin: Option<Operand>,
        pointer: impl FnOnce(&mut Self) -> Pointer,
    ) {
        // What is reached from a locale is no newer than it, so it can be stored there unchecked.
        let in_scope = match origin {
            Some(Operand::Content(from) | Operand::Address(from)) => from.locale == to.locale,
            _ => origin == Some(Operand::Nix),
        };
        if in_scope && to.beyond.is_none() {
            self.require_span(to.locale, to.offset + POINTER_CELLS);
            let [key, offset] = pointer(self);
            for (ty, cell, at) in [(Address, key, to.offset), (Integer, offset, to.offset + 1)] {
                self.store(ty, Site { offset: at, ..to }, |this| this.push(ty, cell));
            }
        } else {
            self.call("put_pointer", |this| {
                this.address_and_area(to, POINTER_CELLS);
                let pointer = pointer(this);
                this.push_pointer(pointer);
            });
        }
    }
}
