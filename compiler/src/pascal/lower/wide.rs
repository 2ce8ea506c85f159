//! Numbers of two cells: `int64`, `qword` and `double`.

use pmachine_assembler::pcode::{Instruction, Numeric, Operation, TrapKind, Type as Letter};

use super::Lowerer;
use super::build::{after, apply, both, compare, integer, load, node, not, taken_as, trap, when};
use crate::pascal::low::Operation::{Apply, Push};
use crate::pascal::low::{Expr, ExprKind, Place, Step};
use crate::pascal::terms::{Operator, Relation};
use crate::pascal::typed::{Arithmetic, RealFunction, Unary};
use crate::pascal::types::{BOOLEAN, CARDINAL, DOUBLE, INT64, INTEGER, Longs, QWORD, REAL, Range, TypeId};

pub fn wide(ty: TypeId, bits: i64) -> Expr {
    let value = if ty == QWORD { (bits as u64).into() } else { bits.into() };
    node(ExprKind::Wide(bits), ty).known(Range::of_longs(Longs(value, value)))
}

fn operation(operator: Operator) -> Operation {
    match operator {
        Operator::Add => Operation::Add,
        Operator::Subtract => Operation::Sub,
        Operator::Multiply => Operation::Mul,
        Operator::Mod => Operation::Emod,
        Operator::And => Operation::And,
        Operator::Or => Operation::Or,
        Operator::Xor => Operation::Xor,
        Operator::ShiftLeft => Operation::Shl,
        Operator::ShiftRight => Operation::Shr,
        Operator::Compare(Relation::Equal) => Operation::Equ,
        Operator::Compare(Relation::NotEqual) => Operation::Neq,
        Operator::Compare(Relation::Less) => Operation::Les,
        Operator::Compare(Relation::LessEqual) => Operation::Leq,
        Operator::Compare(Relation::Greater) => Operation::Grt,
        Operator::Compare(Relation::GreaterEqual) => Operation::Geq,
        _ => Operation::Div,
    }
}

