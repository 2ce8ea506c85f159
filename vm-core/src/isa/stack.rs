//! The stack form: the instructions of Wilhelm and Maurer's *Compiler Design*, the course dialect,
//! and our additions.

/// Gives the table of stack-form instructions to the macro `$then`.
///
/// A row is: number, name, mnemonic, (written operands), [operands that the assembler derives],
/// stack effect, meaning. In an effect the top of the stack is on the right.
#[doc(hidden)]
#[macro_export]
macro_rules! stack_instructions {
    ($then:ident) => {
        $then! {
            0x01 Add "add" (t: Number) [] "x y → z" "x + y";
            0x02 Sub "sub" (t: Number) [] "x y → z" "x − y";
            0x03 Mul "mul" (t: Number) [] "x y → z" "x × y";
            0x04 Div "div" (t: Number) [] "x y → z" "x ÷ y; integers truncate";
            0x05 Mod "mod" (t: Whole) [] "x y → z" "the remainder of `div`, with the sign of x";
            0x06 Emod "emod" (t: Whole) [] "x y → z" "Pascal's `mod`: z is in 0..y−1, and y must be positive";
            0x07 And "and" (t: Bits) [] "x y → z" "x and y, bit by bit";
            0x08 Or "or" (t: Bits) [] "x y → z" "x or y, bit by bit";
            0x09 Xor "xor" (t: Bits) [] "x y → z" "x xor y, bit by bit";
            0x0a Shl "shl" (t: Whole) [] "x n → z" "x shifted left by n mod 32 bits";
            0x0b Shr "shr" (t: Whole) [] "x n → z" "x shifted right by n mod 32 bits, filling with zeros";
            0x0c Equ "equ" (t: Any) [] "x y → b" "x = y";
            0x0d Neq "neq" (t: Any) [] "x y → b" "x ≠ y";
            0x0e Les "les" (t: Any) [] "x y → b" "x < y";
            0x0f Leq "leq" (t: Any) [] "x y → b" "x ≤ y";
            0x10 Grt "grt" (t: Any) [] "x y → b" "x > y";
            0x11 Geq "geq" (t: Any) [] "x y → b" "x ≥ y";
            0x12 Neg "neg" (t: Number) [] "x → z" "−x";
            0x13 Abs "abs" (t: Number) [] "x → z" "the absolute value of x";
            0x14 Not "not" (t: Bits) [] "x → z" "for `b`, whether x is false; otherwise every bit inverted";
            0x15 Conv "conv" (from: Any, to: Any) [] "x → z" "x converted as by a C cast; a real truncates";
            0x16 Round "round" () [] "r → i" "the nearest integer; halves go away from zero";
            0x17 Sqrt "sqrt" () [] "r → r" "the square root";
            0x18 Sin "sin" () [] "r → r" "the sine";
            0x19 Cos "cos" () [] "r → r" "the cosine";
            0x1a Atan "atan" () [] "r → r" "the arc tangent";
            0x1b Exp "exp" () [] "r → r" "e to the power r";
            0x1c Ln "ln" () [] "r → r" "the natural logarithm";
            0x1d Inc "inc" (t: Any, q: Int) [] "x → z" "x + q";
            0x1e Dec "dec" (t: Any, q: Int) [] "x → z" "x − q";
            0x1f Ixa "ixa" (q: Int) [] "a i → a" "a + i × q";

            0x20 Ldc "ldc" (t: Any, q: Constant) [] "→ x" "the constant q";
            0x21 LdcLabel "ldc" (t: AddressType, label: Labelled) [] "→ a" "the address of the code or data at the label";
            0x22 Ldo "ldo" (t: Any, q: Int) [] "→ x" "`STORE[q]`";
            0x23 Sro "sro" (t: Any, q: Int) [] "x →" "`STORE[q] := x`";
            0x24 Ind "ind" (t: Any) [] "a → x" "`STORE[a]`";
            0x25 Sto "sto" (t: Any) [] "a x →" "`STORE[a] := x`";
            0x26 Lod "lod" (t: Any, p: Level, q: Int) [] "→ x" "`STORE[base(p, MP) + q]`";
            0x27 Lda "lda" (p: Level, q: Int) [] "→ a" "`base(p, MP) + q`";
            0x28 Str "str" (t: Any, p: Level, q: Int) [] "x →" "`STORE[base(p, MP) + q] := x`";
            0x29 Dpl "dpl" (t: Any) [] "x → x x" "copies the top";
            0x2a Sli "sli" (t: Any) [] "x y → y" "drops the cell below the top";
            0x2b Pop "pop" (t: Unchecked) [] "x →" "drops the top";
            0x2c Ldd "ldd" (q: Int) [] "a x y → a x y i" "`STORE[a + q]`, a field of the descriptor at a";

            0x2d Chk "chk" (p: Int, q: Int) [] "i → i" "traps unless p ≤ i ≤ q";
            0x2e Chku "chku" (p: Unsigned, q: Unsigned) [] "u → u" "traps unless p ≤ u ≤ q, all unsigned";
            0x2f Chkd "chkd" () [] "i p q → i" "traps unless p ≤ i ≤ q";
            0x30 Chknil "chknil" () [] "a → a" "traps if a is 0, which is nil";
            0x31 Raise "err" (kind: Fault, n: Few, text: Message) [length: Count] "x1 … xn →" "traps, with a message that shows n ≤ 3 values";

            0x32 Ujp "ujp" (target: Target) [] "→" "jumps";
            0x33 Fjp "fjp" (target: Target) [] "b →" "jumps if b is false";
            0x34 Ixj "ixj" (target: Target) [before: Count, after: Count, gap: Byte] "i →" "jumps i instructions past the target: to it, or to a `ujp` next to it";
            0x35 Ljp "ljp" () [] "code frame →" "`MP := frame`, and jumps to the code address";
            0x36 Stp "stp" () [] "→" "stops";

            0x37 Mst "mst" (p: Level) [] "→ mark" "pushes five cells: result, static link `base(p, MP)`, MP, EP, return address";
            0x38 Mstf "mstf" (p: Level, q: Int) [] "→ mark" "like `mst`, with the static link `STORE[base(p, MP) + q + 1]`";
            0x39 Cup "cup" (p: Count, target: Target) [link: Int] "mark args →" "`MP := SP − (p + 4)`, saves the return address, and jumps";
            0x3a Smp "smp" (p: Count) [] "→" "`MP := SP − (p + 4)`";
            0x3b Cupi "cupi" (p: Level, q: Int, results: Results) [link: Int] "mark args →" "saves the return address, and jumps to `STORE[base(p, STORE[MP + 2]) + q]`";
            0x3c Retf "retf" () [] "frame → x" "returns from a function: `SP := MP`, then restores PC, EP and MP";
            0x3d Retp "retp" () [] "frame →" "returns from a procedure: `SP := MP − 1`, then restores PC, EP and MP";
            0x3e Ssp "ssp" (p: Count) [] "→" "`SP := MP + p − 1`";
            0x3f Sep "sep" (p: Count) [] "→" "`EP := SP + p`";

            0x40 Movs "movs" (q: Count) [] "a → x1 … xq" "the q cells at a";
            0x41 Movd "movd" (q: Int) [] "→ x1 … xn" "copies the array whose descriptor is at MP + q, and points the descriptor to the copy";
            0x42 Alloc "alloc" () [] "n → 0 … 0 a" "n cells of zero on the stack, then the address of the first";
            0x43 Release "release" () [] "… a →" "`SP := a − 1`";
            0x44 Copy "copy" () [] "to from n →" "copies n cells, which may overlap";
            0x45 Fill "fill" () [] "a x n →" "stores x in n cells";
            0x46 Cmp "cmp" () [] "a1 a2 n → i" "−1, 0 or 1, by the first of n cells that differ";
            0x47 New "new" () [] "a n →" "`NP := NP − n`, zeroes those cells, `STORE[a] := NP`";
            0x48 Lnp "lnp" () [] "→ a" "NP";
            0x49 Trim "trim" () [] "a →" "`NP := a`, which gives the heap below a back";

            0x4a In "in" (t: Any) [] "→ x" "skips white space and reads a value";
            0x4b Inb "inb" () [] "→ i" "reads one byte, or gives −1 at the end of the input";
            0x4c Out "out" (t: Any) [] "x →" "writes x";
            0x4d OutFixed "out" (t: RealType, precision: IntegerType) [] "r n →" "writes r with n digits after the point";
            0x4e Outs "outs" () [] "a n →" "writes the n characters at a";
            0x4f Host "host" (name: Import) [arguments: Byte, results: Byte] "args → result" "calls an import";

            0x50 Ent "ent" (p: Count, q: Count) [] "→" "`ssp q`, then `sep p`";

            0x51 Ixb "ixb" () [] "a i → p" "the byte address of byte i of the cells at a";
            0x52 Ldb "ldb" () [] "p → x" "the byte at p";
            0x53 Stb "stb" () [] "p x →" "stores the lowest byte of x at p";
            0x54 Copyb "copyb" () [] "to from n →" "copies n bytes, which may overlap";
            0x55 Fillb "fillb" () [] "p x n →" "stores the lowest byte of x in n bytes";
            0x56 Cmpb "cmpb" () [] "p1 p2 n → i" "−1, 0 or 1, by the first of n bytes that differ";
            0x57 Outb "outb" () [] "p n →" "writes the n bytes at p";

            0xf9 Yield "yield" () [] "→" "ends the turn of a [task](#tasks)";
            0xfa Await "await" () [] "b → b" "if b is false, ends the turn of a task, which is then waiting";
            0xfb Halt "halt" () [] "→" "as `stp`, and no task runs after it";

            0xfc LdcWide "ldc" (t: Numeric, low: Int, high: Int) [] "→ low high" "a 64-bit constant, written as one number";
            0xfd ConvWide "conv" (from: Numeric, to: Numeric) [] "x → z" "a conversion from or to [64 bits](#64-bit-values)";
            0xfe Wide "" (operation: WideOperation, t: Numeric) [] "… → …" "an operation on [64-bit values](#64-bit-values)";
        }
    };
}

