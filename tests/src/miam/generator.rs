//! Random MIAM programs that end, keep model conformance, and do not depend on the sizes of objects.
//!
//! All locales begin alike, so any of them can be S. Most risky actions are guarded; a few are not,
//! so that each trap comes up.

use crate::{Dice, Generator};

const TYPES: &str = "INIT;
JOIN, G, INT0, 100; JOIN, 100, PTR, 101; JOIN, 101, PTR, 102;   {{ a node: value, left, right }}
JOIN, 102, 102, 103; JOIN, 103, 103, 104;                       {{ two nodes, and four }}
JOIN, G, INT0, 110; JOIN, 110, INT0, 111; JOIN, 111, INT0, 112; {{ in C: calls left, two semaphores, }}
JOIN, 112, ANS, 113; JOIN, 113, PTR, 114; JOIN, 114, LAB, 115;  {{ and constants }}
JOIN, A, INT0, 2; SJOIN, 2, INT0, 3; SJOIN, 3, INT0, 4; JOIN, 4, ANS, 5;
JOIN, 5, PTR, 6; JOIN, 6, PTR, 7; JOIN, 7, PTR, 8;              {{ pointers to nodes }}
JOIN, 8, 102, 9; JOIN, 9, PTR, 10; JOIN, 10, KEY, 11;           {{ a node, a pointer to an integer, a key }}
JOIN, 11, PTR, 23; JOIN, 23, LAB, 12; JOIN, 12, LAB, 13;        {{ ballast, the return label, another }}
JOIN, 13, INT0, 14; JOIN, 14, INT0, 15; JOIN, 15, PTR, 16;      {{ scratch }}
JOIN, 16, INT0, 17; JOIN, 17, INT0, 18; JOIN, 18, PAR4, 19;     {{ loop counters, and processes }}
JOIN, 19, PTR, 20; JOIN, 19, INT0, 21;                          {{ the working stack }}
JOIN, 20, INT0, 22;                                             {{ only in some locales }}
CFILL, INT0, 12, 110; CFILL, INT0, 1, 111; CFILL, ANS, Y, 113; CFILL, PTR, X, 114; CFILL, LAB, L0, 115;
";

/// The procedures are labelled from `L1` up to this.
const PROCEDURES: usize = 2;

/// Where the code that is being written runs.
#[derive(Clone, Default)]
struct Context {
    /// For each locale up the upon-chain that is known, the label that a `JUMP` to it goes to.
    exits: Vec<String>,
    /// The loops that are under way in this locale.
    loops: usize,
    /// How deep the statements nest.
    depth: usize,
}

struct Writer<'a> {
    dice: &'a mut Dice,
    text: String,
    labels: usize,
    level: usize,
    context: Context,
}

impl Generator for Writer<'_> {
    fn dice(&mut self) -> &mut Dice {
        self.dice
    }
}

/// Appends a line of instructions, with `format!`'s syntax.
macro_rules! emit {
    ($writer:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $writer.text += &line;
        $writer.text.push('\n');
    }};
}

/// A program. It may read a few integers.
pub fn generate(dice: &mut Dice) -> String {
    let mut writer =
        Writer { dice, text: TYPES.into(), labels: PROCEDURES, level: 1, context: Context::default() };
    let main = writer.label();
    emit!(writer, "EST, 0, 1; MOD, 19; GEN, INT0, 0, G, TU, &T10; COPY, KEY, &TU, &T11; GOTO, {main};");
    for procedure in 1..=PROCEDURES {
        emit!(writer, "LABEL, L{procedure};");
        writer.statements(5);
        emit!(writer, "GOTO, T12;");
    }
    emit!(writer, "LABEL, {main};");
    writer.in_locale(None, |writer| writer.statements(14));
    emit!(writer, "LABEL, L0; PRINT, C110; MAX, 22, 1; FIN, 0, 1;");
    writer.text
}

