//! The template of each slot-form instruction: what to emit, for any processor.
//!
//! A word in lower case is an operand of the instruction's row. It is pushed, unless it is a slot that is written, which
//! takes the top value. Any other word is a [`Step`](super::Step) or an [`Operation`](super::Operation). No check may
//! come after an effect.

use pmachine_core::Features;
use pmachine_core::isa::slot;

/// An opcode and its words.
pub type Template = (u8, &'static [&'static str]);

macro_rules! templates {
    ($($name:ident: $($word:ident)*;)*) => { &[$((slot::$name::OPCODE, &[$(stringify!($word)),*])),*] };
}

/// Each group, with whether the core has its instructions. `new.s` has no template, since the interpreter keeps the heap.
pub const GROUPS: [(bool, &[Template]); 5] = [
    (true, INTEGERS),
    (Features::SUPPORTED.contains(Features::REAL) && crate::thumb::HAS_FPU, REALS),
    (pmachine_core::isa::wide::ENABLED, PAIRS),
    (Features::SUPPORTED.contains(Features::INT64), LONGS),
    (Features::SUPPORTED.contains(Features::DOUBLE), DOUBLES),
];

const INTEGERS: &[Template] = templates! {
    Move: a d;
    MoveTwo: a d b e;
    Set: n d;
    SetSmall: n d;
    SetTwo: n d m e;

    Add: a b Add d;
    AddImm: a n Add d;
    Sub: a b Sub d;
    SubFrom: n a Sub d;
    Mul: a b Mul d;
    MulImm: a n Mul d;
    MulAdd: a b Mul c Add d;
    MulImmAdd: a n Mul c Add d;
    MulImmAddImm: a n Mul m Add d;
    Div: a b Div d;
    DivImm: a n Div d;
    DivPower: a n DivPower d;
    Rem: a b Rem d;
    RemImm: a n Rem d;
    Emod: a b Emod d;
    EmodImm: a n Emod d;
    Abs: a Zero Abs d;

    AddWrap: a b Plus d;
    AddWrapImm: a n Plus d;
    SubWrap: a b Minus d;
    MulWrap: a b Times d;
    Scale: a n Times m Plus d;
    ScaleAdd: a n Times m Plus c Plus d;
    And: a b And d;
    AndImm: a n And d;
    Or: a b Or d;
    OrImm: a n Or d;
    Xor: a b Xor d;
    XorImm: a n Xor d;
    Shl: a b Shl d;
    ShlImm: a n Shl d;
    Shr: a b Shr d;
    ShrImm: a n Shr d;
    Equal: a b Equal d;
    Less: a b Less d;
    Binary: a b op t Binary d;
    Unary: a op t to Unary d;

    Check: a low high Range Drop;
    CheckBetween: a low AtLeast high AtMost Drop;
    CheckNil: a Zero Unlike Drop;

    FrameAddress: Mp q Plus d;
    Index: i low span Within n Times q Plus d;
    IndexAt: i low span Within n Times q Plus p Plus d;
    LoadGlobal: q Load d;
    StoreGlobal: q a Store;
    LoadFrame: Mp q Plus LoadVariable d;
    StoreFrame: Mp q Plus a Store;
    Load: p q Plus Load d;
    Store: p q Plus a Store;
    StoreImm: p q Plus n Store;
    LoadSum: p i Plus q Plus Load d;
    StoreSum: p i Plus q Plus a Store;
    LoadScaled: i n Times p Plus q Plus Load d;
    LoadField: p Zero Unlike q Plus LoadVariable d;
    StoreField: p Zero Unlike q Plus a Store;
    LoadElement: i low span Within q Plus Load d;
    StoreElement: i low span Within q Plus a Store;
    StoreElementImm: i low span Within q Plus n Store;
    LoadElementAt: i low span Within p Plus q Plus Load d;
    StoreElementAt: i low span Within p Plus q Plus a Store;
    AddGlobal: q n AddTo d;
    AddAt: p q Plus a AddTo d;
    AddAtImm: p q Plus n AddTo d;
    LoadTable: i q Plus LoadWord d;
    LoadString: i q Plus LoadString d;
    Copy: to from n CopyCells Drop;
    Fill: to a n FillCells Drop;
    Compare: a b n CompareCells d Rejoin;
    LoadByte: p q Plus LoadByte d;
    StoreByte: p q Plus a StoreByte;
    LoadByteSum: p i Plus q Plus LoadByte d;
    StoreByteSum: p i Plus q Plus a StoreByte;
    Bytes: a b n op Bytes d;

    Jump: Jump;
    MoveJump: a d Jump;
    SetJump: n d Jump;
    IfEqual: a b IfEqual;
    IfNotEqual: a b IfNotEqual;
    IfLess: a b IfLess;
    IfNotLess: a b IfNotLess;
    IfEqualImm: a n IfEqual;
    IfNotEqualImm: a n IfNotEqual;
    IfLessImm: a n IfLess;
    IfNotLessImm: a n IfNotLess;
    IfBelow: a b IfBelow;
    IfNotBelow: a b IfNotBelow;
    IfWithin: a low Minus span IfNotAbove;
    IfNotWithin: a low Minus span IfAbove;
    IfAnyBit: a n IfAny;
    IfNoBit: a n IfNone;
    IfLoadEqual: p q Plus Load n IfEqual;
    IfLoadNotEqual: p q Plus Load n IfNotEqual;
    ForUp: a b One ForLess;
    ForUpImm: a n One ForLess;
    ForDown: a b Zero One Minus ForGreater;
    ForDownImm: a n Zero One Minus ForGreater;
    ForBy: a n step ForOther;
    StepIfLess: a step Add b Hold First d IfLess;
    StepIfNotLess: a step Add b Hold First d IfNotLess;
    StepIfAtMost: a step Add b Hold First d IfAtMost;
    StepIfGreater: a step Add b Hold First d IfGreater;
    Switch: a low high Range high low Minus Switch;
    SwitchOr: a low Minus n SwitchOr;

    Enter: Mp n Add Reserve;
    Call: frame n Call;
    CallIndirect: frame a CallIndirect;
    Return: Return;
    ReturnValue: a ReturnValue;
    ReturnSum: a b Add ReturnValue;
    Host: name first results Import Rejoin;
    Top: Window end Plus One Minus SetSp;
    WindowFrame: Mp q Plus MoveWindow;
    WindowTop: Sp q Plus MoveWindow;
};

