//! The steps that templates are made of. They work on a stack of values, whose top is on the right.

macro_rules! steps {
    ($($(#[$doc:meta])* $name:ident)*) => {
        /// Something for the translator to do.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Step { $($(#[$doc])* $name,)* }

        impl Step {
            pub const ALL: &[Self] = &[$(Self::$name),*];
            pub const NAMES: &[&str] = &[$(stringify!($name)),*];
        }
    };
}

steps! {
    /// → a constant.
    Zero One
    /// → a register of the machine. `Window` is the address of slot 0.
    Mp Sp Window
    /// x → x, read from its slot now, before anything changes that.
    Hold
    /// x → x x; x y → x y x; x y → y x; x →.
    Dup Over Swap Drop

    /// x y → z, which must fit.
    Add Sub Mul Div Rem Emod
    /// x y → z, wrapping.
    Plus Minus Times And Or Xor Shl Shr
    /// x n → x div 2ⁿ.
    DivPower
    /// x → z.
    Abs Sign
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
    /// x low high → x − low, for constant bounds; x low high →, for bounds in slots.
    Range Between
    /// p → p, which must not be nil.
    NotNil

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
    /// X Y orders →.
    IfLong
    /// slot limit step →: if the slot is so to the limit, adds the step to it and jumps.
    ForLess ForGreater ForOther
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
    /// a →.
    SetSp MoveWindow
}
