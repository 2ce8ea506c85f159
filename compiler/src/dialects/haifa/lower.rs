//! Turns each of Haifa's instructions into ordinary P-code, most into one call of the runtime.
//!
//! Jumps stay jumps. A call is made twice over: the runtime builds the author's frame, and then the machine calls
//! the procedure, so that a backtrace has it. The machine's frame holds the number of the instruction to return to.

use std::collections::BTreeSet;

use pmachine_assembler::Source;
use pmachine_assembler::diagnostic::{Diagnostic, MAX_ERRORS};
use pmachine_assembler::pcode::Instruction::{self, *};
use pmachine_assembler::pcode::Type::{Address, Integer};
use pmachine_assembler::pcode::{Data, Item, Label, Numeric, Procedure, Program};
use pmachine_assembler::text::{Field, any_integer};

use super::course::Course;
use super::runtime::{self, Runtime};
use super::text::Text;
use crate::dialects::reading::{Reading, Role};
use crate::dialects::statement::{Checked, Statement, count, has_table, integer, level};
use crate::dialects::{Cell, Read, detour};

/// The course that compiles C has its variables below this cell, and its stack from there up.
const C_VARIABLES: i32 = 512;

struct Lowering<'a> {
    text: &'a Text<'a>,
    course: Course,
    program: Program,
    runtime: Runtime,
    roles: Vec<Role>,
    /// That of the next instruction.
    role: Role,
    /// One for each label of the text.
    labels: Vec<Label>,
    /// The indices of the labels that `cup` names, and of those that `ldc` does.
    called: BTreeSet<usize>,
    loaded: BTreeSet<usize>,
    /// The routine that `cupi` calls, and the table for an `ixj` that has none, once they are needed.
    dispatch: Option<Label>,
    starts: Option<Label>,
}

pub fn lower(source: &Source, text: &Text<'_>, course: Course, mut errors: Vec<Diagnostic>) -> Read<Reading> {
    let (mut program, runtime) = Runtime::new(source.name());
    let labels =
        text.labels.iter().enumerate().map(|(index, (name, _))| label(&mut program, name.text, index));
    let mut this = Lowering {
        text,
        course,
        labels: labels.collect(),
        program,
        runtime,
        roles: Vec::new(),
        role: Role::Serves,
        called: BTreeSet::new(),
        loaded: BTreeSet::new(),
        dispatch: None,
        starts: None,
    };
    let line = |statement: &Statement<'_>| Item::Line(source.line_of(statement.span().start));
    this.program.items.push(line(&text.statements[0]));
    this.emit(runtime::PROLOGUE);
    this.call("start", &[if course == Course::C { C_VARIABLES } else { 0 }]);
    let mut labels = text.labels.iter().zip(this.labels.clone()).peekable();
    for (number, statement) in text.statements.iter().enumerate() {
        this.program.items.push(line(statement));
        while let Some((_, label)) = labels.next_if(|((_, at), _)| *at == number) {
            this.program.place(label);
        }
        this.role = Role::Starts(number as u32);
        errors.extend(
            course.knows(statement).and_then(|()| this.statement(statement, number as i32 + 1)).err(),
        );
        if errors.len() > MAX_ERRORS {
            break;
        }
    }
    labels.for_each(|(_, label)| this.program.place(label));
    if errors.is_empty() { Ok(this.finish()) } else { Err(errors) }
}

/// Every label that is not the author's has a point in its name.
fn label(program: &mut Program, name: &str, index: usize) -> Label {
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !name.starts_with(|c: char| c.is_ascii_digit());
    program.verbatim_label(if is_plain { name.into() } else { format!("label.{index}") })
}