const REALS: &[Template] = templates! {
    AddReal: a b AddReal d;
    SubReal: a b SubReal d;
    MulReal: a b MulReal d;
    DivReal: a b DivReal d;
    MulAddReal: a b c MulAddReal d;
    MulSubReal: a b c MulSubReal d;
    Float: a Float d;
    IfLessReal: a b IfLessReal;
    IfNotLessReal: a b IfNotLessReal;
    IfAtMostReal: a b IfAtMostReal;
    IfNotAtMostReal: a b IfNotAtMostReal;
};

const PAIRS: &[Template] = templates! {
    Wide: al ah bl bh op t to Wide dh dl;
    LoadPair: i n Times q Plus First Load Second Load dh dl;
    LoadElementPair: i low span Within n Times q Plus First Load Second Load dh dl;
    StorePair: i n Times q Plus al ah StorePair;
};

const LONGS: &[Template] = templates! {
    Sign: a Zero Sign d;
    AddLong: al ah bl bh AddLong dh dl;
    AddLongNarrow: al ah b b Zero Sign AddLong dh dl;
    SubLong: al ah bl bh SubLong dh dl;
    MulLong: al ah bl bh MulLong dh dl;
    MulNarrow: a b MulNarrow dh dl;
    MulAddLong: b c MulNarrow al ah AddLong dh dl;
    DivLong: al ah bl bh op t DivLong dh dl;
    IfLong: al ah bl bh orders IfLong;
};

const DOUBLES: &[Template] = templates! {
    AddDouble: al ah bl bh AddDouble dh dl;
    SubDouble: al ah bl bh SubDouble dh dl;
    MulDouble: al ah bl bh MulDouble dh dl;
    DivDouble: al ah bl bh DivDouble dh dl;
    MulAddDouble: bl bh cl ch MulDouble al ah AddDouble dh dl;
    FloatDouble: a FloatDouble dh dl;
    IfDouble: al ah bl bh OrderDouble Drop orders IfAny;
};