impl Lowerer<'_> {
    pub(super) fn wide_letter(&self, ty: TypeId) -> Option<Numeric> {
        self.types.is_wide(ty).then(|| self.numeric(ty))
    }

    fn numeric(&self, ty: TypeId) -> Numeric {
        match self.types.host(ty) {
            INT64 => Numeric::Long,
            QWORD => Numeric::Quad,
            DOUBLE => Numeric::Double,
            REAL => Numeric::Real,
            CARDINAL => Numeric::Unsigned,
            _ => Numeric::Integer,
        }
    }

    /// A number as one of another type, where either is wide. It traps if it does not fit.
    pub(super) fn resized(&self, value: Expr, ty: TypeId) -> Expr {
        let from = match self.numeric(value.ty) {
            Numeric::Integer | Numeric::Unsigned if value.range.is_unsigned() => Numeric::Unsigned,
            Numeric::Unsigned => Numeric::Integer,
            from => from,
        };
        let (to, range) = (self.numeric(ty), value.range.within(self.types.range(ty)));
        let is_same = matches!((from, to), (Numeric::Long, Numeric::Quad) if value.range.0 >= 0)
            || matches!((from, to), (Numeric::Quad, Numeric::Long) if value.range.1 < Range::LONG.1);
        match value.as_ordinal() {
            _ if from == to || is_same => value.typed(ty),
            Some(constant) if self.types.is_long(ty) && self.types.longs(ty).has(constant.into()) => {
                wide(ty, constant)
            }
            _ if self.types.is_real(value.ty) => {
                apply([value], Instruction::ConvWide(from, to), ty).known(self.types.range(ty))
            }
            _ => apply([value], Instruction::ConvWide(from, to), ty).known(range),
        }
    }

    /// The same bits as another type. A long keeps its low half, and an integer is extended by its sign.
    pub(super) fn reinterpreted(&mut self, value: Expr, ty: TypeId) -> Expr {
        match (self.types.is_wide(value.ty), self.types.is_wide(ty)) {
            (true, false) => self.half(value, 0).typed(ty),
            (false, true) => self.resized(value, INT64).typed(ty),
            _ if self.types.is_real(value.ty) == self.types.is_real(ty) => value.typed(ty),
            _ => taken_as([value], ty),
        }
    }

    /// The first or the second cell of a wide value.
    pub(super) fn half(&self, value: Expr, which: u32) -> Expr {
        match value.kind {
            ExprKind::Wide(bits) => integer((bits >> (32 * which)) as i32),
            ExprKind::Load(place) if let Some((variable, cell)) = place.as_cell() => {
                load(Place::cell(variable, cell + which), INTEGER)
            }
            ExprKind::Load(place) => load(place.then(Step::Field(which)), INTEGER),
            kind => {
                let drop = if which == 0 { Instruction::Pop } else { Instruction::Sli };
                let operations = [Push(Expr { kind, ..value }), Apply(drop(Letter::Integer), 2)];
                node(ExprKind::Operations(operations.into()), INTEGER)
            }
        }
    }

    /// A number that is assignment-compatible with a wide type, as one of that type.
    pub(super) fn wide_value(&mut self, value: Expr, ty: TypeId) -> Expr {
        let host = self.types.host(ty);
        let is_within = ty == host || value.ty == ty;
        let value = match value.is_bits && host != DOUBLE {
            true => self.reinterpreted(value, host),
            false => self.resized(value, host),
        };
        if is_within {
            return Expr { is_bits: false, ..value }.typed(ty);
        }
        let (Longs(low, high), mut before) = (self.types.longs(ty), Vec::new());
        let value = self.reusable(value, &mut before);
        let fits = self.lies_between(&value, Longs(low, high));
        let message = format!("value out of range: the number is not in {low}..{high}");
        before.push(when(not(fits), trap(TrapKind::OutOfRange, message, Vec::new())));
        after(before, value.typed(ty))
    }

    /// `value` is long, and can be evaluated twice.
    pub(super) fn lies_between(&mut self, value: &Expr, Longs(low, high): Longs) -> Expr {
        let ty = self.types.host(value.ty);
        let mut is =
            |relation, bound: i128| self.compare_wide(value.clone(), relation, wide(ty, bound as i64));
        if low == high {
            is(Relation::Equal, low)
        } else {
            both(is(Relation::GreaterEqual, low), is(Relation::LessEqual, high))
        }
    }

    pub(super) fn long_arithmetic(
        &mut self,
        left: Expr,
        operator: Operator,
        how: Arithmetic,
        right: Expr,
    ) -> Expr {
        let (operands, letter) = match how {
            Arithmetic::Wrapping => ([left, right].map(|it| self.reinterpreted(it, INT64)), Numeric::Modular),
            Arithmetic::Signed => ([left, right].map(|it| self.wide_value(it, INT64)), Numeric::Long),
            Arithmetic::Unsigned => ([left, right].map(|it| self.wide_value(it, QWORD)), Numeric::Quad),
            // Turning over the top bit of both operands keeps their difference, and makes them signed.
            Arithmetic::Difference => {
                let turned =
                    |operand| self.wide_operation(operand, Operator::Xor, wide(INT64, i64::MIN), INT64);
                ([left, right].map(turned), Numeric::Long)
            }
            Arithmetic::Mixed { is_left_signed } => {
                let (name, types) = match operator {
                    Operator::Add if is_left_signed => ("add_to_signed_long", [INT64, QWORD]),
                    Operator::Add => ("add_signed_long", [QWORD, INT64]),
                    _ => ("subtract_signed_long", [QWORD, INT64]),
                };
                let operands = [self.wide_value(left, types[0]), self.wide_value(right, types[1])];
                return self.library_function(name, operands);
            }
        };
        apply(operands, Instruction::Wide(operation(operator), letter), INT64)
    }

    /// Arithmetic on doubles, or an operation on the bits of longs.
    pub(super) fn wide_operation(&mut self, left: Expr, operator: Operator, right: Expr, ty: TypeId) -> Expr {
        let is_shift = matches!(operator, Operator::ShiftLeft | Operator::ShiftRight);
        let (left, right) =
            (self.reinterpreted(left, ty), if is_shift { right } else { self.reinterpreted(right, ty) });
        apply([left, right], Instruction::Wide(operation(operator), self.numeric(ty)), ty)
    }

    /// Of two doubles, or of two integers of which one is long.
    pub(super) fn compare_wide(&mut self, left: Expr, relation: Relation, right: Expr) -> Expr {
        let hosts = [left.ty, right.ty].map(|ty| self.types.host(ty));
        let ty = [DOUBLE, QWORD].into_iter().find(|ty| hosts.contains(ty)).unwrap_or(INT64);
        let is_signed = [(&left, hosts[0]), (&right, hosts[1])]
            .map(|(value, host)| ty == QWORD && host != QWORD && value.range.0 < 0);
        let operands = [left, right].map(|value| self.reinterpreted(value, ty));
        match is_signed {
            [false, false] => apply(
                operands,
                Instruction::Wide(operation(Operator::Compare(relation)), self.numeric(ty)),
                BOOLEAN,
            ),
            [is_left, _] => {
                let name = if is_left { "compare_to_unsigned_long" } else { "compare_signed_long" };
                compare(self.library_function(name, operands), relation, integer(0), Letter::Integer)
            }
        }
    }

    /// An operation whose operand or whose result, of type `ty`, is wide.
    pub(super) fn wide_unary(&mut self, unary: Unary, value: Expr, ty: TypeId) -> Expr {
        let (operation, letter) = match unary {
            Unary::Trunc => return self.resized(value, ty),
            Unary::Round if value.ty == REAL => return self.library_function("round_to_long", [value]),
            Unary::Round if ty == INTEGER => return self.library_function("round_double", [value]),
            Unary::Round => return apply([value], Instruction::Wide(Operation::Round, Numeric::Double), ty),
            Unary::Negate { wraps: true } => (Operation::Neg, Numeric::Modular),
            Unary::Negate { .. } => (Operation::Neg, self.numeric(ty)),
            Unary::Abs => (Operation::Abs, self.numeric(ty)),
            Unary::Real(function) => (real_operation(function), Numeric::Double),
            _ => (Operation::Not, self.numeric(ty)),
        };
        let value = if letter == Numeric::Modular {
            self.reinterpreted(value, ty)
        } else {
            self.wide_value(value, ty)
        };
        apply([value], Instruction::Wide(operation, letter), ty)
    }
}

fn real_operation(function: RealFunction) -> Operation {
    match function {
        RealFunction::Sin => Operation::Sin,
        RealFunction::Cos => Operation::Cos,
        RealFunction::Exp => Operation::Exp,
        RealFunction::Ln => Operation::Ln,
        RealFunction::Sqrt => Operation::Sqrt,
        RealFunction::Arctan => Operation::Atan,
    }
}
