//! What real P-code does and the book's schemes never would.

use std::collections::HashMap;

use super::{INTEGER, MARK, Writer};
use crate::Generator;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Habit {
    NoSep,
    UnderstatedSep,
    PushesBeforeSsp,
    /// Labels are reached with the stack at different heights.
    UnevenStack,
    /// Globals, cells far above the stack, and the heap are named by number.
    Absolute,
    /// The main program's first cells serve every procedure as registers.
    CellZero,
    RetfWithoutResult,
    Uninitialised,
    ExtraArguments,
    /// An index may leave its array.
    Unchecked,
    /// Addresses lead from one variable to its neighbours, and are kept as integers.
    AddressArithmetic,
    /// Links are read, and followed by hand.
    ReadsLinks,
    WritesLinks,
    /// Operands are read and written through their addresses.
    ReachesOperands,
    /// Cells are used as another type than they were written as.
    Punning,
    /// `ssp` in the middle of a body.
    MovesSp,
    /// Jumps lead anywhere, and a procedure may stop the machine or return the other way.
    StrayJumps,
    NumberedTargets,
    /// Lines are dropped, doubled, swapped or changed.
    Damage,
}

impl Habit {
    pub(super) const WEIGHTS: &[(usize, Self)] = &[
        (3, Self::NoSep),
        (2, Self::UnderstatedSep),
        (1, Self::PushesBeforeSsp),
        (4, Self::UnevenStack),
        (4, Self::Absolute),
        (4, Self::CellZero),
        (3, Self::RetfWithoutResult),
        (1, Self::Uninitialised),
        (1, Self::ExtraArguments),
        (2, Self::Unchecked),
        (4, Self::AddressArithmetic),
        (3, Self::ReadsLinks),
        (1, Self::WritesLinks),
        (4, Self::ReachesOperands),
        (3, Self::Punning),
        (2, Self::MovesSp),
        (2, Self::StrayJumps),
        (1, Self::NumberedTargets),
        (5, Self::Damage),
    ];
}

