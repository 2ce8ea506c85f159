//! The encodings of the Thumb-2 instructions that are used, from the Armv7-M Architecture Reference Manual.
//!
//! An instruction of 32 bits has its first halfword on top. Distances are in halfwords, from the instruction itself.

pub type Op = u32;
/// A word, as most small things here are, since a byte would have to be widened at each use.
pub type Reg = u32;

pub const SP: Reg = 13;
pub const LR: Reg = 14;
pub const PC: Reg = 15;

/// A condition. Its lowest bit turns it round.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Cond(pub(super) u8);

impl Cond {
    pub const EQ: Self = Self(0);
    pub const NE: Self = Self(1);
    pub const HS: Self = Self(2);
    pub const LO: Self = Self(3);
    pub const MI: Self = Self(4);
    pub const PL: Self = Self(5);
    pub const VS: Self = Self(6);
    pub const HI: Self = Self(8);
    pub const LS: Self = Self(9);
    pub const LT: Self = Self(11);
    pub const GT: Self = Self(12);
    pub const LE: Self = Self(13);
    pub const ALWAYS: Self = Self(14);

    pub const fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// An operation on data.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Alu {
    And = 0,
    Bic = 1,
    Orr = 2,
    Orn = 3,
    Eor = 4,
    Add = 8,
    Adc = 10,
    Sbc = 11,
    Sub = 13,
    Rsb = 14,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Shift {
    Lsl,
    Lsr,
    Asr,
}

/// A load or a store.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Access {
    Strb = 0,
    Ldrb = 0x10,
    Str = 0x40,
    Ldr = 0x50,
}

impl Access {
    /// The shift that makes bytes of what it moves.
    pub const fn shift(self) -> u32 {
        self as u32 >> 5
    }
}

/// An operation on the product or the quotient of two registers.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Product {
    Mul = 0xfb00_0000,
    Mls = 0xfb00_0010,
    Smull = 0xfb80_0000,
    Umull = 0xfba0_0000,
    Sdiv = 0xfb90_00f0,
    Udiv = 0xfbb0_00f0,
}

// These make s2 from s0 and s1, and from s2 itself.
pub const VADD: Op = 0xee30_1a20;
pub const VSUB: Op = 0xee30_1a60;
pub const VMUL: Op = 0xee20_1a20;
pub const VDIV: Op = 0xee80_1a20;
pub const VMLA: Op = 0xee00_1a20;
pub const VMLS: Op = 0xee00_1a60;
pub const VCVT: Op = 0xeeb8_1ac1;
pub const VCMP: Op = 0xeeb4_0a60;
pub const VMRS: Op = 0xeef1_fa10;

pub const NOP: Op = 0xbf00;
/// `tbh [pc, r0, lsl #1]`.
pub const TBH: Op = 0xe8df_f010;

const fn wide(op: Op, n: Reg, t: Reg, d: Reg, m: Reg) -> Op {
    op | n << 16 | t << 12 | d << 8 | m
}

const fn narrow(op: Op, third: Op, second: Reg, first: Reg) -> Op {
    op | third << 6 | second << 3 | first
}

/// An instruction with twelve bits of a constant, which lie in three fields.
#[inline(never)]
const fn with_bits(op: Op, d: Reg, n: Reg, bits: u32) -> Op {
    wide(op, n, 0, d, 0) | (bits & 0x800) << 15 | (bits & 0x700) << 4 | bits & 0xff
}

/// The twelve bits that stand for a constant, if any do.
const fn modified(value: u32) -> Option<u32> {
    let (low, zeros) = (value & 0xff, value.leading_zeros());
    if value == low {
        Some(value)
    } else if value == low * 0x0101_0101 {
        Some(0x300 | low)
    } else if value.trailing_zeros() + zeros >= 24 {
        Some((zeros + 8) << 7 | value.rotate_left(zeros + 8) & 0x7f)
    } else {
        None
    }
}

