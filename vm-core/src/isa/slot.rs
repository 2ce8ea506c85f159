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

    0x6b AddWrap "addw.s" (d: Out, a: In, b: In) [] "" "d := a + b, wrapping";
    0x6c SubWrap "subw.s" (d: Out, a: In, b: In) [] "" "d := a − b, wrapping";
    0x6d MulWrap "mulw.s" (d: Out, a: In, b: In) [] "" "d := a × b, wrapping";
    0x6e Scale "scale" (d: Out, a: In, n: Int, m: Int) [] "" "d := a × n + m, wrapping";
    0x6f ScaleAdd "scale.s" (d: Out, a: In, n: Int, m: Int, c: In) [] "" "d := a × n + m + c, wrapping";
    0x70 And "and.s" (d: Out, a: In, b: In) [] "" "d := a and b";
    0x71 AndImm "and.n" (d: Out, a: In, n: Int) [] "" "d := a and n";
    0x72 Or "or.s" (d: Out, a: In, b: In) [] "" "d := a or b";
    0x73 Xor "xor.s" (d: Out, a: In, b: In) [] "" "d := a xor b";
    0x74 XorImm "xor.n" (d: Out, a: In, n: Int) [] "" "d := a xor n";
    0x75 Shl "shl.s" (d: Out, a: In, b: In) [] "" "d := a shl b";
    0x76 ShlImm "shl.n" (d: Out, a: In, n: Byte) [] "" "d := a shl n";
    0x77 Shr "shr.s" (d: Out, a: In, b: In) [] "" "d := a shr b";
    0x78 ShrImm "shr.n" (d: Out, a: In, n: Byte) [] "" "d := a shr n";
    0x79 Equal "equ.s" (d: Out, a: In, b: In) [] "" "d := a = b";
    0x7a Less "les.s" (d: Out, a: In, b: In) [] "" "d := a < b";
    0x7b Binary "binary" (d: Out, a: In, b: In, op: Operation, t: Any) [] "" "d := what the stack-form `op t` makes of a and b";
    0x7c Unary "unary" (d: Out, a: In, op: Operation, t: Any, to: Any) [] "" "d := what the stack-form `op t` makes of a";

    0x7d AddReal "add.r" (d: Out, a: In, b: In) [] "" "d := a + b, in reals";
    0x7e SubReal "sub.r" (d: Out, a: In, b: In) [] "" "d := a − b, in reals";
    0x7f MulReal "mul.r" (d: Out, a: In, b: In) [] "" "d := a × b, in reals";
    0x80 DivReal "div.r" (d: Out, a: In, b: In) [] "" "d := a ÷ b, in reals";
    0x81 MulAddReal "muladd.r" (d: Out, a: In, b: In, c: In) [] "" "d := c + a × b, in reals, rounding twice";
    0x82 MulSubReal "mulsub.r" (d: Out, a: In, b: In, c: In) [] "" "d := c − a × b, in reals, rounding twice";
    0x83 Float "float" (d: Out, a: In) [] "" "d := the integer a as a real";

    0x84 Check "chk.n" (a: In, low: Int, high: Int) [] "" "traps unless low ≤ a ≤ high";
    0x85 CheckBetween "chk.s" (a: In, low: In, high: In) [] "" "traps unless low ≤ a ≤ high";
    0x86 CheckNil "chknil.s" (a: In) [] "" "traps if a is nil";

    0x87 FrameAddress "addr" (d: Out, q: Int) [] "" "d := MP + q";
    0x88 Index "index" (d: Out, i: In, low: Small, span: Int, n: Short, q: Int) [] "" "checks that i − low is in 0..span; d := q + (i − low) × n";
    0x89 IndexAt "index.at" (d: Out, p: In, i: In, low: Small, span: Short, n: Short, q: Int) [] "" "the same, plus p";
    0x8a LoadGlobal "load.g" (d: Out, q: Int) [] "" "d := STORE[q]";
    0x8b StoreGlobal "store.g" (q: Int, a: In) [] "" "STORE[q] := a";
    0x8c LoadFrame "load.f" (d: Out, q: Int) [] "" "d := STORE[MP + q]";
    0x8d StoreFrame "store.f" (q: Int, a: In) [] "" "STORE[MP + q] := a";
    0x8e Load "load" (d: Out, p: In, q: Int) [] "" "d := STORE[p + q]";
    0x8f Store "store" (p: In, q: Int, a: In) [] "" "STORE[p + q] := a";
    0x90 StoreImm "store.n" (p: In, q: Int, n: Small) [] "" "STORE[p + q] := n";
    0x91 LoadSum "load.sum" (d: Out, p: In, i: In, q: Int) [] "" "d := STORE[p + i + q]";
    0x92 StoreSum "store.sum" (p: In, i: In, q: Int, a: In) [] "" "STORE[p + i + q] := a";
    0x93 LoadScaled "load.scale" (d: Out, p: In, i: In, n: Short, q: Int) [] "" "d := STORE[p + i × n + q]";
    0x94 LoadField "load.field" (d: Out, p: In, q: Byte) [] "" "traps if p is nil; d := STORE[p + q]";
    0x95 StoreField "store.field" (p: In, q: Byte, a: In) [] "" "traps if p is nil; STORE[p + q] := a";
    0x96 LoadElement "load.elem" (d: Out, i: In, low: Small, span: Int, q: Int) [] "" "checks that i − low is in 0..span; d := STORE[q + i − low]";
    0x97 StoreElement "store.elem" (i: In, low: Small, span: Int, q: Int, a: In) [] "" "the same check; STORE[q + i − low] := a";
    0x98 StoreElementImm "store.elem.n" (i: In, low: Small, span: Int, q: Int, n: Small) [] "" "the same check; STORE[q + i − low] := n";
    0x99 LoadElementAt "load.elem.at" (d: Out, p: In, i: In, low: Small, span: Int, q: Int) [] "" "the same check; d := STORE[p + q + i − low]";
    0x9a StoreElementAt "store.elem.at" (p: In, i: In, low: Small, span: Int, q: Int, a: In) [] "" "the same check; STORE[p + q + i − low] := a";
    0x9b LoadTable "load.table" (d: Out, i: In, q: Int) [] "" "d := the constant at the address i + q, expected among the words";
    0x9c LoadString "load.string" (d: Out, i: In, q: Int) [] "" "d := the constant at the address i + q, expected among the bytes";
    0x9d Copy "copy.s" (to: In, from: In, n: In) [] "" "as `copy`";

    0x9e Jump "jump" (to: Offset) [] "" "jumps";
    0x9f IfEqual "if.eq" (a: In, b: In, to: Offset) [] "" "jumps if a = b";
    0xa0 IfNotEqual "if.ne" (a: In, b: In, to: Offset) [] "" "jumps if a ≠ b";
    0xa1 IfLess "if.lt" (a: In, b: In, to: Offset) [] "" "jumps if a < b";
    0xa2 IfNotLess "if.ge" (a: In, b: In, to: Offset) [] "" "jumps if a ≥ b";
    0xa3 IfEqualImm "if.eq.n" (a: In, n: Int, to: Offset) [] "" "jumps if a = n";
    0xa4 IfNotEqualImm "if.ne.n" (a: In, n: Int, to: Offset) [] "" "jumps if a ≠ n";
    0xa5 IfLessImm "if.lt.n" (a: In, n: Int, to: Offset) [] "" "jumps if a < n";
    0xa6 IfNotLessImm "if.ge.n" (a: In, n: Int, to: Offset) [] "" "jumps if a ≥ n";
    0xa7 IfLessReal "if.lt.r" (a: In, b: In, to: Offset) [] "" "jumps if a < b, in reals";
    0xa8 IfNotLessReal "if.nlt.r" (a: In, b: In, to: Offset) [] "" "jumps unless a < b, in reals";
    0xa9 IfAtMostReal "if.le.r" (a: In, b: In, to: Offset) [] "" "jumps if a ≤ b, in reals";
    0xaa IfNotAtMostReal "if.nle.r" (a: In, b: In, to: Offset) [] "" "jumps unless a ≤ b, in reals";
    0xab IfAnyBit "if.any" (a: In, n: Int, to: Offset) [] "" "jumps if (a and n) ≠ 0";
    0xac IfNoBit "if.none" (a: In, n: Int, to: Offset) [] "" "jumps if (a and n) = 0";
    0xad IfLoadEqual "if.load.eq" (p: In, q: Int, n: Small, to: Offset) [] "" "jumps if STORE[p + q] = n";
    0xae IfLoadNotEqual "if.load.ne" (p: In, q: Int, n: Small, to: Offset) [] "" "jumps if STORE[p + q] ≠ n";
    0xaf ForUp "for.up" (a: InOut, b: In, to: Offset) [] "" "if a < b, adds 1 to a and jumps";
    0xb0 ForUpImm "for.up.n" (a: InOut, n: Int, to: Offset) [] "" "if a < n, adds 1 to a and jumps";
    0xb1 ForDown "for.down" (a: InOut, b: In, to: Offset) [] "" "if a > b, takes 1 from a and jumps";
    0xb2 StepIfAtMost "step.le" (a: InOut, step: In, b: In, to: Offset) [] "" "a := a + step; jumps if a ≤ b";
    0xb3 StepIfLess "step.lt" (a: InOut, step: In, b: In, to: Offset) [] "" "a := a + step; jumps if a < b";
    0xb4 Switch "switch" (a: In, low: Int, high: Int) [] "" "takes the (a − low)th of the `jump`s that follow, or traps as `ixj` does";

    0xb5 Enter "enter" (n: Int) [] "" "traps unless n cells from MP are free of the heap";
    0xb6 Call "call" (frame: Slot, n: Byte, to: Target) [] "" "calls with a new frame at that slot, doing the `enter n` before the target";
    0xb7 CallIndirect "call.s" (frame: Slot, a: In) [] "" "calls the code address a with a new frame at that slot";
    0xb8 Return "ret" () [] "" "as `retp`, leaving EP alone";
    0xb9 ReturnValue "ret.s" (a: In) [] "" "returns a, as `retf` does, leaving EP alone";
    0xba ReturnSum "ret.add" (a: In, b: In) [] "" "returns a + b";
    0xbb Host "host.s" (first: Slot, name: Import) [arguments: Byte, results: Byte] "" "calls an import on the slots from the first, where its result goes";
    0xbc Top "top" (end: Slot) [] "" "SP := the address below that slot, for the stack-form instruction that follows";
    0xbd WindowFrame "window.f" (q: Int) [] "" "moves the window to MP + q";
    0xbe WindowTop "window.t" (q: Int) [] "" "moves the window to SP + q";
}
