//! Generates P-code that works on 64-bit values: in variables, loops, branches and calls.

use pmachine_assembler::pcode::{Numeric, Operation};
use pmachine_core::arithmetic::wide::apply;
use pmachine_core::isa::stack::Conv;
use pmachine_core::isa::wide::halves;

use crate::Dice;
use crate::dice::Generator;

/// The cells of each variable, and of the two counters, in the frame of the main program and of the procedure.
const VARIABLES: [(char, [i32; 2]); 4] = [('l', [5, 7]), ('d', [9, 11]), ('q', [13, 15]), ('m', [17, 19])];
const COUNTERS: [i32; 2] = [21, 22];
/// The first cell of a global array, with an integer for each value of a counter, and then as many doubles.
const ARRAY: i32 = 23;

/// The bits of a value of a type, which is often at an edge of its range or of a narrower one.
pub fn bits(dice: &mut Dice, letter: char) -> i64 {
    let any = (i64::from(dice.range(i32::MIN..=i32::MAX)) << 32) ^ i64::from(dice.range(i32::MIN..=i32::MAX));
    let (near, negative) = (i64::from(dice.range(-2..=2)), dice.chance(40));
    let power = dice.pick(&[0, 1, 7, 23, 24, 31, 32, 52, 53, 62, 63, 64]);
    let size = match dice.below(4) {
        0 => dice.range(0..=9).into(),
        1 => 1i64.unbounded_shl(power).wrapping_add(near),
        _ => (any as u64 >> dice.below(64)) as i64,
    };
    let double = match dice.below(8) {
        0..3 => size as u64 as f64 / dice.pick(&[1.0, 2.0, 1000.0]),
        3 | 4 => {
            f64::from_bits(2f64.powi(power as i32 - dice.range(0..=1)).to_bits().wrapping_add_signed(near))
        }
        5 => dice.pick(&[0.0, f64::MAX, f64::MIN_POSITIVE, 5e-324, f32::MAX.into(), f64::INFINITY, f64::NAN]),
        _ => f64::from_bits(any as u64),
    };
    let double = if negative { -double } else { double };
    match letter {
        'd' => double.to_bits() as i64,
        'r' => (double as f32).to_bits().into(),
        _ if negative => size.wrapping_neg(),
        _ => size,
    }
}

/// Letters for [`sweep`] that cover every operation and conversion. Only the last two need both `int64` and `double`.
pub const SWEEPS: [(&str, &str); 8] = [
    ("l", "iuwrlqm"),
    ("q", "iuwrlqm"),
    ("m", "iuwrlqm"),
    ("iuwr", "lqm"),
    ("d", "iuwrd"),
    ("iuwr", "d"),
    ("lqm", "d"),
    ("d", "lqm"),
];

/// A program that prints the cells of what instructions make of many operands, but for those that trap. They are
/// the conversions from one of some types to one of others, and the operations on each type that is among both.
pub fn sweep(dice: &mut Dice, from: &str, to: &str) -> String {
    let types = |letters: &str| {
        Vec::from_iter((0..8).map(Numeric::from_byte).filter(|ty| letters.contains(ty.letter())))
    };
    let mut instructions = Vec::new();
    for (ty, to) in types(from).into_iter().flat_map(|ty| types(to).into_iter().map(move |to| (ty, to))) {
        let text = format!("conv {} {}", ty.letter(), to.letter());
        instructions.push((text, Conv::OPCODE, ty, to, ([ty.cells(), 0], to.cells())));
        for it in Operation::ALL.iter().filter(|it| ty == to && it.takes(ty) && it.cells().1 > 0) {
            instructions.push((format!("{} {}", it.mnemonic(), ty.letter()), *it as u8, ty, ty, it.cells()));
        }
    }
    let mut text = String::from("ssp 6\n");
    for (instruction, opcode, ty, to, (cells, result)) in instructions {
        let is_function = (Operation::Sqrt as u8..=Operation::Ln as u8).contains(&opcode);
        for round in 0..if is_function { 90 } else { 16 } {
            let mut operands = [bits(dice, ty.letter()), bits(dice, ty.letter())];
            if is_function && round % 2 == 0 {
                operands[0] = (f64::from(dice.range(-700_000..=700_000)) / 1001.0).to_bits() as i64;
            }
            if apply(opcode, ty, to, operands[0], operands[1]).is_err() {
                continue;
            }
            for (operand, cells) in operands.into_iter().zip(cells) {
                // The optimiser cannot know that the cell is zero.
                let hidden = halves(operand).map(|half| format!("ldc i {half}\nldo i 5\nxor i\n"));
                text += &hidden[..cells.into()].concat();
            }
            text += &format!("{instruction}\n{}", "out u\nldc c ' '\nout c\n".repeat(result.into()));
        }
    }
    text + "stp\n"
}