stack_instructions!(declare);

/// The mnemonic of an operation that a trap can name. `TABLE` would bring every meaning into a firmware's flash.
pub fn mnemonic(opcode: u8) -> &'static str {
    /// The opcodes count from 1, and `out` is the last operation.
    const ROWS: &[Info] = TABLE.split_at(Out::OPCODE as usize).0;
    const LONGEST: usize = 7;
    /// One string takes half the flash that a `match` does. Each mnemonic ends in a space.
    const ALL: ([u8; ROWS.len() * (LONGEST + 1)], usize) = {
        let (mut text, mut end, mut row) = ([b' '; _], 0, 0);
        while row < ROWS.len() {
            let name = ROWS[row].mnemonic.as_bytes();
            text.split_at_mut(end).1.split_at_mut(name.len()).0.copy_from_slice(name);
            (end, row) = (end + name.len() + 1, row + 1);
        }
        (text, end)
    };
    const BYTES: [u8; ALL.1] = *ALL.0.first_chunk().unwrap();
    const TEXT: &str = match str::from_utf8(&BYTES) {
        Ok(text) => text,
        Err(_) => panic!("mnemonics are ASCII"),
    };
    let (mut start, mut row) = (0, 1);
    for (end, _) in TEXT.bytes().enumerate().filter(|&(_, byte)| byte == b' ') {
        if row == opcode {
            return TEXT.get(start..end).unwrap_or_default();
        }
        (start, row) = (end + 1, row + 1);
    }
    "?"
}
