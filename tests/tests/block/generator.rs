//! Writes programs that end, and that make it hard to find the right activation of a name.
//!
//! Names come from small sets, so they often hide each other. Calls, loops and jumps all spend one
//! global budget, and stop when it is gone.

use pmachine_compiler::block::syntax::Mode::{self, Fun, Label, Result as Out, Value, Var};
use pmachine_tests::{Dice, Generator};

/// The modes of each kind of function. A `fun` parameter has the number of its own kind.
pub const SIGNATURES: [&[(Mode, usize)]; 11] = [
    &[],
    &[(Value, 0)],
    &[(Value, 0), (Fun, 0)],
    &[(Var, 0), (Fun, 1)],
    &[(Fun, 2), (Value, 0)],
    &[(Value, 0), (Var, 0), (Value, 0)],
    &[(Value, 0), (Label, 0)],
    &[(Label, 0), (Fun, 0)],
    &[(Out, 0), (Value, 0), (Out, 0)],
    &[(Fun, 9), (Label, 0)],
    &[(Fun, 6), (Out, 0)],
];

/// Pascal has the first so many.
const PASCAL_SIGNATURES: usize = 6;

/// What the programs read.
pub const INPUT: [i32; 12] = [3, -1, 4, 1, -5, 9, 2, 6, 0, 35, -8, 97];

const VARIABLES: [&str; 4] = ["a", "b", "c", "d"];
const LABELS: [&str; 3] = ["k", "l", "m"];
const SPEND: &str = "(assign budget (minus1 budget))";

/// A program of the whole language. One in four has mistakes that only a run finds.
pub fn program(dice: &mut Dice) -> String {
    let careless = dice.chance(25);
    Writer { dice, visible: vec![], as_pascal: false, careless, size: 0 }.program()
}

/// A program that means the same in Pascal: it has none of those mistakes, no `label` or `result`
/// parameters, no `read`, and no call whose time Pascal leaves open. A function's name ends in its kind.
pub fn program_shared_with_pascal(dice: &mut Dice) -> String {
    Writer { dice, visible: vec![], as_pascal: true, careless: false, size: 0 }.program()
}

/// How many seeds a test tries by default.
pub const CASES: u64 = 100;

/// The programs of those seeds, for the tests that measure them.
pub fn usual_programs() -> impl Iterator<Item = String> {
    (0..CASES).map(|seed| program(&mut Dice::new(seed)))
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Variable,
    Label,
    Function(usize),
}

struct Writer<'a> {
    dice: &'a mut Dice,
    /// Innermost last.
    visible: Vec<(String, Kind)>,
    as_pascal: bool,
    careless: bool,
    /// How many statements there are so far.
    size: usize,
}

impl Generator for Writer<'_> {
    fn dice(&mut self) -> &mut Dice {
        self.dice
    }
}

