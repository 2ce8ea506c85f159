//! The valuation of arguments (2.2), and the dynamic actions (3).

use std::collections::{BTreeSet, HashMap};

use pmachine_core::TrapKind;

use super::statics::{self, Instruction, Model, Settings};
use super::store::{Action, Area, Broken, C, FICTITIOUS, Key, Object, Pointer, Process, Store, require};
use crate::End;

/// What the paper says that a run does.
#[derive(Debug)]
pub struct Modelled {
    /// What it prints.
    pub output: String,
    /// How it ends.
    pub end: End,
    /// Words that the message of its trap has.
    pub words: String,
    /// After a deadlock, the line of each waiting process, in textual order.
    pub waiting: Vec<u32>,
    /// The mnemonics of the instructions that it executed.
    pub executed: BTreeSet<String>,
}

pub(super) struct Machine<'a> {
    pub program: &'a [Instruction],
    labels: HashMap<&'a str, usize>,
    settings: &'a Settings,
    successor: usize,
    pub store: Store,
    pub t: Key,
    pub s: Key,
    pub p: Pointer,
    /// The sites of the process descriptors that are not complete.
    pub descriptors: Vec<Pointer>,
    pub haltings: u64,
    pub waiting: Vec<u32>,
    input: std::str::SplitWhitespace<'a>,
    output: String,
}

/// Runs a program that has no static errors.
pub fn run(text: &str, input: &str) -> Modelled {
    let program = statics::instructions(text);
    let labelled = program.iter().enumerate().filter(|(_, it)| it.name == "LABEL" || it.name == "DOWN");
    let mut machine = Machine {
        program: &program,
        labels: labelled.map(|(at, it)| (it.arguments[0].as_str(), at)).collect(),
        settings: &program[0].settings,
        successor: 0,
        store: Store::new(),
        t: C,
        s: C,
        p: Pointer(FICTITIOUS, 0),
        descriptors: Vec::new(),
        haltings: 0,
        waiting: Vec::new(),
        input: input.split_whitespace(),
        output: String::new(),
    };
    for fill in program.iter().filter(|it| it.name == "CFILL") {
        machine.settings = &fill.settings;
        let value = machine.val(&fill.arguments[1]).ok().unwrap();
        machine.store.0[C].cells.insert(fill.settings.offset(&fill.arguments[2]), value);
    }
    let (mut end, mut words, mut executed) = (End::Done, String::new(), BTreeSet::new());
    while let Some(instruction) = program.get(machine.successor) {
        machine.successor += 1;
        machine.settings = &instruction.settings;
        executed.insert(&instruction.name);
        if let Err(Broken(kind, why)) = machine.execute(instruction) {
            (end, words) = (End::Trap(kind, *machine.waiting.first().unwrap_or(&instruction.line)), why);
            break;
        }
    }
    let executed = executed.into_iter().cloned().collect();
    Modelled { output: machine.output, end, words, waiting: machine.waiting, executed }
}

