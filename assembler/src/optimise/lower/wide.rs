//! Picks the instructions on 64-bit values.

use pmachine_core::isa::wide::{EQUAL, GREATER, LESS, UNORDERED};
use pmachine_core::isa::{slot, stack::*};

use super::Operand::{self, Number};
use super::select::Selector;
use crate::optimise::ir::{Op, Value};
use crate::pcode::Numeric::{self, Double, Integer, Long};

impl Selector<'_> {
    /// The values that the step for an [`Op::Wide`] gives its halves to.
    pub fn halves(&mut self, whole: Value) -> [Value; 2] {
        if !self.halves.contains_key(&whole) {
            let halves = [self.new_value(), self.new_value()];
            self.halves.insert(whole, halves);
        }
        self.halves[&whole]
    }

    /// The operands of the product that two halves are, if the step at hand can do it instead.
    fn absorb_wide_product(&mut self, ty: Numeric, term: &[Value]) -> Option<Vec<Value>> {
        let (low, high) = (&self.f[term[0]], &self.f[term[1]]);
        ((low.op, high.op) == (Op::Half(0), Op::Half(1)) && low.args == high.args).then_some(())?;
        let product = low.args[0];
        let (op, args) = (self.f[product].op, &self.f[product].args);
        (op == Op::Wide(Mul::OPCODE, ty, ty)).then_some(())?;
        let factors = if ty == Double { args.to_vec() } else { self.narrow_both(args)?.to_vec() };
        let is_alone = term.iter().all(|&half| self.is_used_once(half)) && self.is_used_only(product, 2);
        (is_alone && self.take(product)).then_some(factors)
    }

    fn narrow_both(&self, args: &[Value]) -> Option<[Value; 2]> {
        Some([self.f.narrow(args[0], args[1])?, self.f.narrow(args[2], args[3])?])
    }

    /// A sum with a product or a 32-bit integer in it: the opcode, the slots, and whether that term came first.
    fn fused_sum(&mut self, ty: Numeric, args: &[Value]) -> Option<(u8, Vec<Value>, bool)> {
        let (x, y) = args.split_at(2);
        let orders = [(x, y, false), (y, x, true)];
        let opcode = if ty == Double { slot::MulAddDouble::OPCODE } else { slot::MulAddLong::OPCODE };
        let with_product = orders.into_iter().find_map(|(other, term, is_first)| {
            Some((opcode, [other, &self.absorb_wide_product(ty, term)?].concat(), is_first))
        });
        with_product.or_else(|| {
            orders.into_iter().filter(|_| ty == Long).find_map(|(other, term, is_first)| {
                let narrow = self.f.narrow(term[0], term[1])?;
                Some((slot::AddLongNarrow::OPCODE, [other, &[narrow]].concat(), is_first))
            })
        })
    }

    pub fn wide(&mut self, value: Value, opcode: u8, ty: Numeric, to: Numeric, args: &[Value]) {
        let [low, high] = if to.cells() == 1 { [value, self.new_value()] } else { self.halves(value) };
        let (operation, letters) = (i32::from(opcode), [ty as i32, to as i32]);
        let plain = |opcode| (opcode, args.to_vec(), vec![]);
        let (opcode, slots, numbers) = match (opcode, ty) {
            (Conv::OPCODE, Integer) if to == Long => {
                return self.on_slots(slot::Sign::OPCODE, Some(high), args);
            }
            (Conv::OPCODE, Integer) if to == Double => plain(slot::FloatDouble::OPCODE),
            (Add::OPCODE, Long | Double) if let Some((opcode, slots, swapped)) = self.fused_sum(ty, args) => {
                (opcode, slots, vec![swapped.into()])
            }
            (Mul::OPCODE, Long) if let Some(factors) = self.narrow_both(args) => {
                (slot::MulNarrow::OPCODE, factors.to_vec(), vec![])
            }
            (Add::OPCODE, Long) => plain(slot::AddLong::OPCODE),
            (Sub::OPCODE, Long) => plain(slot::SubLong::OPCODE),
            (Mul::OPCODE, Long) => plain(slot::MulLong::OPCODE),
            (Add::OPCODE, Double) => plain(slot::AddDouble::OPCODE),
            (Sub::OPCODE, Double) => plain(slot::SubDouble::OPCODE),
            (Mul::OPCODE, Double) => plain(slot::MulDouble::OPCODE),
            (Div::OPCODE, Double) => plain(slot::DivDouble::OPCODE),
            (Div::OPCODE..=Emod::OPCODE, _) => {
                (slot::DivLong::OPCODE, args.to_vec(), vec![operation, letters[0]])
            }
            _ => {
                // The slots that the operation does not look at may be any.
                let slots = (0..4).map(|at| *args.get(at).unwrap_or(&args[0])).collect();
                (slot::Wide::OPCODE, slots, vec![operation, letters[0], letters[1]])
            }
        };
        let inputs: Vec<_> =
            slots.into_iter().map(|arg| self.read(arg)).chain(numbers.into_iter().map(Number)).collect();
        self.emit_pair(opcode, [low, high].map(Operand::Value), &inputs);
    }

    /// Ends a block with a comparison. Those of unsigned values are made signed by now, but for equality.
    pub fn wide_branch(&mut self, opcode: u8, ty: Numeric, args: &[Value]) {
        let orders = match opcode {
            Equ::OPCODE => EQUAL,
            Neq::OPCODE => LESS | GREATER | UNORDERED,
            Les::OPCODE => LESS,
            Leq::OPCODE => LESS | EQUAL,
            Grt::OPCODE => GREATER,
            _ => GREATER | EQUAL,
        };
        let inputs: Vec<_> = args.iter().map(|&arg| self.read(arg)).chain([Number(orders.into())]).collect();
        self.emit(if ty == Double { slot::IfDouble::OPCODE } else { slot::IfLong::OPCODE }, None, &inputs);
    }
}
