//! A symbolic stack-form instruction, made from the core's table.

use pmachine_core::isa::wide::{Numeric, Operation};
use pmachine_core::isa::{self, Info, Type};
use pmachine_core::{Features, TrapKind};

use super::{ImportId, Label};

/// What `cupi` calls. The machine does not care, but the optimiser must know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    /// The text does not say.
    Unknown,
    /// It returns with `retp`; written `p`.
    Procedure,
    /// It returns with `retf`; written `f`.
    Function,
}

/// The symbolic type of each kind of operand.
mod symbolic {
    pub use crate::pcode::{
        Callee as Results, ImportId as Import, Label as Target, Label as Labelled, Label as Message,
        TrapKind as Fault, Type as Any, Type as Unchecked, Type as Number, Type as Whole, Type as Bits,
        Type as AddressType, Type as RealType, Type as IntegerType,
    };
    pub use pmachine_core::isa::wide::{Numeric, Operation as WideOperation};
    pub use std::primitive::{
        i32 as Constant, i32 as Count, i32 as Int, u8 as Few, u16 as Level, u32 as Unsigned,
    };
}

/// An operand as a plain number, for code that is driven by the table.
trait Operand {
    fn to_number(self) -> i32;
    fn from_number(number: i32) -> Self;
}

macro_rules! operands {
    ($($type:ty: |$value:ident| $to:expr, |$number:ident| $from:expr;)*) => {$(
        impl Operand for $type {
            fn to_number(self) -> i32 { let $value = self; $to }
            fn from_number($number: i32) -> Self { $from }
        }
    )*};
}

operands! {
    i32: |x| x, |n| n;
    u32: |x| x as i32, |n| n as u32;
    u16: |x| x.into(), |n| n as u16;
    u8: |x| x.into(), |n| n as u8;
    Type: |x| x as i32, |n| Type::from_byte(n as u8);
    Numeric: |x| x as i32, |n| Numeric::from_byte(n as u8);
    Operation: |x| x as i32, |n| Operation::from_byte(n as u8).unwrap_or(Operation::Add);
    TrapKind: |x| x as i32, |n| TrapKind::from_byte(n as u8);
    Label: |x| x.0 as i32, |n| Label(n as u32);
    ImportId: |x| x.0 as i32, |n| ImportId(n as u32);
    Callee: |x| x as i32, |n| match n { 1 => Callee::Procedure, 2 => Callee::Function, _ => Callee::Unknown };
}

/// No stack-form instruction is written with more operands.
pub(crate) type Operands = [i32; 3];

macro_rules! declare {
    ($($opcode:literal $name:ident $mnemonic:literal ($($operand:ident: $kind:ident),*)
        [$($derived:tt)*] $effect:literal $meaning:literal;)*) => {
        /// A stack-form instruction with the operands that it is written with. One with none is
        /// spelt `Stp()`. The constant of `Ldc` is the cell's bits, also for a real.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Instruction {
            $(#[doc = concat!("`", $mnemonic, $(" ", stringify!($operand),)* "`: ", $effect)]
            $name($(symbolic::$kind),*),)*
        }

        impl Instruction {
            /// The opcode, and the operands as numbers.
            pub(crate) fn parts(self) -> (u8, Operands) {
                match self {
                    $(Self::$name($($operand),*) => ($opcode, padded(&[$($operand.to_number()),*])),)*
                }
            }

            /// The reverse of [`Self::parts`].
            pub(crate) fn from_parts(opcode: u8, operands: &[i32]) -> Option<Self> {
                match (opcode, operands) {
                    $(($opcode, &[$($operand,)* ..]) => Some(Self::$name($(Operand::from_number($operand)),*)),)*
                    _ => None,
                }
            }
        }
    };
}

pmachine_core::stack_instructions!(declare);

fn padded(operands: &[i32]) -> Operands {
    std::array::from_fn(|at| operands.get(at).copied().unwrap_or(0))
}

impl Instruction {
    /// Its row in the table.
    pub fn info(self) -> &'static Info {
        isa::info(self.parts().0).expect("the variants are made from the table")
    }

    /// Whether it may jump to a label of its own procedure.
    pub(crate) fn jumps(self) -> bool {
        matches!(self, Self::Ujp(_) | Self::Fjp(_) | Self::Ixj(_))
    }

    /// Whether it is one of those for packed bytes.
    pub fn is_on_bytes(self) -> bool {
        (isa::stack::Ixb::OPCODE..=isa::stack::Outb::OPCODE).contains(&self.parts().0)
    }

    /// Whether it is one of those for 64-bit values.
    pub fn is_wide(self) -> bool {
        isa::is_wide(self.parts().0)
    }

    /// Whether it is one of those for tasks.
    pub fn is_for_tasks(self) -> bool {
        isa::is_for_tasks(self.parts().0)
    }

    /// Whether its type letters suit it, if it is one of those for 64-bit values.
    pub(crate) fn is_well_typed(self) -> bool {
        match self {
            Self::LdcWide(ty, ..) => ty.cells() == 2,
            Self::ConvWide(from, to) => from.cells().max(to.cells()) == 2,
            Self::Wide(operation, ty) => operation.takes(ty),
            _ => true,
        }
    }

    /// The bits of the features that it needs. Merely moving a real needs none.
    pub fn features(self) -> u16 {
        use Instruction::*;
        use Type::Real;
        let of = |ty| match ty {
            Numeric::Real => Features::REAL.bits(),
            Numeric::Double => Features::DOUBLE.bits(),
            Numeric::Long | Numeric::Quad | Numeric::Modular => Features::INT64.bits(),
            Numeric::Integer | Numeric::Unsigned | Numeric::Wrapping => 0,
        };
        match self {
            Sqrt() | Sin() | Cos() | Atan() | Exp() | Ln() => Features::REAL.bits() | Features::MATH.bits(),
            Add(Real)
            | Sub(Real)
            | Mul(Real)
            | Div(Real)
            | Neg(Real)
            | Abs(Real)
            | Inc(Real, _)
            | Dec(Real, _)
            | Equ(Real)
            | Neq(Real)
            | Les(Real)
            | Leq(Real)
            | Grt(Real)
            | Geq(Real)
            | Conv(Real, _)
            | Conv(_, Real)
            | Round()
            | Out(Real)
            | OutFixed(..) => Features::REAL.bits(),
            Wide(operation, ty)
                if (Operation::Sqrt as u8..=Operation::Ln as u8).contains(&(operation as u8)) =>
            {
                of(ty) | Features::MATH.bits()
            }
            Yield() | Await() | Halt() => Features::TASKS.bits(),
            Wide(_, ty) | LdcWide(ty, ..) => of(ty),
            ConvWide(from, to) => of(from) | of(to),
            _ => 0,
        }
    }

    /// The label that it names, if any.
    pub fn label(self) -> Option<Label> {
        use Instruction::*;
        match self {
            Ujp(label)
            | Fjp(label)
            | Ixj(label)
            | Cup(_, label)
            | LdcLabel(_, label)
            | Raise(_, _, label) => Some(label),
            _ => None,
        }
    }
}