/// `d := n op value`, if there is such an instruction. With PC for `d` it only sets the flags, and for `n` it moves.
#[inline(never)]
pub const fn immediate(op: Alu, sets_flags: bool, d: Reg, n: Reg, value: u32) -> Option<Op> {
    let subtracts = matches!(op, Alu::Sub);
    if sets_flags && value < 256 {
        if (subtracts || matches!(op, Alu::Add)) && d | n < 8 && (d == n || value < 8) {
            return Some(match d == n {
                true => 0x3000 | (subtracts as Op) << 11 | d << 8 | value,
                false => narrow(0x1c00 | (subtracts as Op) << 9, value, n, d),
            });
        } else if subtracts && d == PC && n < 8 {
            return Some(0x2800 | n << 8 | value);
        } else if matches!(op, Alu::Orr) && n == PC && d < 8 {
            return Some(move_byte(d, value));
        }
    }
    match modified(value) {
        Some(bits) => Some(with_bits(0xf000_0000 | (op as Op) << 21 | (sets_flags as Op) << 20, d, n, bits)),
        None => None,
    }
}

/// `d := n op (m shifted)`. A shift to the right is by 1 to 31.
#[inline(always)] // Each use knows the operation or the shift, and keeps little of it.
pub const fn shifted(op: Alu, sets_flags: bool, d: Reg, n: Reg, m: Reg, (shift, by): (Shift, u32)) -> Op {
    let subtracts = matches!(op, Alu::Sub);
    if sets_flags {
        if by == 0 && (subtracts || matches!(op, Alu::Add)) && d | n | m < 8 {
            return narrow(0x1800 | (subtracts as Op) << 9, m, n, d);
        } else if by == 0 && subtracts && d == PC {
            return compare(n, m);
        } else if matches!(op, Alu::Orr) && n == PC && d | m < 8 {
            return narrow((shift as Op) << 11, by, m, d);
        }
    }
    let op = 0xea00_0000 | (op as Op) << 21 | (sets_flags as Op) << 20;
    wide(op, n, by >> 2, d, m) | (by & 3) << 6 | (shift as Op) << 4
}

/// `d := n op m`.
pub const fn register(op: Alu, sets_flags: bool, d: Reg, n: Reg, m: Reg) -> Op {
    shifted(op, sets_flags, d, n, m, (Shift::Lsl, 0))
}

#[inline(always)]
pub const fn compare(n: Reg, m: Reg) -> Op {
    if n | m < 8 { narrow(0x4280, 0, m, n) } else { high(0x4500, n, m) }
}

const fn high(op: Op, d: Reg, m: Reg) -> Op {
    narrow(op | (d & 8) << 4, 0, m, d & 7)
}

/// It keeps the flags.
pub const fn mov(d: Reg, m: Reg) -> Op {
    high(0x4600, d, m)
}

/// `movs`, to one of the first eight registers.
pub const fn move_byte(d: Reg, value: u32) -> Op {
    0x2000 | d << 8 | value
}

/// `addw` or `subw`, of less than 4096.
pub const fn add_wide(subtracts: bool, d: Reg, n: Reg, value: u32) -> Op {
    with_bits(0xf200_0000 | if subtracts { 0xa0_0000 } else { 0 }, d, n, value)
}

/// `movw` or `movt`.
pub const fn move_half(is_top: bool, d: Reg, half: u16) -> Op {
    with_bits(0xf240_0000 | (is_top as Op) << 23, d, (half >> 12) as Reg, half as u32)
}

/// `d := n` shifted by the lowest byte of `m`.
pub const fn shift_by(shift: Shift, d: Reg, n: Reg, m: Reg) -> Op {
    wide(0xfa00_0000 | (shift as Op) << 21, n, PC, d, m)
}

