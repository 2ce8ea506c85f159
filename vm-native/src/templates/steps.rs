//! The steps that templates are made of. They work on a stack of values, whose top is on the right.

use pmachine_core::isa::stack;

macro_rules! words {
    ($(#[$about:meta])* $kind:ident: $($(#[$doc:meta])* $name:ident)*) => {
        $(#[$about])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        #[repr(u32)]
        pub enum $kind { $($(#[$doc])* $name,)* }

        impl $kind {
            pub const NAMES: &[&str] = &[$(stringify!($name)),*];

            /// The one with this place in [`Self::NAMES`].
            #[inline(never)] // On its own it is one comparison.
            pub const fn at(index: u32) -> Option<Self> {
                $(if index == Self::$name as u32 { return Some(Self::$name) })*
                None
            }
        }
    };
}

words! {
    /// x y → z: what is made of two cells.
    Operation:
    /// The result must fit.
    Add Sub Mul Div Rem Emod
    /// On bits.
    And Or Xor Shl Shr
    /// As the first, without signs.
    AddUnsigned SubUnsigned MulUnsigned DivUnsigned RemUnsigned
    /// They wrap. A template has the steps of the first two names, which put off adding constants.
    Plus Minus Times
    /// x div 2ʸ, for a constant y.
    DivPower
    /// They take no notice of y. The second gives 0 or −1.
    Abs Sign
}

impl Operation {
    /// That of a stack-form instruction from `add` to `shr`, which are declared in the same order.
    pub fn of_opcode(opcode: u32, is_unsigned: bool) -> Option<Self> {
        let index = opcode.wrapping_sub(stack::Add::OPCODE.into());
        if is_unsigned && index <= Self::Emod as u32 {
            return Self::at(Self::AddUnsigned as u32 + index.min(Self::Rem as u32));
        }
        Self::at(index).filter(|_| index <= Self::Shr as u32)
    }
}

words! {
    /// Anything else for the translator to do.
    Step:
    /// → a constant.
    Zero One
    /// → a register of the machine. `Window` is the address of slot 0.
    Mp Sp Window
    /// x → x, read from its slot now, before anything changes that.
    Hold
    /// → the value at the bottom of the stack; a x → x a+1; x →.
    First Second Drop

    /// x y → z, wrapping.
    Plus Minus
    /// x y → 0 or 1.
    Equal Less
    /// x y op t → z; x op t to → z.
    Binary Unary

    /// x y → z, in reals.
    AddReal SubReal MulReal DivReal
    /// x y z → z ± x × y.
    MulAddReal MulSubReal
    /// x → a real.
    Float

    /// X Y → Z, where each is a low and a high half.
    AddLong SubLong MulLong AddDouble SubDouble MulDouble DivDouble
    /// x y → Z; x → Z.
    MulNarrow FloatDouble
    /// X Y op t → Z; X Y op t to → Z.
    DivLong Wide
    /// X Y → the bit for their order, and 0.
    OrderDouble

    /// i low span → i − low, which must be in 0..span.
    Within
    /// x low high → x − low, for constant bounds.
    Range
    /// x y → x, which must be so to y.
    Unlike AtLeast AtMost

    /// a → x. The first two may read constants, the third is quick only in STORE, and the others only among constants.
    Load LoadByte LoadVariable LoadWord LoadString
    /// a x →; a X →.
    Store StoreByte StorePair
    /// a x → the sum of x and the cell, which is stored there.
    AddTo
    /// x y n → z; x y n op → z.
    CopyCells FillCells CompareCells Bytes

    /// Goes to the instruction's target.
    Jump
    /// x y →, and jumps if so.
    IfEqual IfNotEqual IfLess IfNotLess IfAtMost IfGreater IfAny IfNone
    /// The same without signs.
    IfBelow IfNotBelow IfAbove IfNotAbove
    /// The same for reals.
    IfLessReal IfNotLessReal IfAtMostReal IfNotAtMostReal
    /// slot limit step →: if the slot is so to the limit, adds the step to it and jumps.
    ForLess ForGreater ForOther
    /// X Y orders →.
    IfLong
    /// i last →, and takes the ith of the jumps that follow. The second takes the last for any i beyond it.
    Switch SwitchOr

    /// cells →: the stack may have so many.
    Reserve
    /// frame cells →; frame address →.
    Call CallIndirect
    /// →; x →.
    Return ReturnValue
    /// index slot results →.
    Import
    /// Makes the next instruction an entry. It ends those that often leave, and have a result.
    Rejoin
    /// a →.
    SetSp MoveWindow
}