impl Machine<'_> {
    fn val(&self, arg: &str) -> Action<Object> {
        let (first, rest) = arg.split_at(1);
        Ok(match first {
            "Y" | "N" => Object::Answer(first == "Y"),
            "L" => Object::Label(arg.into()),
            "A" => Object::Abortive(rest.parse().unwrap()),
            "X" => Object::Nix,
            "H" => Object::Integer(self.settings.span(rest) as i32),
            "&" => {
                let locale = [C, self.t, self.s]["CTS".find(&rest[..1]).unwrap()];
                Object::Pointer(self.store.dot(Pointer(locale, 0), self.settings.offset(&rest[1..]))?)
            }
            "C" | "T" | "S" => self.val(&format!("*&{arg}"))?,
            "I" => {
                let (first, second) = rest.split_once('.').unwrap();
                let pointer = self.val(&format!("T{first}"))?.proper()?;
                Object::Pointer(self.store.dot(pointer, self.settings.offset(second))?)
            }
            "*" => self.store.get(self.site(rest)?),
            _ => Object::Integer(arg.parse().unwrap()),
        })
    }

    /// The pointer that an argument gives, which must be suitable for an object.
    fn site(&self, arg: &str) -> Action<Pointer> {
        self.store.dot(self.val(arg)?.proper()?, 0)
    }

    fn int(&self, arg: &str) -> Action<i64> {
        Ok(self.val(arg)?.integer().into())
    }

    fn locale(&self, arg: &str) -> Action<Key> {
        let key = self.val(arg)?.area().ok_or_else(|| Broken(TrapKind::NilPointer, "Nix".into()))?;
        require(self.store.0[key].is_locale, TrapKind::Error, "not the key of a locale").map(|()| key)
    }

    /// Stores what `value` gives. The recipient is valuated first.
    fn assign(&mut self, rec: &str, value: impl FnOnce(&mut Self) -> Action<Object>) -> Action {
        let site = self.site(rec)?;
        let object = value(self)?;
        self.store.put(object, site)
    }

    fn compute(&mut self, rec: &str, value: impl FnOnce(&mut Self) -> Action<i64>) -> Action {
        self.assign(rec, |this| {
            let fitting = i32::try_from(value(this)?);
            fitting.map(Object::Integer).map_err(|_| Broken(TrapKind::Overflow, "overflow".into()))
        })
    }

    fn divisor(&self, arg: &str) -> Action<i64> {
        let divisor = self.int(arg)?;
        require(divisor != 0, TrapKind::DivisionByZero, "zero").map(|()| divisor)
    }

    /// 1.7.2.a.
    fn new_key(&mut self, model: Model, span: i64, scope: i32, is_locale: bool) -> Key {
        self.store.assert_conformance([vec![self.t, self.s], self.process_roots()].concat());
        self.store.0.push(Area { span, scope, model, is_locale, cells: [].into() });
        self.store.0.len() - 1
    }

    pub fn labelled(&self, label: &Object) -> usize {
        let Object::Label(name) = label else { panic!("{label:?} is not a label") };
        self.labels[name.as_str()]
    }

    /// 1.7.2.b.
    pub fn goto(&mut self, label: Object) -> Action {
        match label {
            Object::Abortive(code) => Err(Broken(TrapKind::Error, format!("aborted with error code {code}"))),
            Object::Nix => Err(Broken(TrapKind::BadJump, "no label".into())),
            _ => {
                self.successor = self.labelled(&label);
                Ok(())
            }
        }
    }

    fn goto_if(&mut self, condition: bool, lab: &str) -> Action {
        if condition { self.goto(self.val(lab)?) } else { Ok(()) }
    }

    /// 3.2.b.
    fn finish(&mut self) -> Action {
        require(self.t != C, TrapKind::Error, "no locale")?;
        require(!self.runs_in(self.t), TrapKind::Error, "not complete")?;
        self.t = self.val("TU")?.area().unwrap();
        self.s = if self.t == C { C } else { self.val("TA")?.area().unwrap() };
        Ok(())
    }

    /// 3.2.d.
    fn keep(&mut self, Pointer(key, _): Pointer) -> Action {
        let (t_scope, s_scope) = (self.store.0[self.t].scope, self.store.0[self.s].scope);
        let area = &mut self.store.0[key];
        require(!area.is_locale && t_scope > 0 && area.scope == t_scope, TrapKind::Error, "scope violation")?;
        area.scope = s_scope;
        let outlive_it = self.store.0[key].cells.values().all(|object| self.store.scope(object) <= s_scope);
        require(outlive_it, TrapKind::Error, "scope violation")
    }

    /// 3.3.a.
    fn generate(&mut self, t: &str, s: &str, element: &str, a: &str) -> Action<Object> {
        let (count, scope) = (self.int(s)?, self.store.scope(&self.val(a)?));
        require(count >= 0, TrapKind::OutOfRange, "negative count")?;
        let (mut span, mut model) = (self.settings.span(t), self.settings.model(t));
        for _ in 0..count {
            model.extend(self.settings.model(element).iter().map(|at| at + span));
            span += self.settings.span(element);
        }
        Ok(Object::Pointer(Pointer(self.new_key(model, span, scope, false), 0)))
    }

    fn execute(&mut self, instruction: &Instruction) -> Action {
        let arguments: Vec<&str> = instruction.arguments.iter().map(String::as_str).collect();
        match (instruction.name.as_str(), &arguments[..]) {
            ("JOIN" | "SJOIN" | "MAX" | "CFILL" | "IMAT" | "LABEL", _) => {}
            ("INIT", []) => self.set_process(self.p, Process::Running),
            ("EST", _) => {
                let scope = self.store.0[self.t].scope + 1;
                (self.s, self.t) =
                    (self.t, self.new_key(self.settings.model("A"), instruction.span, scope, true));
                self.assign("&TU", |this| Ok(Object::Key(this.s)))?;
                self.assign("&TA", |this| Ok(Object::Key(this.s)))?;
            }
            ("FIN", _) => self.finish()?,
            ("MOD", [m]) => {
                let model = self.settings.model(m);
                self.store.dot(Pointer(self.t, 0), model.last().copied().unwrap_or(0))?;
                self.store.0[self.t].model = model;
            }
            ("KEEP", [p]) => self.keep(self.val(p)?.proper()?)?,
            ("SETS", [a]) => self.s = self.locale(a)?,
            ("GEN", [t, s, element, a, r]) => {
                let pointer = self.generate(t, s, element, a)?;
                self.assign(r, |_| Ok(pointer))?;
            }
            ("COPY", [_, a, _]) if a.starts_with('A') => require(false, TrapKind::Error, "cannot be stored")?,
            ("COPY", ["KEY", a, r]) => {
                self.assign(r, |m| Ok(m.val(a)?.area().map_or(Object::Nix, Object::Key)))?
            }
            ("COPY", [_, a, r]) => self.assign(r, |m| m.val(a))?,
            ("DOT", [_, p, d, r]) => self.assign(r, |m| {
                let (pointer, distance) = (m.val(p)?, m.int(d)?);
                m.store.dot(pointer.proper()?, distance).map(Object::Pointer)
            })?,
            ("SCOPE", [p, r]) => self.compute(r, |m| Ok(m.store.scope(&m.val(p)?).into()))?,
            ("IFIS", [p, q, l]) => self.goto_if(self.val(p)? == self.val(q)?, l)?,
            ("IFISNT", [p, q, l]) => self.goto_if(self.val(p)? != self.val(q)?, l)?,
            ("GOTO", [l]) => self.goto_if(true, l)?,
            ("JUMP", [v, l]) => {
                let k = self.t;
                self.t = self.locale(v)?;
                self.discard_par(k)?;
                self.goto_if(true, l)?;
            }
            ("UNL", [b, l]) => self.goto_if(self.val(b)? != Object::Answer(true), l)?,
            ("CASE", [i, _, otherwise, arms @ ..]) => {
                let arm = usize::try_from(self.int(i)?).ok().and_then(|i| arms.get(i));
                self.goto_if(true, arm.unwrap_or(otherwise))?;
            }
            ("SPAWN", [_, labels @ .., r]) => {
                self.spawn(labels.iter().map(|&label| Object::Label(label.into())).collect(), self.site(r)?)?;
            }
            ("COMPLETE", []) => self.complete()?,
            ("UP", [r]) => self.compute(r, |m| Ok(m.int(&format!("*{r}"))? + 1))?,
            ("DOWN", [l, r]) => self.down(self.val(l)?, self.site(r)?)?,
            ("ADD", [i, j, r]) => self.compute(r, |m| Ok(m.int(i)? + m.int(j)?))?,
            ("SUB", [i, j, r]) => self.compute(r, |m| Ok(m.int(i)? - m.int(j)?))?,
            ("MUL", [i, j, r]) => self.compute(r, |m| Ok(m.int(i)? * m.int(j)?))?,
            ("OVER", [i, j, r]) => self.compute(r, |m| Ok(m.int(i)? / m.divisor(j)?))?,
            ("REM", [i, j, r]) => self.compute(r, |m| Ok(m.int(i)? % m.divisor(j)?))?,
            ("NEG", [i, r]) => self.compute(r, |m| Ok(-m.int(i)?))?,
            ("IFLT", [i, j, l]) => self.goto_if(self.int(i)? < self.int(j)?, l)?,
            ("IFLE", [i, j, l]) => self.goto_if(self.int(i)? <= self.int(j)?, l)?,
            ("IFEQ", [i, j, l]) => self.goto_if(self.int(i)? == self.int(j)?, l)?,
            ("IFNE", [i, j, l]) => self.goto_if(self.int(i)? != self.int(j)?, l)?,
            ("IFGE", [i, j, l]) => self.goto_if(self.int(i)? >= self.int(j)?, l)?,
            ("IFGT", [i, j, l]) => self.goto_if(self.int(i)? > self.int(j)?, l)?,
            ("PRINT", [i]) => self.output += &format!("{}\n", self.int(i)?),
            ("READ", [r]) => self.compute(r, |m| {
                let number = m.input.next().and_then(|word| word.parse().ok());
                number.ok_or_else(|| Broken(TrapKind::BadInput, "input".into()))
            })?,
            other => panic!("{other:?} is not an instruction"),
        }
        Ok(())
    }
}