/// `third` is the low half of a long product, what `mls` subtracts from, and otherwise PC.
pub const fn product(op: Product, third: Reg, d: Reg, n: Reg, m: Reg) -> Op {
    wide(op as Op, n, third, d, m)
}

/// At `n + offset`, which is less than 4096, and for a word a multiple of 4.
#[inline(never)]
pub const fn at_offset(access: Access, t: Reg, n: Reg, offset: u32) -> Op {
    let (is_word, load) = (access as Op & 0x40 != 0, (access as Op & 0x10) << 7);
    if is_word && t | n < 8 && offset < 128 {
        return narrow(0x6000 | load, offset / 4, n, t);
    }
    wide(0xf880_0000 | (access as Op) << 16, n, t, 0, 0) | offset
}

/// At `n + (m << by)`.
pub const fn at_index(access: Access, t: Reg, n: Reg, m: Reg, by: u32) -> Op {
    wide(0xf800_0000 | (access as Op) << 16, n, t, 0, m) | by << 4
}

/// At `n`, which then moves on by `step`.
pub const fn advancing(access: Access, t: Reg, n: Reg, step: u32) -> Op {
    wide(0xf800_0000 | (access as Op) << 16, n, t, 0xb, step)
}

/// Loads the word that lies so many bytes before the aligned PC.
pub const fn literal(t: Reg, back: u32) -> Op {
    wide(0xf85f_0000, 0, t, 0, 0) | back
}

/// It reaches 128 halfwords, and 1024 without a condition.
pub const fn short_branch(cond: Cond, distance: i32) -> Op {
    let offset = (distance - 2) as Op;
    if cond.0 == Cond::ALWAYS.0 {
        0xe000 | offset & 0x7ff
    } else {
        0xd000 | (cond.0 as Op) << 8 | offset & 0xff
    }
}

/// A short branch forward that goes so many halfwords further.
pub const fn lengthened(branch: u16, halfwords: usize) -> u16 {
    branch + halfwords as u16
}

/// It reaches 2¹⁹ halfwords.
#[inline(never)]
pub const fn branch(cond: Cond, distance: i32) -> Op {
    let offset = (distance - 2) as Op;
    let common = 0xf000_8000 | (offset >> 31) << 26 | offset & 0x7ff;
    if cond.0 == Cond::ALWAYS.0 {
        return common | 0x3800 | (offset >> 11 & 0x3ff) << 16;
    }
    common
        | (cond.0 as Op) << 22
        | (offset >> 11 & 0x3f) << 16
        | (offset >> 17 & 1) << 13
        | (offset >> 18 & 1) << 11
}

/// `bl`.
pub const fn call(distance: i32) -> Op {
    branch(Cond::ALWAYS, distance) | 0x4000
}

/// `bx` or `blx`.
pub const fn exchange(links: bool, m: Reg) -> Op {
    narrow(0x4700 | (links as Op) << 7, 0, m, 0)
}

/// `it`, or with `otherwise` `ite`.
pub const fn if_then(cond: Cond, otherwise: bool) -> Op {
    0xbf00 | (cond.0 << 4 | if otherwise { (cond.not().0 & 1) << 3 | 4 } else { 8 }) as Op
}

/// Two or more registers, by their bits.
pub const fn push(registers: u16) -> Op {
    if registers < 256 { 0xb400 | registers as Op } else { 0xe92d_0000 | registers as Op }
}

pub const fn pop(registers: u16) -> Op {
    if registers < 256 { 0xbc00 | registers as Op } else { 0xe8bd_0000 | registers as Op }
}

/// `vmov s0, s1, first, second`.
pub const fn to_fpu(first: Reg, second: Reg) -> Op {
    wide(0xec40_0a10, second, first, 0, 0)
}

/// `vmov s2, t`, or the other way.
pub const fn move_s2(is_read: bool, t: Reg) -> Op {
    wide(0xee01_0a10 | (is_read as Op) << 20, 0, t, 0, 0)
}