impl Lowering<'_> {
    /// `next` is the number of the instruction after it.
    fn statement(&mut self, statement: &Statement<'_>, next: i32) -> Checked<()> {
        let name = &*statement.name;
        let one = |operand| statement.operands([operand]).map(|[field]| field);
        let in_frame =
            || statement.operands(["p", "q"]).and_then(|[p, q]| Ok([level(p)?.into(), integer(q)?]));
        match name {
            "ldc" => {
                let value = self.constant(one("q")?)?;
                self.call_with(value, "put");
            }
            "inc" | "dec" => self.call_with(number(one("q")?)?, if name == "inc" { "add" } else { "sub" }),
            _ if runtime::OPERATIONS.iter().any(|&(operation, _)| operation == name) => {
                statement.operands([])?;
                let routine = if name == "div" && self.course == Course::C { "divide" } else { name };
                self.emit([Mst(0)]);
                self.call("take", &[]);
                self.emit([Movs(runtime::WIDTH), Cup(runtime::WIDTH, self.runtime.routine(routine))]);
            }
            "neg" | "and" | "or" | "not" | "sto" | "dpl" | "new" => {
                statement.operands([]).map(|[]| self.call(name, &[]))?
            }
            "print" | "out" => statement.operands([]).map(|[]| self.call("print", &[]))?,
            "ind" => statement.operands([]).map(|[]| self.call("movs", &[1]))?,
            "movs" => self.call(name, &[count(one("q")?)?]),
            "ixa" => self.call(name, &[integer(one("q")?)?]),
            "lda" | "mstf" => self.call(name, &in_frame()?),
            "mst" => self.call(name, &[level(one("p")?)?.into()]),
            "ssp" | "sep" | "smp" => self.call(name, &[count(one("p")?)?]),
            // It must still be seen to run.
            "chk" | "pass" => self.emit([Ldc(Integer, 0), Pop(Integer)]),

            "ujp" => self.emit([Ujp(self.labels[self.text.label(one("LABEL")?)?])]),
            "fjp" => {
                let target = self.labels[self.text.label(one("LABEL")?)?];
                self.call("truth", &[]);
                self.emit([Fjp(target)]);
            }
            "ixj" => self.indexed_jump(self.text.label(one("LABEL")?)?),
            "stp" => statement.operands([]).map(|[]| self.emit([Stp()]))?,
            "cup" => {
                let [p, target] = statement.operands(["p", "LABEL"])?;
                let (parameters, index) = (count(p)?, self.text.label(target)?);
                self.called.insert(index);
                self.call(name, &[parameters, next]);
                self.emit([Mst(0), Ldc(Integer, next), Cup(1, self.labels[index])]);
            }
            "cupi" => {
                let [p, q] = in_frame()?;
                let dispatch =
                    *self.dispatch.get_or_insert_with(|| self.program.verbatim_label("dispatch.0".into()));
                self.emit([Mst(0), Ldc(Integer, next)]);
                self.call(name, &[p, q, next]);
                self.emit([Cup(2, dispatch)]);
            }
            _ => {
                statement.operands([])?;
                let result = Ldc(Integer, (name == "retf").into());
                self.emit([Mst(0), runtime::LINK, result, Cup(2, self.runtime.routine("leave")), Retp()]);
            }
        }
        Ok(())
    }

    fn emit(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        for instruction in instructions {
            self.program.emit(instruction);
            self.roles.push(self.role);
            if let Role::Starts(number) = self.role {
                self.role = Role::Continues(number);
            }
        }
    }

    fn call(&mut self, routine: &str, arguments: &[i32]) {
        self.emit([Mst(0)]);
        self.emit(arguments.iter().map(|&argument| Ldc(Integer, argument)));
        self.emit([Cup(arguments.len() as i32, self.runtime.routine(routine))]);
    }

    fn call_with(&mut self, value: Cell, routine: &str) {
        let [low, high, tag] = runtime::encoded(value);
        let ty = if let Cell::Real(_) = value { Numeric::Double } else { Numeric::Long };
        let routine = self.runtime.routine(routine);
        self.emit([Mst(0), LdcWide(ty, low, high), Ldc(Integer, tag), Cup(runtime::WIDTH, routine)]);
    }

    /// The value of a label is the number of its instruction.
    fn constant(&mut self, field: Field<'_>) -> Checked<Cell> {
        match (&*field.text.to_ascii_lowercase(), number(field), self.text.label(field)) {
            ("true", ..) => Ok(Cell::Boolean(true)),
            ("false", ..) => Ok(Cell::Boolean(false)),
            (_, Ok(number), _) => Ok(number),
            (.., Ok(index)) => {
                self.loaded.insert(index);
                Ok(Cell::Integer(self.text.labels[index].1 as i64))
            }
            (word, _, Err(error)) if word.starts_with(|c: char| c.is_alphabetic() || c == '_') => Err(error),
            (_, Err(error), _) => Err(error),
        }
    }

    fn indexed_jump(&mut self, index: usize) {
        let (statements, target) = (&self.text.statements, self.text.labels[index].1);
        if has_table(statements, target) {
            self.call("whole", &[]);
            return self.emit([Ixj(self.labels[index])]);
        }
        let starts = *self.starts.get_or_insert_with(|| self.program.verbatim_label("starts.0".into()));
        self.emit([LdcLabel(Address, starts)]);
        self.call("whole", &[]);
        // A program with `ljp` stays in stack form, where a code address is the number of an instruction.
        self.emit([Inc(Integer, target as i32), Chk(0, statements.len() as i32), Ixa(1)]);
        self.emit([Ind(Address), Lda(0, 0), Ljp()]);
    }

    /// The routine that calls the procedure at an instruction's number. It takes the link, and then that number.
    fn emit_dispatch(&mut self, entry: Label) {
        self.program.place(entry);
        let target = Lod(Integer, 0, 6);
        for index in std::mem::take(&mut self.loaded) {
            let other = self.program.verbatim_label(format!("dispatch.{}", index + 1));
            self.emit([target, Ldc(Integer, self.text.labels[index].1 as i32), Equ(Integer), Fjp(other)]);
            self.emit([Mst(0), runtime::LINK, Cup(1, self.labels[index]), Retp()]);
            self.program.place(other);
            self.called.insert(index);
        }
        self.emit([Mst(0), target, Cup(1, self.runtime.routine("stray"))]);
    }

    fn finish(mut self) -> Reading {
        self.role = Role::Ends;
        let end = if self.course == Course::C { Stp() } else { detour::past_the_end(&mut self.program) };
        self.emit([end]);
        if let Some(label) = self.starts {
            let is_start = |&(_, role): &(i32, &Role)| matches!(role, Role::Starts(_) | Role::Ends);
            let starts = (0..).zip(&self.roles).filter(is_start).map(|(number, _)| number);
            self.program.data.push((label, Data::Words(starts.collect())));
        }
        self.role = Role::Serves;
        self.program.items.push(Item::Line(0));
        if let Some(entry) = self.dispatch {
            self.emit_dispatch(entry);
        }
        let Self { text, course, mut program, runtime, mut roles, labels, called, .. } = self;
        program.procedures.extend(called.into_iter().map(|index| Procedure {
            entry: labels[index],
            name: text.labels[index].0.text.into(),
            parameters: 1,
            parent: None,
            variables: Vec::new(),
        }));
        runtime.append_to(&mut program);
        roles.resize(program.instructions().count(), Role::Serves);
        let written = text.statements.iter().map(Statement::text).collect();
        Reading { dialect: course.dialect(), program, written, roles }
    }
}

/// An integer, or a real if it has a point or an exponent.
fn number(field: Field<'_>) -> Checked<Cell> {
    let too_large = |limit| {
        Diagnostic::error(field.span, format!("the literal `{}` is out of range", field.text)).label(limit)
    };
    match (field.text.parse(), field.text.parse::<f64>()) {
        (Ok(integer), _) => Ok(Cell::Integer(integer)),
        (_, Ok(_)) if any_integer(field.text).is_some() => Err(too_large("an integer has 64 bits")),
        (_, Ok(real)) if real.is_finite() => Ok(Cell::Real(real)),
        (_, Ok(_)) if field.text.contains(|c: char| c.is_ascii_digit()) => {
            Err(too_large("the largest real is about 1.8e308"))
        }
        _ => Err(pmachine_assembler::text::expected(field, "a number, such as `5` or `-2.5`")),
    }
}
