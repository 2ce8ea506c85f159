//! The slot form: three-address code on the cells of a window onto the frame.
//!
//! In a meaning, an operand of kind `In`, `Out` or `InOut` stands for that cell of the window.
//! A capital is a 64-bit value in any two slots: `A` has its low half in `al` and its high half in `ah`.
//! `+`, `−` and `×` trap on overflow unless the meaning says that they wrap; addresses always wrap.

declare! {
    0x58 Move "move" (d: Out, a: In) [] "" "d := a";
    0x59 MoveTwo "move.2" (d: Out, a: In, e: Out, b: In) [] "" "d := a; e := b";
    0x5a Set "set" (d: Out, n: Int) [] "" "d := n";
    0x5b SetSmall "set.s" (d: Out, n: Small) [] "" "d := n";

    0x5c Add "add.s" (d: Out, a: In, b: In) [] "" "d := a + b";
    0x5d AddImm "add.n" (d: Out, a: In, n: Int) [] "" "d := a + n";
    0x5e Sub "sub.s" (d: Out, a: In, b: In) [] "" "d := a − b";
    0x5f SubFrom "sub.n" (d: Out, n: Int, a: In) [] "" "d := n − a";
    0x60 Mul "mul.s" (d: Out, a: In, b: In) [] "" "d := a × b";
    0x61 MulImm "mul.n" (d: Out, a: In, n: Int) [] "" "d := a × n";
    0x62 MulAdd "muladd.s" (d: Out, a: In, b: In, c: In) [] "" "d := a × b + c";
    0x63 MulImmAdd "muladd.n" (d: Out, a: In, n: Int, c: In) [] "" "d := a × n + c";
    0x64 MulImmAddImm "muladd.nn" (d: Out, a: In, n: Int, m: Int) [] "" "d := a × n + m";
    0x65 Div "div.s" (d: Out, a: In, b: In) [] "" "d := a div b";
    0x66 DivImm "div.n" (d: Out, a: In, n: Int) [] "" "d := a div n";
    0x67 DivPower "div.p" (d: Out, a: In, n: Byte) [] "" "d := a div 2ⁿ";
    0x68 Rem "mod.s" (d: Out, a: In, b: In) [] "" "d := the remainder of a div b";
    0x69 RemImm "mod.n" (d: Out, a: In, n: Int) [] "" "d := the remainder of a div n";
    0x6a Emod "emod.s" (d: Out, a: In, b: In) [] "" "d := a emod b";
    0x6b EmodImm "emod.n" (d: Out, a: In, n: Int) [] "" "d := a emod n";
    0x6c Abs "abs.s" (d: Out, a: In) [] "" "d := the absolute value of a";

    0x6d AddWrap "addw.s" (d: Out, a: In, b: In) [] "" "d := a + b, wrapping";
    0x6e AddWrapImm "addw.n" (d: Out, a: In, n: Int) [] "" "d := a + n, wrapping";
    0x6f SubWrap "subw.s" (d: Out, a: In, b: In) [] "" "d := a − b, wrapping";
    0x70 MulWrap "mulw.s" (d: Out, a: In, b: In) [] "" "d := a × b, wrapping";
    0x71 Scale "scale" (d: Out, a: In, n: Int, m: Int) [] "" "d := a × n + m, wrapping";
    0x72 ScaleAdd "scale.s" (d: Out, a: In, n: Int, m: Int, c: In) [] "" "d := a × n + m + c, wrapping";
    0x73 And "and.s" (d: Out, a: In, b: In) [] "" "d := a and b";
    0x74 AndImm "and.n" (d: Out, a: In, n: Int) [] "" "d := a and n";
    0x75 Or "or.s" (d: Out, a: In, b: In) [] "" "d := a or b";
    0x76 OrImm "or.n" (d: Out, a: In, n: Int) [] "" "d := a or n";
    0x77 Xor "xor.s" (d: Out, a: In, b: In) [] "" "d := a xor b";
    0x78 XorImm "xor.n" (d: Out, a: In, n: Int) [] "" "d := a xor n";
    0x79 Shl "shl.s" (d: Out, a: In, b: In) [] "" "d := a shl b";
    0x7a ShlImm "shl.n" (d: Out, a: In, n: Byte) [] "" "d := a shl n";
    0x7b Shr "shr.s" (d: Out, a: In, b: In) [] "" "d := a shr b";
    0x7c ShrImm "shr.n" (d: Out, a: In, n: Byte) [] "" "d := a shr n";
    0x7d Equal "equ.s" (d: Out, a: In, b: In) [] "" "d := a = b";
    0x7e Less "les.s" (d: Out, a: In, b: In) [] "" "d := a < b";
    0x7f Binary "binary" (d: Out, a: In, b: In, op: Operation, t: Any) [] "" "d := what the stack-form `op t` makes of a and b";
    0x80 Unary "unary" (d: Out, a: In, op: Operation, t: Any, to: Any) [] "" "d := what the stack-form `op t` makes of a";

    0x81 AddReal "add.r" (d: Out, a: In, b: In) [] "" "d := a + b, in reals";
    0x82 SubReal "sub.r" (d: Out, a: In, b: In) [] "" "d := a − b, in reals";
    0x83 MulReal "mul.r" (d: Out, a: In, b: In) [] "" "d := a × b, in reals";
    0x84 DivReal "div.r" (d: Out, a: In, b: In) [] "" "d := a ÷ b, in reals";
    0x85 MulAddReal "muladd.r" (d: Out, a: In, b: In, c: In) [] "" "d := c + a × b, in reals, rounding twice";
    0x86 MulSubReal "mulsub.r" (d: Out, a: In, b: In, c: In) [] "" "d := c − a × b, in reals, rounding twice";
    0x87 Float "float" (d: Out, a: In) [] "" "d := the integer a as a real";

    0x88 Check "chk.n" (a: In, low: Int, high: Int) [] "" "traps unless low ≤ a ≤ high";
    0x89 CheckBetween "chk.s" (a: In, low: In, high: In) [] "" "traps unless low ≤ a ≤ high";
    0x8a CheckNil "chknil.s" (a: In) [] "" "traps if a is nil";

    0x8b FrameAddress "addr" (d: Out, q: Int) [] "" "d := MP + q";
    0x8c Index "index" (d: Out, i: In, low: Small, span: Int, n: Short, q: Int) [] "" "checks that i − low is in 0..span; d := q + (i − low) × n";
    0x8d IndexAt "index.at" (d: Out, p: In, i: In, low: Small, span: Short, n: Short, q: Int) [] "" "the same, plus p";
    0x8e LoadGlobal "load.g" (d: Out, q: Int) [] "" "d := STORE[q]";
    0x8f StoreGlobal "store.g" (q: Int, a: In) [] "" "STORE[q] := a";
    0x90 LoadFrame "load.f" (d: Out, q: Int) [] "" "d := STORE[MP + q]";
    0x91 StoreFrame "store.f" (q: Int, a: In) [] "" "STORE[MP + q] := a";
    0x92 Load "load" (d: Out, p: In, q: Int) [] "" "d := STORE[p + q]";
    0x93 Store "store" (p: In, q: Int, a: In) [] "" "STORE[p + q] := a";
    0x94 StoreImm "store.n" (p: In, q: Int, n: Small) [] "" "STORE[p + q] := n";
    0x95 LoadSum "load.sum" (d: Out, p: In, i: In, q: Int) [] "" "d := STORE[p + i + q]";
    0x96 StoreSum "store.sum" (p: In, i: In, q: Int, a: In) [] "" "STORE[p + i + q] := a";
    0x97 LoadScaled "load.scale" (d: Out, p: In, i: In, n: Short, q: Int) [] "" "d := STORE[p + i × n + q]";
    0x98 LoadField "load.field" (d: Out, p: In, q: Byte) [] "" "traps if p is nil; d := STORE[p + q]";
    0x99 StoreField "store.field" (p: In, q: Byte, a: In) [] "" "traps if p is nil; STORE[p + q] := a";
    0x9a LoadElement "load.elem" (d: Out, i: In, low: Small, span: Int, q: Int) [] "" "checks that i − low is in 0..span; d := STORE[q + i − low]";
    0x9b StoreElement "store.elem" (i: In, low: Small, span: Int, q: Int, a: In) [] "" "the same check; STORE[q + i − low] := a";
    0x9c StoreElementImm "store.elem.n" (i: In, low: Small, span: Int, q: Int, n: Small) [] "" "the same check; STORE[q + i − low] := n";
    0x9d LoadElementAt "load.elem.at" (d: Out, p: In, i: In, low: Small, span: Int, q: Int) [] "" "the same check; d := STORE[p + q + i − low]";
    0x9e StoreElementAt "store.elem.at" (p: In, i: In, low: Small, span: Int, q: Int, a: In) [] "" "the same check; STORE[p + q + i − low] := a";
    0x9f AddGlobal "add.g" (d: Out, q: Int, n: Small) [] "" "d := STORE[q] + n; STORE[q] := d";
    0xa0 AddAt "add.at" (d: Out, p: In, q: Int, a: In) [] "" "d := STORE[p + q] + a; STORE[p + q] := d";
    0xa1 AddAtImm "add.at.n" (d: Out, p: In, q: Int, n: Small) [] "" "d := STORE[p + q] + n; STORE[p + q] := d";
    0xa2 LoadTable "load.table" (d: Out, i: In, q: Int) [] "" "d := the constant at the address i + q, expected among the words";
    0xa3 LoadString "load.string" (d: Out, i: In, q: Int) [] "" "d := the constant at the address i + q, expected among the bytes";
    0xa4 Copy "copy.s" (to: In, from: In, n: In) [] "" "as `copy`";
    0xa5 Fill "fill.s" (to: In, a: In, n: In) [] "" "as `fill`";
    0xa6 Compare "cmp.s" (d: Out, a: In, b: In, n: In) [] "" "d := what `cmp` gives";

    0xa7 Jump "jump" (to: Offset) [] "" "jumps";
    0xa8 IfEqual "if.eq" (a: In, b: In, to: Offset) [] "" "jumps if a = b";
    0xa9 IfNotEqual "if.ne" (a: In, b: In, to: Offset) [] "" "jumps if a ≠ b";
    0xaa IfLess "if.lt" (a: In, b: In, to: Offset) [] "" "jumps if a < b";
    0xab IfNotLess "if.ge" (a: In, b: In, to: Offset) [] "" "jumps if a ≥ b";
    0xac IfEqualImm "if.eq.n" (a: In, n: Int, to: Offset) [] "" "jumps if a = n";
    0xad IfNotEqualImm "if.ne.n" (a: In, n: Int, to: Offset) [] "" "jumps if a ≠ n";
    0xae IfLessImm "if.lt.n" (a: In, n: Int, to: Offset) [] "" "jumps if a < n";
    0xaf IfNotLessImm "if.ge.n" (a: In, n: Int, to: Offset) [] "" "jumps if a ≥ n";
    0xb0 IfLessReal "if.lt.r" (a: In, b: In, to: Offset) [] "" "jumps if a < b, in reals";
    0xb1 IfNotLessReal "if.nlt.r" (a: In, b: In, to: Offset) [] "" "jumps unless a < b, in reals";
    0xb2 IfAtMostReal "if.le.r" (a: In, b: In, to: Offset) [] "" "jumps if a ≤ b, in reals";
    0xb3 IfNotAtMostReal "if.nle.r" (a: In, b: In, to: Offset) [] "" "jumps unless a ≤ b, in reals";
    0xb4 IfAnyBit "if.any" (a: In, n: Int, to: Offset) [] "" "jumps if (a and n) ≠ 0";
    0xb5 IfNoBit "if.none" (a: In, n: Int, to: Offset) [] "" "jumps if (a and n) = 0";
    0xb6 IfLoadEqual "if.load.eq" (p: In, q: Int, n: Small, to: Offset) [] "" "jumps if STORE[p + q] = n";
    0xb7 IfLoadNotEqual "if.load.ne" (p: In, q: Int, n: Small, to: Offset) [] "" "jumps if STORE[p + q] ≠ n";
    0xb8 ForUp "for.up" (a: InOut, b: In, to: Offset) [] "" "if a < b, adds 1 to a and jumps";
    0xb9 ForUpImm "for.up.n" (a: InOut, n: Int, to: Offset) [] "" "if a < n, adds 1 to a and jumps";
    0xba ForDown "for.down" (a: InOut, b: In, to: Offset) [] "" "if a > b, takes 1 from a and jumps";
    0xbb ForDownImm "for.down.n" (a: InOut, n: Int, to: Offset) [] "" "if a > n, takes 1 from a and jumps";
    0xbc StepIfLess "step.lt" (d: Out, a: In, step: In, b: In, to: Offset) [] "" "d := a + step; jumps if that is < b";
    0xbd StepIfNotLess "step.ge" (d: Out, a: In, step: In, b: In, to: Offset) [] "" "d := a + step; jumps if that is ≥ b";
    0xbe StepIfAtMost "step.le" (d: Out, a: In, step: In, b: In, to: Offset) [] "" "d := a + step; jumps if that is ≤ b";
    0xbf StepIfGreater "step.gt" (d: Out, a: In, step: In, b: In, to: Offset) [] "" "d := a + step; jumps if that is > b";
    0xc0 Switch "switch" (a: In, low: Int, high: Int) [] "" "takes the (a − low)th of the `jump`s that follow, or traps as `ixj` does";
    0xc1 SwitchOr "switch.or" (a: In, low: Int, n: Short) [] "" "takes the (a − low)th of the n `jump`s that follow, or else the one after them";

    0xc2 Enter "enter" (n: Int) [] "" "traps unless n cells from MP are free of the heap";
    0xc3 Call "call" (frame: Slot, n: Byte, to: Target) [] "" "calls with a new frame at that slot, doing the `enter n` before the target";
    0xc4 CallIndirect "call.s" (frame: Slot, a: In) [] "" "calls the code address a with a new frame at that slot";
    0xc5 Return "ret" () [] "" "as `retp`, leaving EP alone";
    0xc6 ReturnValue "ret.s" (a: In) [] "" "returns a, as `retf` does, leaving EP alone";
    0xc7 ReturnSum "ret.add" (a: In, b: In) [] "" "returns a + b";
    0xc8 Host "host.s" (first: Slot, name: Import) [arguments: Byte, results: Byte] "" "calls an import on the slots from the first, where its result goes";
    0xc9 Top "top" (end: Slot) [] "" "SP := the address below that slot, for the stack-form instruction that follows";
    0xca WindowFrame "window.f" (q: Int) [] "" "moves the window to MP + q";
    0xcb WindowTop "window.t" (q: Int) [] "" "moves the window to SP + q";
    0xcc New "new.s" (p: In, n: In, room: Int) [] "" "as `new`, with EP that far above the start of the window";

    0xcd LoadByte "load.b" (d: Out, p: In, q: Int) [] "" "d := the byte at the byte address p + q";
    0xce StoreByte "store.b" (p: In, q: Int, a: In) [] "" "the byte at p + q := the lowest byte of a";
    0xcf Bytes "bytes" (d: Out, a: In, b: In, n: In, op: Operation) [] "" "as `copyb`, `fillb` or `cmpb`; d := what `cmpb` gives, or 0";

    0xd0 Wide "wide" (dl: Out, dh: Out, al: In, ah: In, bl: In, bh: In, op: Operation, t: Numeric, to: Numeric) [] "" "D := what the stack-form `op t` makes of A and B, or `conv t to` of A; one cell goes to dl";
    0xd1 Sign "sign" (d: Out, a: In) [] "" "d := −1 if a < 0, or else 0";
    0xd2 AddLong "add.l" (dl: Out, dh: Out, al: In, ah: In, bl: In, bh: In) [] "" "D := A + B";
    0xd3 AddLongNarrow "add.li" (dl: Out, dh: Out, al: In, ah: In, b: In, swap: Byte) [] "" "D := A + b; with `swap`, a trap shows b first";
    0xd4 SubLong "sub.l" (dl: Out, dh: Out, al: In, ah: In, bl: In, bh: In) [] "" "D := A − B";
    0xd5 MulLong "mul.l" (dl: Out, dh: Out, al: In, ah: In, bl: In, bh: In) [] "" "D := A × B";
    0xd6 MulNarrow "mul.li" (dl: Out, dh: Out, a: In, b: In) [] "" "D := a × b";
    0xd7 MulAddLong "muladd.li" (dl: Out, dh: Out, al: In, ah: In, b: In, c: In, swap: Byte) [] "" "D := A + b × c; with `swap`, a trap shows the product first";
    0xd8 DivLong "div.l" (dl: Out, dh: Out, al: In, ah: In, bl: In, bh: In, op: Operation, t: Numeric) [] "" "as `wide`, where op is `div`, `mod` or `emod`, and t is not `d`";
    0xd9 IfLong "if.l" (al: In, ah: In, bl: In, bh: In, orders: Byte, to: Offset) [] "" "jumps if `orders` has the bit for A < B (1), A = B (2) or A > B (4)";
    0xda AddDouble "add.d" (dl: Out, dh: Out, al: In, ah: In, bl: In, bh: In) [] "" "D := A + B, in doubles";
    0xdb SubDouble "sub.d" (dl: Out, dh: Out, al: In, ah: In, bl: In, bh: In) [] "" "D := A − B, in doubles";
    0xdc MulDouble "mul.d" (dl: Out, dh: Out, al: In, ah: In, bl: In, bh: In) [] "" "D := A × B, in doubles";
    0xdd DivDouble "div.d" (dl: Out, dh: Out, al: In, ah: In, bl: In, bh: In) [] "" "D := A ÷ B, in doubles";
    0xde MulAddDouble "muladd.d" (dl: Out, dh: Out, al: In, ah: In, bl: In, bh: In, cl: In, ch: In, swap: Byte) [] "" "D := A + B × C, in doubles, rounding twice; `swap` is as for `muladd.li`";
    0xdf FloatDouble "float.d" (dl: Out, dh: Out, a: In) [] "" "D := the integer a as a double";
    0xe0 IfDouble "if.d" (al: In, ah: In, bl: In, bh: In, orders: Byte, to: Offset) [] "" "as `if.l`, in doubles; the bit 8 is for what is not a number";
    0xe1 LoadPair "load.pair" (dl: Out, dh: Out, i: In, n: Short, q: Int) [] "" "D := the two cells at i × n + q";
    0xe2 StorePair "store.pair" (i: In, n: Short, q: Int, al: In, ah: In) [] "" "the two cells at i × n + q := A";
    0xe3 LoadElementPair "load.elem.pair" (dl: Out, dh: Out, i: In, low: Small, span: Int, n: Short, q: Int) [] "" "D := the two cells at the address that `index` gives";

    0xe4 SetTwo "set.2" (d: Out, n: Small, e: Out, m: Small) [] "" "d := n; e := m";
    0xe5 LoadByteSum "load.b.sum" (d: Out, p: In, i: In, q: Int) [] "" "d := the byte at p + i + q";
    0xe6 StoreByteSum "store.b.sum" (p: In, i: In, q: Int, a: In) [] "" "the byte at p + i + q := the lowest byte of a";
    0xe7 MoveJump "move.jump" (d: Out, a: In, to: Offset) [] "" "d := a; jumps";
    0xe8 SetJump "set.jump" (d: Out, n: Small, to: Offset) [] "" "d := n; jumps";
    0xe9 IfBelow "if.lt.u" (a: In, b: In, to: Offset) [] "" "jumps if a < b, unsigned";
    0xea IfNotBelow "if.ge.u" (a: In, b: In, to: Offset) [] "" "jumps if a ≥ b, unsigned";
    0xeb IfWithin "if.in" (a: In, low: Int, span: Unsigned, to: Offset) [] "" "jumps if a − low, wrapping and unsigned, is at most span";
    0xec IfNotWithin "if.out" (a: In, low: Int, span: Unsigned, to: Offset) [] "" "jumps unless a − low, wrapping and unsigned, is at most span";
    0xed ForBy "for.by" (a: InOut, n: Int, step: Small, to: Offset) [] "" "if a ≠ n, adds step to a, wrapping, and jumps";
}