impl Writer<'_> {
    fn program(mut self) -> String {
        let budget = self.dice.range(15..=40);
        self.visible.push(("a".into(), Kind::Variable));
        let signature = self.dice.pick(if self.as_pascal { &[2, 3, 4] } else { &[2, 3, 4, 6, 7, 9, 10] });
        let body = self.with_function(signature, 3, |this| {
            this.size = 0;
            format!("{}\n{}", this.call_statement(2), this.statements(2, &[]))
        });
        format!(
            "(block (var budget a)\n(block (fun tick () () {SPEND} (assign result budget))\n\
             (assign budget {budget}) (assign a 1)\n{body}\n(print a)))\n"
        )
    }

    fn mistake(&mut self) -> bool {
        self.careless && self.dice.chance(3)
    }

    /// The names in scope that are `wanted`, innermost first.
    fn names(&self, wanted: impl Fn(Kind) -> bool) -> Vec<(String, Kind)> {
        let mut seen = std::collections::HashSet::new();
        self.visible.iter().rev().filter(|(name, kind)| seen.insert(name) && wanted(*kind)).cloned().collect()
    }

    fn kind_of(&self, name: &str) -> Option<Kind> {
        self.visible.iter().rfind(|known| known.0 == name).map(|&(_, kind)| kind)
    }

    /// One of those names; the inner ones are more likely.
    fn any(&mut self, wanted: impl Fn(Kind) -> bool) -> Option<(String, Kind)> {
        let (names, among) = (self.names(wanted), self.dice.pick(&[1, 3, usize::MAX]));
        self.dice.any(&names[..among.min(names.len())])
    }

    fn name(&mut self, wanted: Kind) -> Option<String> {
        self.any(|kind| kind == wanted).map(|(name, _)| name)
    }

    /// Most often the one that was declared for the purpose.
    fn closure(&mut self, wanted: Kind) -> Option<String> {
        if self.dice.chance(40) {
            return self.name(wanted);
        }
        self.names(|kind| kind == wanted).into_iter().next().map(|(name, _)| name)
    }

    /// `a` always is one.
    fn variable(&mut self) -> String {
        self.name(Kind::Variable).expect("nothing but a variable is named `a`")
    }

    /// Declares a name that is not among those `taken`.
    fn declare(&mut self, kind: Kind, stems: &[&str], taken: &[String]) -> String {
        let stem = self.dice.pick(stems);
        let mut name = match kind {
            _ if !self.as_pascal && self.dice.chance(10) => "d".into(),
            Kind::Function(signature) => format!("{stem}{signature}"),
            _ => stem.into(),
        };
        while taken.contains(&name) {
            name.insert(0, 'x');
        }
        self.visible.push((name.clone(), kind));
        name
    }

    /// Declares up to `most` names, and adds them to those `taken`.
    fn declare_some(
        &mut self,
        kind: Kind,
        stems: &[&str],
        most: usize,
        taken: &mut Vec<String>,
    ) -> Vec<String> {
        let first = taken.len();
        for _ in 0..self.dice.below(most + 1) {
            taken.push(self.declare(kind, stems, taken));
        }
        taken[first..].into()
    }

    fn scoped(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.visible.len();
        let text = write(self);
        self.visible.truncate(outer);
        text
    }

    fn initialize(&mut self, variables: &[String]) -> String {
        let assign = |name| {
            if self.mistake() {
                String::new()
            } else {
                format!("(assign {name} (plus budget {})) ", self.constant())
            }
        };
        variables.iter().map(assign).collect()
    }

    /// A block with variables and labels. After `first` come its other statements.
    fn with_variables(&mut self, depth: usize, first: impl FnOnce(&mut Self) -> String) -> String {
        self.scoped(|this| {
            let mut taken = vec![];
            let variables = this.declare_some(Kind::Variable, &VARIABLES, 2, &mut taken);
            let labels = this.declare_some(Kind::Label, &LABELS, 1, &mut taken);
            let declaration =
                if variables.is_empty() { String::new() } else { format!("(var {})", variables.join(" ")) };
            let (start, first) = (this.initialize(&variables), first(this));
            format!("(block {declaration} {start}\n{first}\n{})", this.statements(depth, &labels))
        })
    }

    fn with_function(
        &mut self,
        signature: usize,
        depth: usize,
        body: impl FnOnce(&mut Self) -> String,
    ) -> String {
        self.scoped(|this| {
            let name = this.declare(Kind::Function(signature), &["f", "g"], &[]);
            let labels = this.declare_some(Kind::Label, &LABELS, 1, &mut vec![name.clone()]);
            let function = this.part(|this| this.scoped(|this| this.function(&name, signature, depth)));
            let body = body(this);
            let labels: String = labels.iter().map(|label| format!(" (label {label})")).collect();
            format!("(block {function}\n{body}{labels})")
        })
    }

    fn function(&mut self, name: &str, signature: usize, depth: usize) -> String {
        let (mut parameters, mut outputs) = (vec![], vec!["result".to_owned()]);
        self.visible.push(("result".into(), Kind::Variable));
        for &(mode, its_signature) in SIGNATURES[signature] {
            let parameter = match mode {
                Fun => self.declare(Kind::Function(its_signature), &["p", "q"], &parameters),
                Label => self.declare(Kind::Label, &LABELS, &parameters),
                Var | Value | Out => self.declare(Kind::Variable, &VARIABLES, &parameters),
            };
            outputs.extend((mode == Out).then(|| parameter.clone()));
            parameters.push(parameter);
        }
        let modes: Vec<_> = SIGNATURES[signature].iter().map(|(mode, _)| mode.name()).collect();
        let mut start = format!(
            "(fun {name} ({}) ({}) {}",
            parameters.join(" "),
            modes.join(" "),
            self.initialize(&outputs)
        );
        self.maybe(80, |this| {
            // It shows which activations it sees, even when the budget is gone.
            let mut outer = this.names(|kind| kind == Kind::Variable);
            outer.retain(|(name, _)| name != "result" && !parameters.contains(name));
            for (name, _) in outer.iter().take(2) {
                start += &format!("\n(print {name}) (assign {name} (plus1 {name}))");
            }
        });
        if self.dice.chance(10) {
            let body = self.statements(depth, &[]);
            return format!("{start}\n(if (positive? budget) {SPEND} (goto z))\n{body}\n(label z))");
        }
        let body = self.with_variables(depth, |this| {
            let value = this.expression(1, false);
            // A function that takes a function or a label most often passes one of its own to itself.
            let still_visible = this.kind_of(name) == Some(Kind::Function(signature));
            let takes_closure = SIGNATURES[signature].iter().any(|(mode, _)| matches!(mode, Fun | Label));
            let recursion = match depth > 1 && still_visible && takes_closure && this.dice.chance(95) {
                true => this.part(|this| {
                    let call = this.prepared_call(name, signature, 0, depth - 1);
                    format!("(if (positive? (remainder budget {}))\n{call} (skip))", this.dice.range(3..=5))
                }),
                false => String::new(),
            };
            let uses: Vec<_> = parameters.iter().map(|name| this.part(|this| this.use_of(name))).collect();
            format!("{SPEND} (assign result {value})\n{recursion}\n{}", uses.join("\n"))
        });
        format!("{start}\n(if (positive? budget)\n{body} (skip)))")
    }

    /// Most often a call of it, if the name is a function's, or a jump to it, if it is a label's.
    fn use_of(&mut self, name: &str) -> String {
        match self.kind_of(name).filter(|_| self.dice.chance(90)) {
            Some(Kind::Function(signature)) => self.prepared_call(name, signature, 0, 1),
            Some(Kind::Label) => self.jump(name),
            _ => String::new(),
        }
    }

    fn jump(&mut self, label: &str) -> String {
        let when = self.dice.pick(&["budget", "(remainder budget 2)", "(remainder budget 3)"]);
        format!("(if (positive? {when}) (block {SPEND} (goto {label})) (skip))")
    }

    /// A list of statements with these labels among them.
    fn statements(&mut self, depth: usize, labels: &[String]) -> String {
        let mut statements = vec![];
        for _ in 0..4 {
            self.maybe(65, |this| statements.push(this.statement(depth)));
        }
        for label in labels {
            let mut statement = format!("(label {label})");
            if !self.as_pascal && self.dice.chance(25) {
                let (condition, other) = (self.condition(), self.statement(0));
                statement = match self.dice.below(3) {
                    0 => format!("(if {condition} {statement} {other})"),
                    1 => format!("(if {condition} {other} {statement})"),
                    _ => format!(
                        "(while (positive? (remainder (tick) 3)) (if {condition} {statement} {other}))"
                    ),
                };
            }
            statements.insert(self.dice.below(statements.len() + 1), statement);
        }
        statements.join("\n")
    }

    fn statement(&mut self, depth: usize) -> String {
        self.size += 1;
        let (nests, inner) = (usize::from(depth > 0 && self.size < 25), depth.saturating_sub(1));
        let reads = usize::from(!self.as_pascal);
        let weights = [(8, 'p'), (8, 'a'), (12, 'c'), (4, 'g'), (reads, 'r')];
        let nesting =
            [(3, 'i'), (2, 'w'), (3, 'v'), (3, 'f')].map(|(weight, choice)| (weight * nests, choice));
        self.part(|this| match this.dice.weighted(&[&weights[..], &nesting].concat()) {
            'a' => format!("(assign {} {})", this.variable(), this.expression(2, true)),
            'c' => this.call_statement(nests * depth),
            'g' if let Some(label) = this.name(Kind::Label) => this.jump(&label),
            'r' => format!("(read {})", this.variable()),
            'i' => format!("(if {}\n{}\n{})", this.condition(), this.statement(inner), this.statement(inner)),
            'w' => format!("(while (positive? (remainder (tick) 3))\n{})", this.statement(inner)),
            'v' => this.with_variables(inner, |_| String::new()),
            'f' => {
                let signature =
                    this.dice.below(if this.as_pascal { PASCAL_SIGNATURES } else { SIGNATURES.len() });
                this.with_function(signature, inner, |this| {
                    format!("{}\n{}", this.call_statement(inner), this.statements(inner, &[]))
                })
            }
            _ => format!("(print {})", this.expression(1, true)),
        })
    }

    fn call_statement(&mut self, depth: usize) -> String {
        match self.any(|kind| matches!(kind, Kind::Function(_))) {
            Some((name, Kind::Function(signature))) => self.prepared_call(&name, signature, 0, depth),
            _ => "(skip)".into(),
        }
    }

    /// A call, inside blocks that declare functions and labels for its arguments from `from` on.
    fn prepared_call(&mut self, name: &str, signature: usize, from: usize, depth: usize) -> String {
        let rest = |this: &mut Self| this.prepared_call(name, signature, from + 1, depth);
        match SIGNATURES[signature].get(from) {
            Some(&(Fun, wanted))
                if depth > 0 && (self.dice.chance(85) || self.name(Kind::Function(wanted)).is_none()) =>
            {
                self.with_function(wanted, depth - 1, rest)
            }
            Some((Label, _)) if self.dice.chance(85) || self.name(Kind::Label).is_none() => {
                self.scoped(|this| {
                    let label = this.declare(Kind::Label, &LABELS, &[]);
                    format!("(block {}\n(print 0) (label {label}) (print {}))", rest(this), this.variable())
                })
            }
            Some(_) => rest(self),
            // Those blocks may have hidden it.
            None if self.kind_of(name) != Some(Kind::Function(signature)) => "(skip)".into(),
            None => match self.call(name, signature, 1) {
                Some(call) if self.dice.chance(50) => format!("(print {call})"),
                Some(call) => format!("(assign {} {call})", self.variable()),
                None => "(skip)".into(),
            },
        }
    }

    fn call(&mut self, name: &str, signature: usize, depth: usize) -> Option<String> {
        let mut text = format!("({name}");
        for &(mode, wanted) in SIGNATURES[signature] {
            let argument = match mode {
                _ if self.mistake() => self.any(|_| true)?.0,
                _ if self.mistake() => self.dice.pick(&["", "7", "7 7"]).into(),
                Var | Out => self.variable(),
                Value => self.expression(depth, true),
                Fun => self.closure(Kind::Function(wanted))?,
                Label => self.closure(Kind::Label)?,
            };
            text.extend([self.dice.pick(&[" ", " ", "\n"]), &argument]);
        }
        Some(text + ")")
    }

    fn condition(&mut self) -> String {
        match self.dice.pick(&["less?", "equal?", "greater?", "zero?", "positive?", "negative?"]) {
            binary @ ("less?" | "equal?" | "greater?") => {
                format!("({binary} {} {})", self.expression(1, true), self.expression(1, true))
            }
            unary => format!("({unary} {})", self.expression(1, true)),
        }
    }

    fn constant(&mut self) -> i32 {
        if self.mistake() { self.dice.pick(&[i32::MAX, i32::MIN, 1 << 30]) } else { self.dice.range(-9..=30) }
    }

    /// With `calls`, it may call functions, unless the program is for Pascal.
    fn expression(&mut self, depth: usize, calls: bool) -> String {
        let (nests, inner) = (usize::from(depth > 0), depth.saturating_sub(1));
        let call = nests * usize::from(calls && !self.as_pascal);
        let weights = [
            (2, 'n'),
            (6, 'v'),
            (1, 'b'),
            (5 * nests, '+'),
            (2 * nests, '*'),
            (2 * nests, '-'),
            (3 * call, 'c'),
        ];
        self.part(|this| match this.dice.weighted(&weights) {
            'v' => this.variable(),
            'b' => "budget".into(),
            '+' => {
                let operator = this.dice.pick(&["plus", "minus"]);
                format!("({operator} {} {})", this.expression(inner, calls), this.expression(inner, calls))
            }
            '*' => {
                let operator = this.dice.pick(&["times", "quotient", "remainder"]);
                let factor = if this.mistake() { 0 } else { this.dice.pick(&[2, 3, -2]) };
                format!("({operator} {} {factor})", this.expression(inner, calls))
            }
            '-' => format!(
                "({} {})",
                this.dice.pick(&["plus1", "minus1", "negate"]),
                this.expression(inner, calls)
            ),
            'c' if let Some((name, Kind::Function(signature))) =
                this.any(|kind| matches!(kind, Kind::Function(_)))
                && let Some(call) = this.call(&name, signature, inner) =>
            {
                call
            }
            _ => this.constant().to_string(),
        })
    }
}
