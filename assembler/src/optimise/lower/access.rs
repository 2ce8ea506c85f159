//! Picks the instructions for addresses, loads and stores, with the checks that they can take in.

use pmachine_core::isa::stack::{Add, Mul};
use pmachine_core::isa::{BYTES, WORDS, slot};

use super::Action;
use super::Operand::{self, Number};
use super::select::Selector;
use crate::optimise::ir::{Op, Place, Value};
use crate::optimise::variables::VariableId;
use crate::pcode::Type::{Integer, Wrapping};

/// The bounds of an index: the lowest, and how far above it the highest is.
#[derive(Clone, Copy)]
struct Bounds {
    low: i32,
    span: i32,
}

/// The ways in which a load or store can reach a cell, each with its operands.
enum Mode {
    Slot(u8),
    Global([Operand; 1]),
    Frame([Operand; 1]),
    Pointer([Operand; 2]),
    Field([Operand; 2]),
    Sum([Operand; 3]),
    Element([Operand; 4]),
    ElementAt([Operand; 5]),
}

impl Selector<'_> {
    /// The check of `index` that comes just before, with its bounds.
    fn check_of(&self, index: Value, widest: i32) -> Option<(Value, Bounds)> {
        let check = self.last_loud()?;
        let Op::Check(low, high) = self.f[check].op else { return None };
        let span = high.checked_sub(low).filter(|span| (0..=widest).contains(span))?;
        (self.f[check].args[0] == index && i8::try_from(low).is_ok()).then_some((check, Bounds { low, span }))
    }

    fn take_check(&mut self, index: Value, widest: i32) -> Option<Bounds> {
        self.check_of(index, widest).filter(|&(check, _)| self.take(check)).map(|(_, bounds)| bounds)
    }

    /// The operands of a sum or product nearby that cannot trap.
    fn parts(&self, value: Value, opcode: u8) -> Option<(Value, Value)> {
        let inst = &self.f[value];
        let fits = matches!(inst.op, Op::Binary(found, Integer | Wrapping) if found == opcode);
        (fits && !inst.traps && self.is_near(value)).then(|| (inst.args[0], inst.args[1]))
    }

    /// An index and the size of an element, if nothing else wants their product.
    fn product(&self, value: Value) -> Option<(Value, i32)> {
        let (index, size) = self.parts(value, Mul::OPCODE).filter(|_| self.is_used_once(value))?;
        Some((index, self.constant(size)?))
    }

    /// `out := base + q`.
    pub fn address(&mut self, out: Value, base: Value, q: i32) {
        if self.f.is_own_frame(base) {
            self.emit(slot::FrameAddress::OPCODE, Some(out), &[Number(q)]);
        } else if let Some((a, b)) = self.parts(base, Add::OPCODE).filter(|_| self.is_used_once(base)) {
            self.sum(out, a, b, q);
        } else {
            let (index, size) = self.product(base).unwrap_or((base, 1));
            self.scale(out, None, index, size, q);
        }
    }

    /// `out := a + b + q`.
    pub fn sum(&mut self, out: Value, a: Value, b: Value, q: i32) {
        let terms = [(a, b), (b, a)].into_iter();
        let checked = terms.clone().find(|&(_, term)| self.check_of(term, u16::MAX.into()).is_some());
        let scaled = || terms.clone().find_map(|(start, term)| Some((start, self.product(term)?)));
        let (start, (index, size)) =
            checked.map(|(start, index)| (start, (index, 1))).or_else(scaled).unwrap_or((a, (b, 1)));
        self.scale(out, Some(start), index, size, q);
    }

    /// `out := start + index × size + q`.
    pub fn scale(&mut self, out: Value, start: Option<Value>, index: Value, size: i32, q: i32) {
        let widest = if start.is_some() { u16::MAX.into() } else { i32::MAX };
        let bounds = u16::try_from(size).ok().and_then(|_| self.take_check(index, widest));
        let (out, p, i, n) = (Some(out), start.map(|start| self.read(start)), self.read(index), Number(size));
        match (p, bounds) {
            (_, Some(Bounds { low, span })) => {
                let inputs =
                    [i, Number(low), Number(span), n, Number(q.wrapping_add(low.wrapping_mul(size)))];
                let opcode = if p.is_some() { slot::IndexAt::OPCODE } else { slot::Index::OPCODE };
                self.emit(opcode, out, &p.into_iter().chain(inputs).collect::<Vec<_>>());
            }
            (Some(p), _) if (size, q) == (1, 0) => self.emit(slot::AddWrap::OPCODE, out, &[p, i]),
            (Some(p), _) => self.emit(slot::ScaleAdd::OPCODE, out, &[i, n, Number(q), p]),
            (None, _) if size == 1 => self.emit(slot::AddWrapImm::OPCODE, out, &[i, Number(q)]),
            (None, _) => self.emit(slot::Scale::OPCODE, out, &[i, n, Number(q)]),
        }
    }

    /// The slot that an access reaches, if it is a cell of the window.
    fn slot_at(&self, place: Place, base: Value) -> Option<u8> {
        let is_known = place.variable.is_some() || self.layout.keeps_stack;
        self.layout.slot(self.cell(place)).filter(|_| is_known && self.f.is_own_frame(base))
    }

    /// Whether a load would have no use for any mode but that of a plain pointer.
    pub fn is_plain_access(&self, place: Place, base: Value) -> bool {
        !self.f.is_floating(base)
            && place.variable != Some(VariableId::CONSTANTS)
            && self.parts(base, Add::OPCODE).is_none()
    }

    fn mode(&mut self, place: Place, base: Value) -> Mode {
        let q = self.cell(place);
        if let Some(slot) = self.slot_at(place, base) {
            return Mode::Slot(slot);
        } else if let Some(address) = self.constant(base) {
            return Mode::Global([Number(address.wrapping_add(q))]);
        } else if self.f.is_own_frame(base) {
            return Mode::Frame([Number(q)]);
        } else if let Some(Bounds { low, span }) = self.take_check(base, i32::MAX) {
            return Mode::Element([self.read(base), Number(low), Number(span), Number(q.wrapping_add(low))]);
        }
        if let Some((a, b)) = self.parts(base, Add::OPCODE) {
            for (start, index) in [(a, b), (b, a)] {
                if let Some(Bounds { low, span }) = self.take_check(index, i32::MAX) {
                    let (p, i) = (self.read(start), self.read(index));
                    return Mode::ElementAt([p, i, Number(low), Number(span), Number(q.wrapping_add(low))]);
                }
            }
            // One instruction makes a sum with a product in it, and a second is needed either way.
            if self.product(a).or(self.product(b)).is_none() {
                return Mode::Sum([self.read(a), self.read(b), Number(q)]);
            }
        }
        let guard = self
            .last_loud()
            .filter(|&check| self.f[check].op == Op::CheckNil && self.f[check].args[0] == base);
        match u8::try_from(q).is_ok() && guard.is_some_and(|check| self.take(check)) {
            true => Mode::Field([self.read(base), Number(q)]),
            false => Mode::Pointer([self.read(base), Number(q)]),
        }
    }

    /// `base` as a start, an index and the size of an element, if no check of an index comes just before.
    fn scaled(&self, base: Value) -> Option<(Value, Value, i32)> {
        let (a, b) =
            self.parts(base, Add::OPCODE).filter(|_| self.is_used_once(base)).unwrap_or((Value::ZERO, base));
        let (start, (index, size)) =
            [(a, b), (b, a)].into_iter().find_map(|(start, term)| Some((start, self.product(term)?)))?;
        let unchecked = [start, index].iter().all(|&value| self.check_of(value, i32::MAX).is_none());
        (unchecked && u16::try_from(size).is_ok() && (start != Value::ZERO || self.in_loop))
            .then_some((start, index, size))
    }

    pub fn load(&mut self, value: Value, place: Place, base: Value) {
        let (out, q) = (Some(value), Number(self.cell(place)));
        if place.variable == Some(VariableId::CONSTANTS) {
            let among_words = place.offset.abs_diff(WORDS) < place.offset.abs_diff(BYTES);
            let (opcode, i) = (
                if among_words { slot::LoadTable::OPCODE } else { slot::LoadString::OPCODE },
                self.read(base),
            );
            return self.emit(opcode, out, &[i, q]);
        }
        if let Some((start, index, size)) = self.scaled(base) {
            let inputs = [self.read(start), self.read(index), Number(size), q];
            return self.emit(slot::LoadScaled::OPCODE, out, &inputs);
        }
        match self.mode(place, base) {
            Mode::Slot(slot) => self.emit(slot::Move::OPCODE, out, &[Operand::Slot(slot)]),
            Mode::Global(inputs) => self.emit(slot::LoadGlobal::OPCODE, out, &inputs),
            Mode::Frame(inputs) => self.emit(slot::LoadFrame::OPCODE, out, &inputs),
            Mode::Pointer(inputs) => self.emit(slot::Load::OPCODE, out, &inputs),
            Mode::Field(inputs) => self.emit(slot::LoadField::OPCODE, out, &inputs),
            Mode::Sum(inputs) => self.emit(slot::LoadSum::OPCODE, out, &inputs),
            Mode::Element(inputs) => self.emit(slot::LoadElement::OPCODE, out, &inputs),
            Mode::ElementAt(inputs) => self.emit(slot::LoadElementAt::OPCODE, out, &inputs),
        }
    }

    pub fn load_byte(&mut self, value: Value, place: Place, base: Value) {
        let among_bytes = place.variable == Some(VariableId::CONSTANTS) && !place.in_bytes;
        let inputs = [self.read(base), Number(self.cell(place))];
        self.emit(
            if among_bytes { slot::LoadString::OPCODE } else { slot::LoadByte::OPCODE },
            Some(value),
            &inputs,
        )
    }

    pub fn store_byte(&mut self, place: Place, base: Value, value: Value) {
        let inputs = [self.read(base), Number(self.cell(place)), self.read(value)];
        self.emit(slot::StoreByte::OPCODE, None, &inputs)
    }

    /// Does `place := place + amount` in one step, if that is what storing `sum` comes to.
    fn add_in_place(&mut self, place: Place, base: Value, sum: Value) -> Option<()> {
        let (Op::Binary(Add::OPCODE, Integer), &[old, amount]) = (self.f[sum].op, &self.f[sum].args[..])
        else {
            return None;
        };
        let is_same_cell = self.f[old].op == Op::Load(place) && self.f[old].args[0] == base;
        let (q, small) = (self.cell(place), self.constant(amount).filter(|&n| i8::try_from(n).is_ok()));
        let reachable = if base == Value::ZERO { small.is_some() } else { !self.f.is_own_frame(base) };
        let fits = is_same_cell && reachable && self.slot_at(place, base).is_none() && self.is_used_once(old);
        (fits && self.is_unused_but_for(sum, None) && self.take_both(sum, old)).then_some(())?;
        let (opcode, inputs) = match small {
            Some(number) if base == Value::ZERO => (slot::AddGlobal::OPCODE, vec![Number(q), Number(number)]),
            Some(number) => (slot::AddAtImm::OPCODE, vec![self.read(base), Number(q), Number(number)]),
            None => (slot::AddAt::OPCODE, vec![self.read(base), Number(q), self.read(amount)]),
        };
        self.emit(opcode, Some(sum), &inputs);
        Some(())
    }

    pub fn store(&mut self, place: Place, base: Value, value: Value) {
        if self.add_in_place(place, base, value).is_some() {
            return;
        }
        let (mode, small) =
            (self.mode(place, base), self.constant(value).filter(|&number| i8::try_from(number).is_ok()));
        let (opcode, inputs, number) = match (&mode, small) {
            (&Mode::Slot(slot), _) => {
                let source = self.source(value);
                let opcode = if let Number(_) = source { slot::Set::OPCODE } else { slot::Move::OPCODE };
                return self.emit_to(Action::Slot(opcode), Some(Operand::Slot(slot)), &[source]);
            }
            (Mode::Pointer(inputs), Some(_)) => (slot::StoreImm::OPCODE, &inputs[..], small),
            (Mode::Element(inputs), Some(_)) => (slot::StoreElementImm::OPCODE, &inputs[..], small),
            (Mode::Global(inputs), _) => (slot::StoreGlobal::OPCODE, &inputs[..], None),
            (Mode::Frame(inputs), _) => (slot::StoreFrame::OPCODE, &inputs[..], None),
            (Mode::Pointer(inputs), _) => (slot::Store::OPCODE, &inputs[..], None),
            (Mode::Field(inputs), _) => (slot::StoreField::OPCODE, &inputs[..], None),
            (Mode::Sum(inputs), _) => (slot::StoreSum::OPCODE, &inputs[..], None),
            (Mode::Element(inputs), _) => (slot::StoreElement::OPCODE, &inputs[..], None),
            (Mode::ElementAt(inputs), _) => (slot::StoreElementAt::OPCODE, &inputs[..], None),
        };
        let stored = number.map_or_else(|| self.read(value), Number);
        self.emit(opcode, None, &[inputs, &[stored]].concat());
    }
}
