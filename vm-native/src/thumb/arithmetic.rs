//! The code for operations on values. Any of it may change the flags.

use pmachine_core::isa::wide;

use super::encode::{self, Alu, Cond, LR, PC, Product, Reg, Shift};
use super::{Emitter, SCRATCH, recipes};
use crate::checks::Check;
use crate::templates::Operation;

/// A register, or [`CONSTANT`].
pub type Operand = Reg;

/// The operand that stands for the number last given to [`Emitter::constant`].
pub const CONSTANT: Operand = 16;

/// What is made of two reals, or of three.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum RealOperation {
    Add = encode::VADD,
    Sub = encode::VSUB,
    Mul = encode::VMUL,
    Div = encode::VDIV,
    /// The product is rounded before it is added.
    MulAdd = encode::VMLA,
    MulSub = encode::VMLS,
}

/// The conditions that hold after a comparison.
pub struct Relation;

impl Relation {
    pub const EQUAL: Cond = Cond::EQ;
    pub const LESS: Cond = Cond::LT;
    pub const GREATER: Cond = Cond::GT;
    pub const BELOW: Cond = Cond::LO;
    pub const ABOVE: Cond = Cond::HI;
    pub const LESS_REAL: Cond = Cond::MI;
    pub const AT_MOST_REAL: Cond = Cond::LS;
}

impl Emitter {
    pub fn constant(&mut self, value: i32) -> Operand {
        self.constant = value;
        CONSTANT
    }

    /// `d := value`.
    #[inline(never)]
    pub fn set(&mut self, d: Reg, value: i32) {
        let value = value as u32;
        let short = encode::immediate(Alu::Orr, true, d, PC, value);
        if let Some(op) = short.or_else(|| encode::immediate(Alu::Orn, true, d, PC, !value)) {
            return self.put(op);
        }
        self.put(encode::move_half(false, d, value as u16));
        if value > 0xffff {
            self.put(encode::move_half(true, d, (value >> 16) as u16));
        }
    }

    #[inline(never)]
    pub(super) fn copy(&mut self, d: Reg, m: Reg) {
        if d != m {
            self.put(encode::mov(d, m));
        }
    }

    fn in_register(&mut self, operand: Operand) -> Reg {
        if operand != CONSTANT {
            return operand;
        }
        self.set(LR, self.constant);
        LR
    }

    /// `d := n op m`, setting the flags.
    #[inline(never)]
    pub(super) fn alu(&mut self, op: Alu, d: Reg, n: Reg, m: Operand) {
        if m == CONSTANT {
            let value = self.constant;
            // Adding a number and subtracting its negative set the same flags, but for 0 and the lowest.
            let (op, value) = match op {
                Alu::Add if value < 0 && value != i32::MIN => (Alu::Sub, -value),
                Alu::Sub if (-0xffff..0).contains(&value) => (Alu::Add, -value),
                Alu::And if value < 0 && d != PC => (Alu::Bic, !value),
                _ => (op, value),
            };
            if let Some(op) = encode::immediate(op, true, d, n, value as u32) {
                return self.put(op);
            }
        }
        let m = self.in_register(m);
        self.put(encode::register(op, true, d, n, m));
    }

    /// `d := n + value`, wrapping, or with [`CONSTANT`] for `n` the value alone.
    #[inline(never)]
    pub fn offset(&mut self, d: Reg, n: Reg, value: i32) {
        match value.unsigned_abs() {
            _ if n == CONSTANT => self.set(d, value),
            0 => self.copy(d, n),
            size @ 256..4096 => self.put(encode::add_wide(value < 0, d, n, size)),
            _ => {
                let value = self.constant(value);
                self.alu(Alu::Add, d, n, value);
            }
        }
    }

    #[inline(always)]
    pub(super) fn shifted(&mut self, op: Alu, d: Reg, n: Reg, m: Reg, shift: Shift, by: u32) {
        self.put(encode::shifted(op, true, d, n, m, (shift, by)));
    }

    #[inline(never)]
    fn shift_by(&mut self, shift: Shift, d: Reg, m: Reg, by: u32) {
        let by = by % 32;
        self.shifted(Alu::Orr, d, PC, m, if by == 0 { Shift::Lsl } else { shift }, by);
    }

    #[inline(never)]
    fn put_recipe(&mut self, recipe: u32, registers: &[Reg; 3]) {
        recipes::follow(recipe, registers).for_each(|op| self.put(op));
    }

    /// `d := n op m`. The result may take the register of either.
    #[inline(never)]
    pub fn operate(&mut self, op: Operation, d: Reg, n: Reg, m: Operand) {
        use Operation::*;
        let by = self.constant as u32;
        let alu = match op {
            Add | AddUnsigned | Plus => Some(Alu::Add),
            Sub | SubUnsigned | Minus => Some(Alu::Sub),
            And => Some(Alu::And),
            Or => Some(Alu::Orr),
            Xor => Some(Alu::Eor),
            _ => None,
        };
        let shift = match op {
            Sign if wide::ENABLED => Some((Shift::Asr, 31)),
            _ if m != CONSTANT => None,
            Shl => Some((Shift::Lsl, by)),
            Shr => Some((Shift::Lsr, by)),
            Times if by.is_power_of_two() => Some((Shift::Lsl, by.trailing_zeros())),
            _ => None,
        };
        if let Some(alu) = alu {
            self.alu(alu, d, n, m);
        } else if let Some((shift, by)) = shift {
            self.shift_by(shift, d, n, by);
        } else if op == DivPower {
            self.divide_by_power(d, n, by % 32);
        } else {
            self.follow_recipe(op, d, n, m);
        }
        let (check, failure) = recipes::CHECKS[op as usize];
        if failure != Cond::ALWAYS {
            self.check(check, failure);
        }
    }

