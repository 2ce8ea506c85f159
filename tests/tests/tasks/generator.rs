//! Makes a program with tasks twice over: as Pascal, and as steps for the model.

use pmachine_tests::{Dice, Generator};

use crate::model::{self, SHARED, Step};

/// Comes before the model's transcript, which the source ends in.
pub const EXPECTED: &str = "{ expected: ";

const LENGTH: usize = SHARED - 1;

/// The first routine, which must see its argument as it was at the call.
const MEASURE: &str = "function f0(t: short): integer; begin yield; f0 := length(t) end;";

struct Maker<'a> {
    dice: &'a mut Dice,
    shared: [&'static str; SHARED],
    routines: Vec<Vec<Step>>,
    /// How many of them are functions.
    functions: usize,
    steps: Vec<Step>,
    loops: usize,
}

impl Generator for Maker<'_> {
    fn dice(&mut self) -> &mut Dice {
        self.dice
    }
}

pub fn program(dice: &mut Dice) -> String {
    let has_heap = dice.chance(30);
    let shared = ["a", "b", "c", "row[2]", if has_heap { "p^" } else { "row[1]" }, "length(s)"];
    let routines = vec![vec![Step::Yield, Step::Local(0)]];
    let mut maker = Maker { dice, shared, routines, functions: 1, steps: Vec::new(), loops: 0 };
    let mut text = format!(
        "procedure emit(n: integer); external;\nfunction slow(n: integer): integer; external;\n\
         type short = string[9];\nvar a, b, c: integer; row: array[1..2] of integer; p: ^integer; s: short;\n{MEASURE}\n"
    );
    for number in 1..maker.dice.range(1..=4) {
        let (body, result) = (maker.part(|it| it.statements(2)), maker.expression(2));
        text += &format!("function f{number}(x: integer): integer;\nvar y, i0, i1: integer;\n");
        text += &format!("begin y := 0;\n{body}f{number} := {result}\nend;\n");
        maker.routines.push(std::mem::take(&mut maker.steps));
        maker.functions += 1;
    }
    for number in 0..maker.dice.range(1..=4) {
        let body = maker.part(|it| it.statements(3));
        text += &format!(
            "procedure t{number}; task;\nvar x, y, i0, i1: integer;\nbegin x := 0; y := 0;\n{body}end;\n"
        );
        maker.routines.push(std::mem::take(&mut maker.steps));
    }
    text += "procedure poke(now: integer);\nbegin if odd(now) then b := 37 * now mod 100 else a := 37 * now mod 100 end;\n";
    let heap = if has_heap { "new(p); p^ := 0" } else { "" };
    text += &format!(
        "exports poke;\nbegin a := 0; b := 0; c := 0; row[1] := 0; row[2] := 0; s := ''; {heap} end.\n"
    );
    text + EXPECTED + &model::transcript(&maker.routines, maker.functions..maker.routines.len()) + "}"
}

impl Maker<'_> {
    fn with(&mut self, step: Step, text: String) -> String {
        self.steps.push(step);
        text
    }

    fn plain_expression(&mut self) -> String {
        match (self.dice.below(4), self.dice.below(SHARED), self.dice.range(0..=99)) {
            (0, _, number) => self.with(Step::Push(number), number.to_string()),
            (1, at, _) => self.with(Step::Local(at % 2), ["x", "y"][at % 2].into()),
            (_, at, _) => self.with(Step::Shared(at), self.shared[at].into()),
        }
    }

    fn expression(&mut self, depth: u32) -> String {
        self.part(|this| {
            match (this.dice.below(if depth == 0 { 1 } else { 8 }), this.dice.below(this.functions)) {
                (0..=2, _) => this.plain_expression(),
                (3..=5, _) => {
                    let (left, right) = (this.expression(depth - 1), this.expression(depth - 1));
                    this.with(Step::Add(100), format!("({left} + {right}) mod 100"))
                }
                (6, _) => {
                    let argument = this.expression(depth - 1);
                    this.with(Step::Slow, format!("slow({argument})"))
                }
                (_, 0) => {
                    this.steps.push(Step::Shared(LENGTH));
                    this.with(Step::Call(0), "f0(s)".into())
                }
                (_, function) => {
                    let argument = this.expression(depth - 1);
                    this.with(Step::Call(function), format!("f{function}({argument})"))
                }
            }
        })
    }

    fn statements(&mut self, depth: u32) -> String {
        (0..self.dice.range(0..=5)).map(|_| self.part(|this| this.statement(depth)) + ";\n").collect()
    }

    /// Statements that are passed over unless the condition on the stack holds.
    fn guarded(&mut self, depth: u32, after: &[Step]) -> String {
        let jump = self.steps.len();
        self.steps.push(Step::Drop);
        let body = self.statements(depth - 1);
        self.steps.extend(after);
        self.steps[jump] = Step::JumpUnless(self.steps.len());
        body
    }

    fn statement(&mut self, depth: u32) -> String {
        let (start, at) = (self.steps.len(), self.dice.below(LENGTH));
        match self.dice.below(if depth == 0 { 50 } else { 70 }) {
            0..=5 => self.with(Step::Yield, "yield".into()),
            6..=17 => {
                let value = self.expression(2);
                self.with(Step::Emit, format!("emit({value})"))
            }
            18..=33 => {
                let value = self.expression(2);
                self.with(Step::SetShared(at), format!("{} := {value}", self.shared[at]))
            }
            34..=38 => {
                let value = self.expression(2);
                self.with(Step::SetLocal(at % 2), format!("{} := {value}", ["x", "y"][at % 2]))
            }
            39..=43 => {
                let value = self.expression(1);
                self.steps.extend([Step::Push(0), Step::Add(10)]);
                self.with(Step::SetShared(LENGTH), format!("s := stringofchar('x', {value} mod 10)"))
            }
            44..=48 => {
                let least = self.dice.range(0..=50);
                self.steps.extend([Step::Push(least), Step::Shared(at % 3), Step::Less]);
                self.with(Step::Await(start), format!("await({least} < {})", self.shared[at % 3]))
            }
            49 if self.dice.chance(20) => self.with(Step::Halt, "halt".into()),
            49 => String::new(),
            choice if choice < 58 || self.loops == 2 => {
                let (left, right) = (self.expression(1), self.expression(1));
                self.steps.push(Step::Less);
                format!("if {left} < {right} then begin\n{}end", self.guarded(depth, &[]))
            }
            _ => self.counting_loop(depth),
        }
    }

    fn counting_loop(&mut self, depth: u32) -> String {
        let (name, counter, rounds) = (self.loops, 2 + self.loops, self.dice.range(1..=4));
        self.steps.extend([Step::Push(0), Step::SetLocal(counter)]);
        let test = self.steps.len();
        self.steps.extend([Step::Local(counter), Step::Push(rounds), Step::Less]);
        self.loops += 1;
        let step =
            [Step::Local(counter), Step::Push(1), Step::Add(100), Step::SetLocal(counter), Step::Jump(test)];
        let body = self.guarded(depth, &step);
        self.loops -= 1;
        format!("for i{name} := 1 to {rounds} do begin\n{body}end")
    }
}
