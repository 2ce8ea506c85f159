//! The slot form: three-address code on the cells of a window onto the frame.
//!
//! In a meaning, an operand of kind `In`, `Out` or `InOut` stands for that cell of the window.
//! `+`, `−` and `×` trap on overflow unless the meaning says that they wrap; addresses always wrap.

declare! {
    0x58 Move "move" (d: Out, a: In) [] "" "d := a";
    0x59 Set "set" (d: Out, n: Int) [] "" "d := n";
    0x5a SetSmall "set.s" (d: Out, n: Small) [] "" "d := n";

    0x5b Add "add.s" (d: Out, a: In, b: In) [] "" "d := a + b";
    0x5c AddImm "add.n" (d: Out, a: In, n: Int) [] "" "d := a + n";
    0x5d Sub "sub.s" (d: Out, a: In, b: In) [] "" "d := a − b";
    0x5e SubFrom "sub.n" (d: Out, n: Int, a: In) [] "" "d := n − a";
    0x5f Mul "mul.s" (d: Out, a: In, b: In) [] "" "d := a × b";
    0x60 MulImm "mul.n" (d: Out, a: In, n: Int) [] "" "d := a × n";
    0x61 MulAdd "muladd.s" (d: Out, a: In, b: In, c: In) [] "" "d := a × b + c";
    0x62 MulImmAdd "muladd.n" (d: Out, a: In, n: Int, c: In) [] "" "d := a × n + c";
    0x63 MulImmAddImm "muladd.nn" (d: Out, a: In, n: Int, m: Int) [] "" "d := a × n + m";
    0x64 Div "div.s" (d: Out, a: In, b: In) [] "" "d := a div b";
    0x65 DivImm "div.n" (d: Out, a: In, n: Int) [] "" "d := a div n";
    0x66 DivPower "div.p" (d: Out, a: In, n: Byte) [] "" "d := a div 2ⁿ";
    0x67 Rem "mod.s" (d: Out, a: In, b: In) [] "" "d := the remainder of a div b";
    0x68 RemImm "mod.n" (d: Out, a: In, n: Int) [] "" "d := the remainder of a div n";
    0x69 Emod "emod.s" (d: Out, a: In, b: In) [] "" "d := a emod b";
    0x6a EmodImm "emod.n" (d: Out, a: In, n: Int) [] "" "d := a emod n";
    0x6b Abs "abs.s" (d: Out, a: In) [] "" "d := the absolute value of a";

    0x6c AddWrap "addw.s" (d: Out, a: In, b: In) [] "" "d := a + b, wrapping";
    0x6d AddWrapImm "addw.n" (d: Out, a: In, n: Int) [] "" "d := a + n, wrapping";
    0x6e SubWrap "subw.s" (d: Out, a: In, b: In) [] "" "d := a − b, wrapping";
    0x6f MulWrap "mulw.s" (d: Out, a: In, b: In) [] "" "d := a × b, wrapping";
    0x70 Scale "scale" (d: Out, a: In, n: Int, m: Int) [] "" "d := a × n + m, wrapping";
    0x71 ScaleAdd "scale.s" (d: Out, a: In, n: Int, m: Int, c: In) [] "" "d := a × n + m + c, wrapping";
    0x72 And "and.s" (d: Out, a: In, b: In) [] "" "d := a and b";
    0x73 AndImm "and.n" (d: Out, a: In, n: Int) [] "" "d := a and n";
    0x74 Or "or.s" (d: Out, a: In, b: In) [] "" "d := a or b";
    0x75 Xor "xor.s" (d: Out, a: In, b: In) [] "" "d := a xor b";
    0x76 XorImm "xor.n" (d: Out, a: In, n: Int) [] "" "d := a xor n";
    0x77 Shl "shl.s" (d: Out, a: In, b: In) [] "" "d := a shl b";
    0x78 ShlImm "shl.n" (d: Out, a: In, n: Byte) [] "" "d := a shl n";
    0x79 Shr "shr.s" (d: Out, a: In, b: In) [] "" "d := a shr b";
    0x7a ShrImm "shr.n" (d: Out, a: In, n: Byte) [] "" "d := a shr n";
    0x7b Equal "equ.s" (d: Out, a: In, b: In) [] "" "d := a = b";
    0x7c Less "les.s" (d: Out, a: In, b: In) [] "" "d := a < b";
    0x7d Binary "binary" (d: Out, a: In, b: In, op: Operation, t: Any) [] "" "d := what the stack-form `op t` makes of a and b";
    0x7e Unary "unary" (d: Out, a: In, op: Operation, t: Any, to: Any) [] "" "d := what the stack-form `op t` makes of a";

    0x7f AddReal "add.r" (d: Out, a: In, b: In) [] "" "d := a + b, in reals";
    0x80 SubReal "sub.r" (d: Out, a: In, b: In) [] "" "d := a − b, in reals";
    0x81 MulReal "mul.r" (d: Out, a: In, b: In) [] "" "d := a × b, in reals";
    0x82 DivReal "div.r" (d: Out, a: In, b: In) [] "" "d := a ÷ b, in reals";
    0x83 MulAddReal "muladd.r" (d: Out, a: In, b: In, c: In) [] "" "d := c + a × b, in reals, rounding twice";
    0x84 MulSubReal "mulsub.r" (d: Out, a: In, b: In, c: In) [] "" "d := c − a × b, in reals, rounding twice";
    0x85 Float "float" (d: Out, a: In) [] "" "d := the integer a as a real";

    0x86 Check "chk.n" (a: In, low: Int, high: Int) [] "" "traps unless low ≤ a ≤ high";
    0x87 CheckBetween "chk.s" (a: In, low: In, high: In) [] "" "traps unless low ≤ a ≤ high";
    0x88 CheckNil "chknil.s" (a: In) [] "" "traps if a is nil";

    0x89 FrameAddress "addr" (d: Out, q: Int) [] "" "d := MP + q";
    0x8a Index "index" (d: Out, i: In, low: Small, span: Int, n: Short, q: Int) [] "" "checks that i − low is in 0..span; d := q + (i − low) × n";
    0x8b IndexAt "index.at" (d: Out, p: In, i: In, low: Small, span: Short, n: Short, q: Int) [] "" "the same, plus p";
    0x8c LoadGlobal "load.g" (d: Out, q: Int) [] "" "d := STORE[q]";
    0x8d StoreGlobal "store.g" (q: Int, a: In) [] "" "STORE[q] := a";
    0x8e LoadFrame "load.f" (d: Out, q: Int) [] "" "d := STORE[MP + q]";
    0x8f StoreFrame "store.f" (q: Int, a: In) [] "" "STORE[MP + q] := a";
    0x90 Load "load" (d: Out, p: In, q: Int) [] "" "d := STORE[p + q]";
    0x91 Store "store" (p: In, q: Int, a: In) [] "" "STORE[p + q] := a";
    0x92 StoreImm "store.n" (p: In, q: Int, n: Small) [] "" "STORE[p + q] := n";
    0x93 LoadSum "load.sum" (d: Out, p: In, i: In, q: Int) [] "" "d := STORE[p + i + q]";
    0x94 StoreSum "store.sum" (p: In, i: In, q: Int, a: In) [] "" "STORE[p + i + q] := a";
    0x95 LoadScaled "load.scale" (d: Out, p: In, i: In, n: Short, q: Int) [] "" "d := STORE[p + i × n + q]";
    0x96 LoadField "load.field" (d: Out, p: In, q: Byte) [] "" "traps if p is nil; d := STORE[p + q]";
    0x97 StoreField "store.field" (p: In, q: Byte, a: In) [] "" "traps if p is nil; STORE[p + q] := a";
    0x98 LoadElement "load.elem" (d: Out, i: In, low: Small, span: Int, q: Int) [] "" "checks that i − low is in 0..span; d := STORE[q + i − low]";
    0x99 StoreElement "store.elem" (i: In, low: Small, span: Int, q: Int, a: In) [] "" "the same check; STORE[q + i − low] := a";
    0x9a StoreElementImm "store.elem.n" (i: In, low: Small, span: Int, q: Int, n: Small) [] "" "the same check; STORE[q + i − low] := n";
    0x9b LoadElementAt "load.elem.at" (d: Out, p: In, i: In, low: Small, span: Int, q: Int) [] "" "the same check; d := STORE[p + q + i − low]";
    0x9c StoreElementAt "store.elem.at" (p: In, i: In, low: Small, span: Int, q: Int, a: In) [] "" "the same check; STORE[p + q + i − low] := a";
    0x9d LoadTable "load.table" (d: Out, i: In, q: Int) [] "" "d := the constant at the address i + q, expected among the words";
    0x9e LoadString "load.string" (d: Out, i: In, q: Int) [] "" "d := the constant at the address i + q, expected among the bytes";
    0x9f Copy "copy.s" (to: In, from: In, n: In) [] "" "as `copy`";

    0xa0 Jump "jump" (to: Offset) [] "" "jumps";
    0xa1 IfEqual "if.eq" (a: In, b: In, to: Offset) [] "" "jumps if a = b";
    0xa2 IfNotEqual "if.ne" (a: In, b: In, to: Offset) [] "" "jumps if a ≠ b";
    0xa3 IfLess "if.lt" (a: In, b: In, to: Offset) [] "" "jumps if a < b";
    0xa4 IfNotLess "if.ge" (a: In, b: In, to: Offset) [] "" "jumps if a ≥ b";
    0xa5 IfEqualImm "if.eq.n" (a: In, n: Int, to: Offset) [] "" "jumps if a = n";
    0xa6 IfNotEqualImm "if.ne.n" (a: In, n: Int, to: Offset) [] "" "jumps if a ≠ n";
    0xa7 IfLessImm "if.lt.n" (a: In, n: Int, to: Offset) [] "" "jumps if a < n";
    0xa8 IfNotLessImm "if.ge.n" (a: In, n: Int, to: Offset) [] "" "jumps if a ≥ n";
    0xa9 IfLessReal "if.lt.r" (a: In, b: In, to: Offset) [] "" "jumps if a < b, in reals";
    0xaa IfNotLessReal "if.nlt.r" (a: In, b: In, to: Offset) [] "" "jumps unless a < b, in reals";
    0xab IfAtMostReal "if.le.r" (a: In, b: In, to: Offset) [] "" "jumps if a ≤ b, in reals";
    0xac IfNotAtMostReal "if.nle.r" (a: In, b: In, to: Offset) [] "" "jumps unless a ≤ b, in reals";
    0xad IfAnyBit "if.any" (a: In, n: Int, to: Offset) [] "" "jumps if (a and n) ≠ 0";
    0xae IfNoBit "if.none" (a: In, n: Int, to: Offset) [] "" "jumps if (a and n) = 0";
    0xaf IfLoadEqual "if.load.eq" (p: In, q: Int, n: Small, to: Offset) [] "" "jumps if STORE[p + q] = n";
    0xb0 IfLoadNotEqual "if.load.ne" (p: In, q: Int, n: Small, to: Offset) [] "" "jumps if STORE[p + q] ≠ n";
    0xb1 ForUp "for.up" (a: InOut, b: In, to: Offset) [] "" "if a < b, adds 1 to a and jumps";
    0xb2 ForUpImm "for.up.n" (a: InOut, n: Int, to: Offset) [] "" "if a < n, adds 1 to a and jumps";
    0xb3 ForDown "for.down" (a: InOut, b: In, to: Offset) [] "" "if a > b, takes 1 from a and jumps";
    0xb4 ForDownImm "for.down.n" (a: InOut, n: Int, to: Offset) [] "" "if a > n, takes 1 from a and jumps";
    0xb5 StepIfLess "step.lt" (d: Out, a: In, step: In, b: In, to: Offset) [] "" "d := a + step; jumps if that is < b";
    0xb6 StepIfNotLess "step.ge" (d: Out, a: In, step: In, b: In, to: Offset) [] "" "d := a + step; jumps if that is ≥ b";
    0xb7 StepIfAtMost "step.le" (d: Out, a: In, step: In, b: In, to: Offset) [] "" "d := a + step; jumps if that is ≤ b";
    0xb8 StepIfGreater "step.gt" (d: Out, a: In, step: In, b: In, to: Offset) [] "" "d := a + step; jumps if that is > b";
    0xb9 Switch "switch" (a: In, low: Int, high: Int) [] "" "takes the (a − low)th of the `jump`s that follow, or traps as `ixj` does";

    0xba Enter "enter" (n: Int) [] "" "traps unless n cells from MP are free of the heap";
    0xbb Call "call" (frame: Slot, n: Byte, to: Target) [] "" "calls with a new frame at that slot, doing the `enter n` before the target";
    0xbc CallIndirect "call.s" (frame: Slot, a: In) [] "" "calls the code address a with a new frame at that slot";
    0xbd Return "ret" () [] "" "as `retp`, leaving EP alone";
    0xbe ReturnValue "ret.s" (a: In) [] "" "returns a, as `retf` does, leaving EP alone";
    0xbf ReturnSum "ret.add" (a: In, b: In) [] "" "returns a + b";
    0xc0 Host "host.s" (first: Slot, name: Import) [arguments: Byte, results: Byte] "" "calls an import on the slots from the first, where its result goes";
    0xc1 Top "top" (end: Slot) [] "" "SP := the address below that slot, for the stack-form instruction that follows";
    0xc2 WindowFrame "window.f" (q: Int) [] "" "moves the window to MP + q";
    0xc3 WindowTop "window.t" (q: Int) [] "" "moves the window to SP + q";
}