/// A program that ends, and that is strict more often than not.
pub fn program(dice: &mut Dice) -> String {
    let mut writer = Writer { dice, text: String::new(), labels: 0, depth: 0, in_main: true };
    writer.program();
    writer.text
}

struct Writer<'a> {
    dice: &'a mut Dice,
    text: String,
    labels: u32,
    /// How many loops the code is in.
    depth: usize,
    in_main: bool,
}

impl Generator for Writer<'_> {
    fn dice(&mut self) -> &mut Dice {
        self.dice
    }
}

impl Writer<'_> {
    fn put(&mut self, lines: impl AsRef<str>) {
        self.text += &(lines.as_ref().replace(" | ", "\n") + "\n");
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("at{}", self.labels)
    }

    fn program(&mut self) {
        if !self.dice.chance(30) {
            self.put(".strict");
        }
        self.body();
        self.put("stp | .proc callee \"callee\" 2 | callee:");
        self.in_main = false;
        self.body();
        self.put("retp");
    }

    /// The procedure's parameter is its first variable.
    fn body(&mut self) {
        match self.in_main {
            true => self.put(format!("ssp {} | .var \"array\" {ARRAY} 28", ARRAY + 28)),
            false => self.put(format!("ssp {ARRAY}")),
        }
        for cell in (ARRAY..ARRAY + 28).step_by(2).take(if self.in_main { usize::MAX } else { 0 }) {
            self.constant(if cell < ARRAY + 14 { 'l' } else { 'd' });
            self.put(format!("sro i {} | sro i {cell}", cell + 1));
        }
        let variables = || VARIABLES.into_iter().flat_map(|(letter, cells)| cells.map(|cell| (letter, cell)));
        for (letter, cell) in variables() {
            self.put(format!(".var \"v{cell}\" {cell} 2"));
            if self.in_main || cell > 5 {
                self.constant(letter);
                self.put(format!("str i 0 {} | str i 0 {cell}", cell + 1));
            }
        }
        COUNTERS.into_iter().for_each(|cell| self.put(format!("ldc i -3 | str i 0 {cell}")));
        self.statements(if self.in_main { 8 } else { 3 });
        for (_, cell) in variables() {
            self.put(format!("lod i 0 {cell} | lod i 0 {} | out q | ldc c ' ' | out c", cell + 1));
        }
    }

    fn statements(&mut self, count: usize) {
        (0..count).for_each(|_| self.maybe(80, |this| this.statement(count / 2)));
    }

    /// The level and the cell of a variable.
    fn variable(&mut self, letter: char) -> (u8, i32) {
        let (_, cells) =
            VARIABLES.into_iter().find(|&(known, _)| known == letter).expect("it is a wide letter");
        (u8::from(!self.in_main && self.dice.chance(30)), self.dice.pick(&cells))
    }

    /// Pushes the address of a variable, or of an element of the main program's array.
    fn address(&mut self, letter: char) {
        let ((level, cell), counter) = (self.variable(letter), self.dice.pick(&COUNTERS));
        match self.dice.below(12) {
            0 => self.put(format!("lda {level} {cell}")),
            _ if letter == 'q' => self.put(format!("ldc a {ARRAY} | inc a 2")),
            choice => {
                let (low, array) =
                    (if choice == 1 { -2 } else { -3 }, ARRAY + if letter == 'd' { 14 } else { 0 });
                self.put(format!("ldc a {array} | lod i 0 {counter} | chk {low} 3 | inc i 3 | ixa 2"));
            }
        }
    }

    fn statement(&mut self, inner: usize) {
        let letter = self.dice.pick(&['l', 'l', 'd', 'd', 'q', 'm']);
        let (level, cell) = self.variable(letter);
        match self.dice.below(12) {
            4 | 5 => {
                self.address(letter);
                self.expression(letter, 2);
                self.put(format!("sto {letter}"));
            }
            6 => {
                self.expression(letter, 3);
                self.put(format!("out {letter}"));
            }
            7 | 8 => {
                let end = self.label();
                self.comparison(letter);
                let negation = self.dice.pick(&["", "not | "]);
                self.put(format!("{negation}fjp {end}"));
                self.statements(inner);
                self.put(format!("ldc c '+' | out c | {end}:"));
            }
            9 | 10 if let Some(counter) = COUNTERS.get(self.depth) => {
                let again = self.label();
                self.put(format!("ldc i -2 | str i 0 {counter} | {again}:"));
                self.depth += 1;
                self.statements(inner);
                self.depth -= 1;
                self.put(format!("lod i 0 {counter} | inc i 1 | dpl i | str i 0 {counter}"));
                self.put(format!("ldc i 2 | grt i | fjp {again}"));
            }
            11 if self.in_main => {
                self.put("mst 0");
                self.expression('l', 2);
                self.put("cup 2 callee");
            }
            _ => {
                self.expression(letter, 2);
                self.put(format!("str i {level} {} | str i {level} {cell}", cell + 1));
            }
        }
    }

    fn comparison(&mut self, letter: char) {
        self.expression(letter, 1);
        self.expression(letter, 1);
        let relation = self.dice.pick(&["equ", "neq", "les", "leq", "grt", "geq"]);
        self.put(format!("{relation} {letter}"));
    }

    fn constant(&mut self, letter: char) {
        let bits = match self.dice.range(1..=99) {
            _ if self.dice.chance(if letter == 'm' { 70 } else { 6 }) => bits(self.dice, letter),
            small if letter == 'd' => (f64::from(small) / 7.0).to_bits() as i64,
            small => i64::from(small) << self.dice.pick(&[0, 0, 0, 26]),
        };
        match letter {
            _ if self.dice.chance(50) => self.put(format!("ldc i {} | ldc i {}", bits as i32, bits >> 32)),
            'd' => self.put(format!("ldc d {bits:#x}")),
            'q' => self.put(format!("ldc q {}", bits as u64)),
            _ => self.put(format!("ldc {letter} {bits}")),
        }
    }

    fn expression(&mut self, letter: char, depth: u32) {
        self.part(|this| this.term(letter, depth));
    }

    fn term(&mut self, letter: char, depth: u32) {
        let (level, cell) = self.variable(letter);
        match self.dice.below(if depth == 0 { 5 } else { 16 }) {
            0 => self.constant(letter),
            1 | 2 => self.put(format!("lod i {level} {cell} | lod i {level} {}", cell + 1)),
            3 if self.dice.chance(60) => {
                self.address(letter);
                self.put("movs 2");
            }
            3 | 4 => {
                let (counter, from) = (self.dice.pick(&COUNTERS), if letter == 'q' { 'u' } else { 'i' });
                let step = self.dice.pick(&[4, 5, 0, 2_000_000_000]);
                self.put(format!("lod i 0 {counter} | inc i {step} | conv {from} {letter}"));
            }
            5 => {
                let from = self.dice.pick(&['l', 'q', 'd']);
                self.expression(from, depth - 1);
                match self.dice.pick(&[None, None, None, Some('w'), Some('r'), Some('i')]) {
                    Some(cell) => self.put(format!("conv {from} {cell} | conv {cell} {letter}")),
                    None => self.put(format!("conv {from} {letter}")),
                }
            }
            6 => {
                self.expression(letter, depth - 1);
                let count = self.dice.range(0..=70);
                let operation = match letter {
                    'd' => self
                        .dice
                        .pick(&["neg d", "abs d", "abs d | sqrt d", "sin d", "round d | conv l d"])
                        .into(),
                    _ if self.dice.chance(50) => {
                        format!("ldc i {count} | {} {letter}", self.dice.pick(&["shr", "shl"]))
                    }
                    'q' => "not q".into(),
                    _ => format!("{} {letter}", self.dice.pick(&["neg", "abs", "not"])),
                };
                self.put(operation);
            }
            7 => {
                let compared = self.dice.pick(&['l', 'q', 'd']);
                self.comparison(compared);
                self.put(format!("conv b i | inc i 1 | conv i {letter}"));
            }
            _ => {
                self.expression(letter, depth - 1);
                self.expression(letter, depth - 1);
                let operations =
                    ["add", "add", "add", "mul", "mul", "sub", "div", "mod", "emod", "and", "or", "xor"];
                let operation = self.dice.pick(&operations[..if letter == 'd' { 7 } else { 12 }]);
                self.put(format!("{operation} {letter}"));
            }
        }
    }
}