    fn divide_by_power(&mut self, d: Reg, n: Reg, power: u32) {
        if power == 0 {
            return self.copy(d, n);
        }
        // A negative number is first moved up by one less than the divisor.
        self.shift_by(Shift::Asr, SCRATCH, n, 31);
        self.shifted(Alu::Add, d, n, SCRATCH, Shift::Lsr, 32 - power);
        self.shift_by(Shift::Asr, d, d, power);
    }

    fn follow_recipe(&mut self, op: Operation, d: Reg, n: Reg, second: Operand) {
        use Operation::*;
        let mut registers = [d, n, if op == Abs { n } else { self.in_register(second) }];
        let m = registers[2];
        if matches!(op, Div | Rem | Emod | DivUnsigned | RemUnsigned)
            && (second != CONSTANT || self.constant <= 0)
        {
            self.compare_with(m, 0);
            self.check(Check::Divisor, if op == Emod { Cond::LE } else { Cond::EQ });
            if op == Div {
                self.put_recipe(recipes::QUOTIENT_OVERFLOWS, &registers);
                self.check(Check::Divisor, Cond::EQ);
            }
        }
        // It alone reads an operand after it has written the result.
        if op == Emod && m == d {
            self.copy(LR, m);
            registers[2] = LR;
        }
        self.put_recipe(op as u32, &registers);
    }

    #[inline(never)]
    pub fn compare_with(&mut self, n: Reg, value: i32) {
        self.constant = value;
        self.compare(n, CONSTANT);
    }

    #[inline(never)]
    pub fn compare(&mut self, n: Reg, m: Operand) {
        self.alu(Alu::Sub, PC, n, m);
    }

    /// Compares `n and m` with 0.
    pub fn test(&mut self, n: Reg, m: Operand) {
        self.alu(Alu::And, PC, n, m);
    }

    /// `d :=` 1 if `cond` holds, or else 0.
    pub fn set_if(&mut self, d: Reg, cond: Cond) {
        self.put(encode::if_then(cond, true));
        self.set(d, 1);
        self.set(d, 0);
    }

    /// `d :=` the least of `n` and `most`, without signs.
    pub fn clamp(&mut self, d: Reg, n: Reg, most: i32) {
        self.copy(d, n);
        self.compare_with(d, most);
        let within = self.skip(Cond::LS);
        self.set(d, most);
        self.land(within);
    }

    /// `d := x op y`, or `z op x × y`. A product that is not finite makes a sum that is not.
    pub fn operate_on_reals(&mut self, op: RealOperation, d: Reg, [x, y]: [Reg; 2], z: Option<Reg>) {
        self.put(encode::to_fpu(x, y));
        if let Some(z) = z {
            self.put(encode::move_s2(false, z));
        }
        self.put(op as u32);
        self.put(encode::move_s2(true, d));
        self.shift_by(Shift::Lsl, SCRATCH, d, 1);
        self.compare_with(SCRATCH, 0xff << 24);
        self.check(Check::Finite, Cond::HS);
    }

    pub fn float(&mut self, d: Reg, n: Reg) {
        self.put(encode::move_s2(false, n));
        self.put(encode::VCVT);
        self.put(encode::move_s2(true, d));
    }

    pub fn compare_reals(&mut self, x: Reg, y: Reg) {
        self.put(encode::to_fpu(x, y));
        self.put(encode::VCMP);
        self.put(encode::VMRS);
    }

    /// `D := X ± Y`, each a low and a high half. No operand is in D.
    pub fn add_long(&mut self, subtracts: bool, d: [Reg; 2], x: [Reg; 2], y: [Reg; 2]) {
        self.alu(if subtracts { Alu::Sub } else { Alu::Add }, d[0], x[0], y[0]);
        self.alu(if subtracts { Alu::Sbc } else { Alu::Adc }, d[1], x[1], y[1]);
        self.check(Check::LongSum, Cond::VS);
    }

    pub fn multiply_narrow(&mut self, [low, high]: [Reg; 2], x: Reg, y: Reg) {
        self.put(encode::product(Product::Smull, low, high, x, y));
    }

    /// After it, only [`Relation::EQUAL`] can be asked, or else only [`Relation::LESS`].
    pub fn compare_long(&mut self, for_equality: bool, x: [Reg; 2], y: [Reg; 2]) {
        self.compare(x[0], y[0]);
        if for_equality {
            self.put(encode::if_then(Cond::EQ, false));
            self.compare(x[1], y[1]);
        } else {
            self.alu(Alu::Sbc, SCRATCH, x[1], y[1]);
        }
    }
}