impl Writer<'_> {
    fn label(&mut self) -> String {
        self.labels += 1;
        format!("L{}", self.labels)
    }

    /// Writes `body` and then a label, to which it may jump.
    fn skipping(&mut self, body: impl FnOnce(&mut Self, &str)) {
        let end = self.label();
        body(self, &end);
        emit!(self, "LABEL, {end};");
    }

    fn careless(&mut self) -> bool {
        self.dice.below(400) == 399
    }

    fn variable(&mut self) -> &'static str {
        match self.careless() {
            true => self.dice.pick(&["&T22", "&S22", "I7.100"]),
            false => self.dice.pick(&["&T2", "&T3", "&T4", "&S2", "&S3", "&T9+100", "&S9+100", "T10", "S10"]),
        }
    }

    fn integer(&mut self) -> String {
        match self.dice.below(5) {
            0 | 1 => self.dice.range(-3..=20).to_string(),
            2 if self.careless() => self.dice.pick(&["2147483647", "-2147483648"]).into(),
            _ => format!("*{}", self.variable()).replace("*&", ""),
        }
    }

    fn own_node(&mut self) -> i32 {
        self.dice.range(6..=8)
    }

    /// A pointer to a node in T that is not Nix, or else the program goes to `end`.
    fn proper_node(&mut self, end: &str) -> i32 {
        let node = self.own_node();
        if !self.careless() {
            emit!(self, "IFIS, T{node}, X, {end};");
        }
        node
    }

    /// A site for a pointer to a node.
    fn link(&mut self, end: &str) -> String {
        match self.dice.below(6) {
            0 | 1 => format!("&T{}", self.own_node()),
            2 => format!("&S{}", self.own_node()),
            3 => self.dice.pick(&["&T9+101", "&S9+102"]).into(),
            _ => format!("I{}.{}", self.proper_node(end), self.dice.range(101..=102)),
        }
    }

    fn node(&mut self, end: &str) -> String {
        match self.dice.chance(20) {
            true => self.dice.pick(&["&T9", "&S9", "X", "C114"]).into(),
            false => format!("*{}", self.link(end)).replace("*&", ""),
        }
    }

    fn store_pointer(&mut self, pointer: &str, to: &str, end: &str) {
        if !self.careless() {
            emit!(self, "SCOPE, {pointer}, &T14; SCOPE, {to}, &T15; IFGT, T14, T15, {end};");
        }
        emit!(self, "COPY, PTR, {pointer}, {to};");
    }

    fn statements(&mut self, most: usize) {
        self.context.depth += 1;
        for _ in 0..most {
            self.maybe(75, Self::statement);
        }
        self.context.depth -= 1;
    }

    fn statement(&mut self) {
        let nested = if self.context.depth < 4 { 4 } else { 0 };
        let write = self.dice.weighted::<fn(&mut Self, &str)>(&[
            (5, Self::print),
            (6, Self::arithmetic),
            (12, Self::allocate),
            (10, Self::relink),
            (5, Self::traverse),
            (5, Self::odds_and_ends),
            (3, |this, _| emit!(this, "COPY, PTR, X, &S23;")),
            (2, Self::keep),
            (2, Self::working_stack),
            (2, Self::jump),
            (3, Self::call),
            (nested, Self::conditional),
            (nested / 2, Self::case),
            (nested, Self::repeat),
            (nested / 2, |this, end| this.in_locale(Some(end), |this| this.statements(5))),
            (nested, Self::parallel),
            (nested, Self::semaphore),
        ]);
        self.skipping(write);
    }

    fn print(&mut self, _: &str) {
        emit!(self, "PRINT, {};", self.integer());
    }

    fn arithmetic(&mut self, end: &str) {
        let (x, y, to) = (self.integer(), self.integer(), self.variable());
        match self.dice.pick(&["ADD", "SUB", "MUL", "OVER", "REM", "NEG"]) {
            "NEG" => emit!(self, "NEG, {x}, {to};"),
            name => {
                if !self.careless() {
                    emit!(self, "IFEQ, {y}, 0, {end};");
                }
                emit!(self, "{name}, {x}, {y}, &T14; REM, T14, 10007, {to};");
            }
        }
    }

    /// A row of nodes, and a pointer to one of them.
    fn allocate(&mut self, end: &str) {
        let (head, in_head) = self.dice.pick(&[("102", 1), ("G", 0), ("103", 2), ("104", 4), ("INT0", 0)]);
        let (element, in_element) = self.dice.pick(&[("102", 1), ("103", 2), ("104", 4)]);
        let count = if self.careless() { -1 } else { self.dice.range(i32::from(in_head == 0)..=3) };
        let nodes = in_head + in_element * count.abs();
        let index =
            if self.careless() { self.dice.pick(&[nodes, -2]) } else { self.dice.range(0..=nodes - 1) };
        let scope = self.dice.pick(&["X", "X", "&C110", "&TU", "TU", "T11", "T6"]);
        emit!(self, "GEN, {head}, {count}, {element}, {scope}, &T16; MUL, {index}, H102, &T14;");
        if head == "INT0" {
            emit!(self, "ADD, T14, HINT0, &T14;");
        }
        let (value, node) = (self.integer(), self.own_node());
        emit!(self, "DOT, 102, T16, T14, &T16; COPY, INT0, {value}, I16.100;");
        emit!(self, "COPY, PTR, T{node}, &T9+102; COPY, PTR, T16, &T{node};");
        let to = format!("I16.{}", self.dice.range(101..=102));
        self.store_pointer("T9+102", &to, end);
    }

    fn relink(&mut self, end: &str) {
        let (from, to) = (self.node(end), self.link(end));
        self.store_pointer(&from, &to, end);
    }

    fn traverse(&mut self, end: &str) {
        emit!(self, "COPY, PTR, {}, &T16;", self.dice.pick(&["T6", "T7", "T8", "&T9"]));
        for _ in 0..4 {
            let (field, turn) = (self.dice.range(101..=102), self.label());
            emit!(self, "IFIS, T16, X, {end}; PRINT, *T16; IFISNT, *I16.{field}, X, {turn};");
            emit!(self, "COPY, PTR, *I16.{}, &T16; IFIS, T16, X, {end}; LABEL, {turn};", 203 - field);
            emit!(self, "COPY, PTR, *I16.{field}, &T16;");
        }
    }

    fn odds_and_ends(&mut self, end: &str) {
        match self.dice.below(8) {
            0 => emit!(self, "SETS, {};", self.dice.pick(&["TU", "TA", "T11", "S11"])),
            1 => emit!(self, "COPY, KEY, {}, &T11;", self.dice.pick(&["TU", "TA", "&TU"])),
            2 => emit!(self, "COPY, KEY, T11, &TA;"),
            3 => emit!(self, "COPY, ANS, {}, &T5;", self.dice.pick(&["Y", "N", "S5", "C113"])),
            4 => emit!(self, "READ, {};", self.variable()),
            5 => emit!(self, "COPY, PTR, I{}.100, &T10;", self.proper_node(end)),
            6 => emit!(self, "IMAT, {};", self.dice.range(0..=999)),
            _ if self.dice.chance(95) => emit!(self, "COPY, LAB, {end}, &T13; IFGE, T2, S2, T13; PRINT, 77;"),
            _ => emit!(
                self,
                "{};",
                self.dice.pick(&["GOTO, A13", "COPY, LAB, A1, &T13", "SETS, TU; KEEP, T6"])
            ),
        }
    }

    fn keep(&mut self, _: &str) {
        let held = if self.dice.chance(3) { "T6" } else { self.dice.pick(&["X", "T16", "&S9"]) };
        emit!(self, "SETS, TU; GEN, 102, 0, G, &TU, &T16; COPY, INT0, 5, T16; COPY, PTR, {held}, I16.101;");
        emit!(self, "KEEP, T16; COPY, PTR, T16, &S{};", self.own_node());
    }

    /// One site holds a pointer across an allocation, and then an integer.
    fn working_stack(&mut self, _: &str) {
        emit!(self, "GEN, INT0, 0, G, X, &T20; COPY, INT0, T2, T20; MOD, 20; GEN, 103, 0, G, X, &T16;");
        emit!(self, "PRINT, *T20; COPY, INT0, 3, &T21; MOD, 19;");
    }

    fn condition(&mut self, target: &str) {
        match self.dice.pick(&["IFLT", "IFLE", "IFEQ", "IFNE", "IFGE", "IFGT", "IFIS", "IFISNT", "UNL"]) {
            "UNL" => emit!(self, "UNL, {}, {target};", self.dice.pick(&["T5", "S5", "Y", "N"])),
            name @ ("IFIS" | "IFISNT") => {
                let (p, q) = (self.node(target), self.node(target));
                emit!(self, "{name}, {p}, {q}, {target};");
            }
            name => emit!(self, "{name}, {}, {}, {target};", self.integer(), self.integer()),
        }
    }

    fn conditional(&mut self, end: &str) {
        self.condition(end);
        self.statements(3);
    }

    fn case(&mut self, end: &str) {
        let arms: Vec<_> = (0..self.dice.range(1..=3)).map(|_| self.label()).collect();
        emit!(self, "REM, {}, 4, &T14;", self.integer());
        emit!(self, "CASE, T14, {}, {end}, {};", arms.len() - 1, arms.join(", "));
        for arm in arms {
            emit!(self, "LABEL, {arm};");
            self.statements(1);
        }
    }

    fn repeat(&mut self, _: &str) {
        if self.context.loops < 2 {
            let (counter, again) = (17 + self.context.loops, self.label());
            emit!(self, "COPY, INT0, {}, &T{counter}; LABEL, {again};", self.dice.range(1..=4));
            self.context.loops += 1;
            self.statements(4);
            self.context.loops -= 1;
            emit!(self, "SUB, T{counter}, 1, &T{counter}; IFGT, T{counter}, 0, {again};");
        }
    }

    fn in_locale(&mut self, exit: Option<&str>, body: impl FnOnce(&mut Self)) {
        let (outer, level) = (self.context.clone(), self.level);
        self.context.exits.extend(exit.map(String::from));
        (self.context.loops, self.level) = (0, level + 1);
        // Once the ballast is dropped, the new locale has to move.
        emit!(self, "GEN, G, 2, INT0, X, &T23;");
        emit!(self, "EST, {level}, 3{level:02}; MOD, 19; COPY, PTR, S10, &T10; COPY, KEY, TU, &T11;");
        emit!(self, "COPY, PTR, S6, &T6; COPY, PTR, S7, &T8; COPY, INT0, S2, &T3;");
        body(self);
        emit!(self, "MAX, {}, 3{level:02}; FIN, {level}, 3{level:02};", self.dice.pick(&[20, 22]));
        (self.context, self.level) = (outer, level);
    }

    fn call(&mut self, end: &str) {
        emit!(self, "IFLE, C110, 0, {end}; SUB, C110, 1, &C110;");
        let procedure = 1 + self.dice.below(PROCEDURES);
        self.in_locale(None, |this| {
            this.skipping(|this, back| emit!(this, "COPY, LAB, {back}, &T12; GOTO, L{procedure};"));
        });
    }

    fn jump(&mut self, end: &str) {
        let exits = self.context.exits.clone();
        if !exits.is_empty() {
            let out = self.dice.below(exits.len());
            self.condition(end);
            let walk =
                if out == 0 { String::new() } else { format!("SETS, TU;{}", " SETS, SU;".repeat(out - 1)) };
            emit!(
                self,
                "{walk} JUMP, {}, {};",
                if out == 0 { "TU" } else { "SU" },
                exits[exits.len() - 1 - out]
            );
        }
    }

    fn parallel(&mut self, end: &str) {
        let mut labels: Vec<_> = (1..self.dice.range(1..=4)).map(|_| self.label()).collect();
        labels.push(end.into());
        let site = if self.dice.chance(25) { "T20" } else { "&T19" };
        if site == "T20" {
            emit!(self, "GEN, PAR4, 0, G, &TU, &T20; MOD, 20;");
        }
        emit!(self, "SPAWN, {}, {}, {site};", labels.len(), labels.join(", "));
        if site == "T20" {
            // From here on, only the processes keep their descriptor alive.
            emit!(self, "COPY, INT0, 0, &T21; MOD, 19;");
        }
        for next in &labels {
            self.in_locale(Some(end), |this| {
                this.statements(4);
                this.maybe(70, |this| emit!(this, "UP, &C111; UP, &C112; UP, T10;"));
            });
            emit!(self, "COMPLETE;");
            if next != end {
                emit!(self, "LABEL, {next};");
            }
        }
    }

    /// A critical section, or a wait for a signal that a process sends later.
    fn semaphore(&mut self, end: &str) {
        let (semaphore, wait) = (self.dice.pick(&["&C111", "&C112", "T10"]), self.label());
        if self.dice.chance(25) {
            emit!(self, "DOWN, {wait}, &C111;");
            self.statements(2);
            return emit!(self, "UP, &C111;");
        }
        let sender = self.label();
        emit!(
            self,
            "COPY, INT0, 0, {semaphore}; SPAWN, 2, {sender}, {end}, &T19; DOWN, {wait}, {semaphore};"
        );
        emit!(self, "PRINT, T2; COMPLETE; LABEL, {sender};");
        self.in_locale(Some(end), |this| this.statements(3));
        emit!(self, "UP, {semaphore}; COMPLETE;");
    }
}