impl Writer<'_> {
    pub(super) fn has(&self, habit: Habit) -> bool {
        self.habits.contains(&habit)
    }

    pub(super) fn odd_statement(&mut self, depth: usize) {
        match self.dice.pick(&self.habits) {
            Habit::UnevenStack => {
                self.boolean(1);
                self.branch(
                    |this| this.expression('i', 1),
                    |this| this.statements(1, depth.saturating_sub(1)),
                );
                if self.dice.chance(30) {
                    emit!(self, "dpl i|out i");
                }
            }
            Habit::Absolute => {
                let address = self.dice.pick(&[30000, 30001, -1, -2, -3, -9000, MARK, MARK + 1]);
                self.use_absolute(address);
            }
            Habit::CellZero => {
                let address = self.dice.pick(&[0, 0, 0, 1, 2, 3, 4]);
                self.use_absolute(address);
            }
            Habit::AddressArithmetic => self.address_arithmetic(),
            Habit::ReadsLinks => self.read_links(),
            Habit::WritesLinks => self.write_links(),
            Habit::ReachesOperands => self.reach_operands(),
            Habit::Punning => self.pun(),
            Habit::MovesSp => {
                self.expression('i', 1);
                let size = self.frame.size + self.dice.pick(&[0, 0, 0, 1, 3, -1]);
                emit!(self, "ssp {size}");
            }
            Habit::StrayJumps => self.stray(),
            _ => self.output(),
        }
    }

    /// Reads the cell whose address `place` pushes, or writes it, or both with a call between.
    fn use_cell(&mut self, place: &str) {
        let kind = self.dice.below(4);
        if kind > 0 {
            emit!(self, "{place}");
            self.expression('i', 1);
            emit!(self, "sto i");
        }
        if kind == 2 {
            self.procedure_call();
        }
        if kind < 3 {
            emit!(self, "{place}|ind i|out i");
        }
    }

    fn use_absolute(&mut self, address: i32) {
        match self.dice.below(4) {
            0 => emit!(self, "ldo i {address}|out i"),
            1 => {
                self.expression('i', 2);
                emit!(self, "sro i {address}");
            }
            2 => {
                // The operand must be the cell as it was before the call.
                emit!(self, "ldo i {address}");
                self.procedure_call();
                emit!(self, "ldo i {address}|sub i|out i");
            }
            _ => self.use_cell(&format!("ldc a {address}")),
        }
    }

    fn address_arithmetic(&mut self) {
        let variable = self.variable(|v| !v.by_reference).expect("each frame has a variable");
        let target = self.variable(|v| v.shape == INTEGER && !v.guarded && v.level == variable.level);
        let target = target.expect("each frame has an integer");
        let (links, from) = (self.frame.level - variable.level, variable.offset);
        let distance = target.offset - from;
        match self.dice.below(6) {
            0 => emit!(self, "lda {links} {from}|conv a i|out i"),
            1 => self.use_cell(&format!("lda {links} {from}|inc a {distance}")),
            2 => self.use_cell(&format!("lda {links} {from}|conv a i|ldc i {distance}|add i|conv i a")),
            3 => self.use_cell(&format!("lda {links} 0|ldc i {}|ixa 1", target.offset)),
            // No `lda` or `ldc a` betrays these two.
            4 => self.use_cell(&format!("ldc i {MARK}|conv i a")),
            _ => {
                emit!(self, "ldc i 0");
                self.within(MARK, MARK + 2, 2);
                emit!(self, "add i|ind i|out i");
            }
        }
    }

    fn read_links(&mut self) {
        let link = self.dice.pick(&[1, 2, 2, 0, 3, 4]);
        let pushed = match self.dice.below(3) {
            0 => format!("lda 0 {MARK}|dec a {}|ind a", MARK - link),
            1 => format!("lda 0 {link}|ind a"),
            _ => format!("lod a 0 {link}"),
        };
        match link {
            1 | 2 if self.dice.chance(60) => self.use_cell(&format!("{pushed}|inc a {MARK}")),
            3 | 4 => emit!(self, "{pushed}|pop"),
            _ => emit!(self, "{pushed}|out i"),
        }
    }

    fn write_links(&mut self) {
        let (link, back) = (self.dice.range(1..=4), self.label());
        match self.dice.below(4) {
            0 => emit!(self, "lod a 0 {link}|str a 0 {link}"),
            1 => emit!(self, "ldc i 0|str a 0 {link}"),
            2 => emit!(self, "lod a 0 2|str a 0 1"),
            _ => emit!(self, "ldc a {back}|str a 0 4|ujp {back}.on|{back}: ldc c '!'|out c|stp|{back}.on:"),
        }
    }

    /// At the start of a statement the stack most often ends with the frame.
    fn reach_operands(&mut self) {
        let cell = self.frame.size + self.dice.range(0..=1);
        self.expression('i', 1);
        self.expression('i', 1);
        match self.dice.below(6) {
            0 => emit!(self, "lod i 0 {cell}|out i"),
            1 => emit!(self, "ldc i 9|str i 0 {cell}"),
            2 => self.use_cell(&format!("lda 0 {cell}")),
            3 => self.use_cell(&format!("lda 0 {MARK}|inc a {}", cell - MARK)),
            4 if self.frame.level == 0 => self.use_absolute(cell),
            _ => {
                emit!(self, "lda 0 {MARK}");
                self.within(self.frame.size - MARK, self.frame.size - MARK + 1, 2);
                emit!(self, "ixa 1|ind i|out i");
            }
        }
        emit!(self, "out i|out i");
    }

    fn pun(&mut self) {
        for _ in 0..2 {
            let ty = self.dice.pick(&['i', 'i', 'r', 'b', 'c']);
            self.expression(ty, 1);
        }
        let operations = [
            "and",
            "or",
            "xor",
            "equ b",
            "neq b",
            "les b",
            "les c",
            "les a",
            "grt r",
            "equ r",
            "neq r",
            "leq r|not",
            "add a",
            "mul a",
            "div a",
            "add r",
            "ixa 3",
            "sli i|not",
            "sli i|not|not",
            "sli i|conv b i",
            "sli i|conv c i",
            "sli i|conv i c",
            "sli i|conv i b",
            "sli i|conv r b",
            "sli i|conv c r",
            "sli i|neg r",
            "sli i|inc c 1",
            "sli i|inc b 1",
            "sli i|dec a 1",
            "pop|ldc b t|equ b",
            "pop|ldc b t|and",
        ];
        emit!(self, "{}", self.dice.pick(&operations));
        match self.dice.pick(&['i', 'b', 'c', 'r', 'j', 'j']) {
            'j' => self.branch(|this| emit!(this, "ldc c 'y'|out c"), |_| {}),
            ty => emit!(self, "out {ty}"),
        }
    }

    fn stray(&mut self) {
        let (stay, mark) = (self.label(), self.label());
        self.boolean(1);
        // The place is chosen in `damage`, once all labels are known.
        let leap =
            self.dice.pick(&["ujp ?", "ujp ?", "stp", "retp", "retf", "mst 0|cup 0 ?", "ldc i 0|ixj ?"]);
        emit!(self, "fjp {stay}|{mark}:|{leap}|{stay}:");
    }

    /// The habits that work on the whole text.
    pub(super) fn damage(&mut self) {
        let labels: Vec<_> =
            self.lines.iter().filter_map(|line| line.strip_suffix(':')).map(String::from).collect();
        for line in self.lines.iter_mut().filter(|line| line.ends_with('?')) {
            *line = line.replace('?', &self.dice.part(|dice| dice.pick(&labels)));
        }
        for _ in 0..if self.has(Habit::Damage) { 3 } else { 0 } {
            self.maybe(70, Self::damage_a_line);
        }
        if self.has(Habit::NumberedTargets) {
            self.number_targets();
        }
    }

    fn damage_a_line(&mut self) {
        let plain: Vec<_> =
            (0..self.lines.len()).filter(|&at| !self.lines[at].contains([':', ';'])).collect();
        let (at, other) = (self.dice.pick(&plain), self.dice.pick(&plain));
        let line = self.lines[at].clone();
        let number = line.rsplit_once(' ').and_then(|(head, last)| Some((head, last.parse::<u16>().ok()?)));
        match (self.dice.below(6), number) {
            (0, _) => _ = self.lines.remove(at),
            (1, _) => self.lines.insert(at, line),
            (2, _) => self.lines.swap(at, at.saturating_sub(1)),
            (3.., Some((head, number))) => {
                let changed = self.dice.pick(&[number.saturating_add(1), number.saturating_sub(1), 0]);
                self.lines[at] = format!("{head} {changed}");
            }
            _ => self.lines.insert(other, line),
        }
    }

    fn number_targets(&mut self) {
        let (mut numbers, mut count) = (HashMap::new(), 0);
        for line in self.lines.iter().filter(|line| !line.starts_with(';')) {
            if let Some((label, _)) = line.split_once(':') {
                numbers.insert(label.to_owned(), count);
            }
            count += usize::from(!line.ends_with(':'));
        }
        for line in self.lines.iter_mut().filter(|line| !line.starts_with("ldc")) {
            let Some((head, label)) = line.rsplit_once(' ') else { continue };
            if let Some(number) = numbers.get(label).filter(|&&number| number < count) {
                *line = format!("{head} {number}");
            }
        }
    }
}
