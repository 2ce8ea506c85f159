//! The instructions of section 3: checks their static requirements, and performs their static actions.

use std::collections::HashMap;

use pmachine_assembler::Source;
use pmachine_assembler::diagnostic::{Diagnostic, MAX_ERRORS};
use pmachine_assembler::pcode::{Instruction, Type};
use pmachine_assembler::source::{MAX_NESTING, Span};

use super::arguments::{Arguments, Checked, Format, Names, missing_semicolon};
use super::labels::Labels;
use super::lexer::{Lexer, Statement};
use super::program::{Action, Kind, Operand, POINTER_CELLS, Program, Step};
use super::syntax::{self, Jtp, Tok, Typ};
use super::types::Types;

/// Checks one instruction, and gives its dynamic action if it has one.
type Rule = fn(&mut Checker, &mut Arguments<'_>) -> Checked<Option<Action>>;

macro_rules! instructions {
    ($($mnemonic:literal $arguments:literal $section:expr => $rule:expr,)*) => {
        &[$((Format { mnemonic: $mnemonic, arguments: $arguments, section: $section }, $rule)),*]
    };
}

/// A comparison names the P-code that holds when it does not jump.
const INSTRUCTIONS: &[(Format, Rule)] = instructions! {
    "JOIN" ", typ, typ, dec" Some("3.1.a") => |_, a| join(a),
    "SJOIN" ", typ, typ, dec" Some("3.1.b") => |_, a| join(a),
    "MAX" ", jtp, jtp" Some("3.1.c") => |_, a| max(a),
    "EST" ", lev, dec" Some("3.2.a") => Checker::establish,
    "FIN" ", lev, dec" Some("3.2.b") => Checker::finish,
    "MOD" ", jtp" Some("3.2.c") => |_, a| set_model(a),
    "KEEP" ", ptr" Some("3.2.d") => |_, a| Ok(Some(Action::Keep(a.operand(Kind::Pointer)?))),
    "SETS" ", key" Some("3.2.e") => |_, a| Ok(Some(Action::SetS(a.operand(Kind::Key)?))),
    "CFILL" ", tok, lit, off" Some("3.2.f") => Checker::fill,
    "GEN" ", typ, int, typ, key, rec" Some("3.3.a") => |_, a| generate(a),
    "COPY" ", tok, arg, rec" Some("3.3.b") => Checker::copy,
    "DOT" ", jtp, ptr, int, rec" Some("3.3.c") => |_, a| dot(a),
    "SCOPE" ", ptr, rec" Some("3.3.d") => |_, a| Ok(Some(Action::Scope(a.operand(Kind::Pointer)?, a.recipient(1)?))),
    "IFIS" ", ptr, ptr, lab" Some("3.3.e") => |_, a| compare(a, Kind::Pointer, Instruction::Neq),
    "IFISNT" ", ptr, ptr, lab" Some("3.3.f") => |_, a| compare(a, Kind::Pointer, Instruction::Equ),
    "INIT" "" Some("3.4.a") => Checker::init,
    "IMAT" ", dec" Some("3.4.b") => Checker::set_line,
    "LABEL" ", Ldec" Some("3.4.c") => |_, a| Ok(Some(Action::Label(a.own_label()?))),
    "GOTO" ", lab" Some("3.4.d") => |_, a| Ok(Some(Action::Goto(a.operand(Kind::Label)?))),
    "JUMP" ", key, Ldec" Some("3.4.e") => |_, a| Ok(Some(Action::Jump(a.operand(Kind::Key)?, a.label()?))),
    "UNL" ", ans, Ldec" Some("3.4.f") => |_, a| Ok(Some(Action::Unless(a.operand(Kind::Answer)?, a.label()?))),
    "CASE" ", int, n, Lotherwise, L0, …, Ln" Some("3.4.g") => |_, a| case(a),
    "SPAWN" ", n, L2, …, Ln, Lafterwards, rec" Some("3.5.a") => |_, a| spawn(a),
    "COMPLETE" "" Some("3.5.b") => |_, _| Ok(Some(Action::Complete)),
    "UP" ", rec" Some("3.5.c") => |_, a| Ok(Some(Action::Up(a.recipient(1)?))),
    "DOWN" ", Ldec, rec" Some("3.5.d") => |_, a| Ok(Some(Action::Down(a.own_label()?, a.recipient(1)?))),
    "ADD" ", int, int, rec" Some("3.6.a") => |_, a| arithmetic(a, Instruction::Add),
    "SUB" ", int, int, rec" Some("3.6.b") => |_, a| arithmetic(a, Instruction::Sub),
    "NEG" ", int, rec" Some("3.6.c") => |_, a| Ok(Some(Action::Negate(a.operand(Kind::Integer)?, a.recipient(1)?))),
    "MUL" ", int, int, rec" Some("3.6.d") => |_, a| arithmetic(a, Instruction::Mul),
    "IFLT" ", int, int, lab" Some("3.7.a") => |_, a| compare(a, Kind::Integer, Instruction::Geq),
    "IFLE" ", int, int, lab" Some("3.7.a") => |_, a| compare(a, Kind::Integer, Instruction::Grt),
    "IFEQ" ", int, int, lab" Some("3.7.a") => |_, a| compare(a, Kind::Integer, Instruction::Neq),
    "IFNE" ", int, int, lab" Some("3.7.a") => |_, a| compare(a, Kind::Integer, Instruction::Equ),
    "IFGE" ", int, int, lab" Some("3.7.a") => |_, a| compare(a, Kind::Integer, Instruction::Les),
    "IFGT" ", int, int, lab" Some("3.7.a") => |_, a| compare(a, Kind::Integer, Instruction::Leq),
    "OVER" ", int, int, rec" None => |_, a| arithmetic(a, Instruction::Div),
    "REM" ", int, int, rec" None => |_, a| arithmetic(a, Instruction::Mod),
    "PRINT" ", int" None => |_, a| Ok(Some(Action::Print(a.operand(Kind::Integer)?))),
    "READ" ", rec" None => |_, a| Ok(Some(Action::Read(a.recipient(1)?))),
};

/// An `EST` whose `FIN` is yet to come.
struct OpenLocale {
    type_number: String,
    span: Span,
    /// Where its action is among the steps, unless it had an error.
    step: usize,
}

#[derive(Default)]
struct Checker {
    program: Program,
    /// One for each static level.
    open: Vec<OpenLocale>,
    /// The `CFILL` of each cell that has one.
    filled: HashMap<i32, Span>,
    /// What the textually last `IMAT` gave, unless that was 0.
    line: Option<u32>,
    /// The mnemonic of the first instruction, once that is past.
    first: Option<Span>,
    /// The `FIN` of level 0, if it is the instruction before.
    ended: Option<Span>,
}

pub fn check(source: &Source) -> Result<Program, Vec<Diagnostic>> {
    let mut names = Names { types: Types::new(), labels: Labels::default(), constant_span: 0 };
    let (mut checker, mut errors) = (Checker::default(), Vec::new());
    for statement in Lexer::new(source.text()) {
        let statement = match statement {
            Ok(statement) => statement,
            // The rest of the text is lost, so what else seems to be missing may be there.
            Err(error) => return Err([errors, vec![error]].concat()),
        };
        errors.extend(checker.check_place(&statement).err());
        let line = source.line_of(statement.mnemonic.span.start);
        errors.extend(checker.instruction(&statement, &mut names, line).err());
        if errors.len() > MAX_ERRORS || checker.open.len() > MAX_NESTING {
            return Err(errors);
        }
    }
    if checker.first.is_none() {
        errors.push(Diagnostic::without_span("the file has no instructions"));
    }
    let unfinished =
        |open: &OpenLocale| Diagnostic::error(open.span, "this `EST` has no `FIN` (section 3.2.a)");
    errors.extend(checker.open.iter().map(unfinished));
    errors.extend(names.labels.undefined().take(MAX_ERRORS + 1));
    let Names { types, labels, constant_span } = names;
    let program =
        Program { labels: labels.into_digits(), models: types.models, constant_span, ..checker.program };
    if errors.is_empty() { Ok(program) } else { Err(errors) }
}

impl Checker {
    /// Checks that an instruction is neither before the start of the program nor after its end.
    fn check_place(&mut self, statement: &Statement) -> Checked<()> {
        let (text, span) = (&statement.mnemonic.text, statement.mnemonic.span);
        if let Some(end) = self.ended.take() {
            let message = "the `FIN` of level 0 must be the last instruction (section 3.2.b)";
            return Err(Diagnostic::error(end, message).related(span, "this follows it"));
        }
        // A misspelt first word has an error of its own.
        match self.first.is_none() && text != "INIT" && INSTRUCTIONS.iter().any(|row| row.0.mnemonic == text)
        {
            true => Err(Diagnostic::error(span, "a program must begin with `INIT;` (section 3.4.a)")),
            false => Ok(()),
        }
    }

    fn instruction(&mut self, statement: &Statement, names: &mut Names, line: u32) -> Checked<()> {
        let mnemonic = &statement.mnemonic;
        if *self.first.get_or_insert(mnemonic.span) == mnemonic.span {
            self.program.first_line = line;
        }
        let Some((format, rule)) = INSTRUCTIONS.iter().find(|row| row.0.mnemonic == mnemonic.text) else {
            return Err(unknown_instruction(statement));
        };
        let mut arguments = Arguments::new(statement, format, names);
        let action = rule(self, &mut arguments);
        if action.is_err() && matches!(format.mnemonic, "JOIN" | "SJOIN") {
            // Without its `;`, the number runs on into the next mnemonic.
            let number =
                statement.arguments.get(2).map(|field| field.text.trim_end_matches(char::is_alphabetic));
            let joined = number.and_then(syntax::dec);
            joined.into_iter().for_each(|dec| arguments.names.types.excuse(Jtp(dec.0)));
        }
        let line = self.line.unwrap_or(line);
        self.program.steps.extend(action?.map(|action| Step { action, line }));
        arguments.end()
    }

    fn init(&mut self, arguments: &mut Arguments<'_>) -> Checked<Option<Action>> {
        match self.first == Some(arguments.span()) {
            true => Ok(None),
            false => Err(arguments.error("`INIT` must be the first instruction")),
        }
    }

    fn set_line(&mut self, arguments: &mut Arguments<'_>) -> Checked<Option<Action>> {
        self.line = Some(arguments.number()? as u32).filter(|&line| line != 0);
        Ok(None)
    }

    /// Takes a `lev`, which must be `expected`. Its error is kept for later, so that levels still pair up.
    fn level(arguments: &mut Arguments<'_>, expected: usize, why: &str) -> Checked<()> {
        match arguments.dec()?.0.parse() == Ok(expected) {
            true => Ok(()),
            false => Err(arguments.error(format_args!("the static level must be {expected}, {why}"))),
        }
    }

    fn establish(&mut self, arguments: &mut Arguments<'_>) -> Checked<Option<Action>> {
        let span = arguments.span();
        let level = Self::level(arguments, self.open.len(), "one more than the current one");
        let type_number = arguments.dec().map_err(|error| level.clone().err().unwrap_or(error))?.0;
        arguments.names.types.establish(Jtp(type_number));
        self.open.push(OpenLocale { type_number: type_number.into(), span, step: self.program.steps.len() });
        if self.open.len() > MAX_NESTING {
            return Err(Diagnostic::error(
                span,
                format!("locales nest deeper than the limit of {MAX_NESTING}"),
            ));
        }
        level.map(|()| Some(Action::Establish { span: 0, finish: 0 }))
    }

    fn finish(&mut self, arguments: &mut Arguments<'_>) -> Checked<Option<Action>> {
        let mnemonic = arguments.span();
        let open = self.open.pop().ok_or_else(|| arguments.error("this `FIN` has no `EST`"))?;
        let span = arguments.names.types.finish(Jtp(&open.type_number));
        let with_est = |error: Diagnostic| error.related(open.span, "the corresponding `EST`");
        Self::level(arguments, self.open.len(), "the current one").map_err(with_est)?;
        if arguments.dec()?.0 != open.type_number {
            return Err(with_est(
                arguments.error(format_args!("the type number must be {}", open.type_number)),
            ));
        }
        let finish = self.program.steps.len();
        if let Some(step) = self.program.steps.get_mut(open.step) {
            step.action = Action::Establish { span, finish };
        }
        self.ended = self.open.is_empty().then_some(mnemonic);
        Ok(Some(Action::Finish))
    }

    fn note_stored(&mut self, value: Operand) {
        if let Operand::Label(label) = value {
            self.program.stored_labels.push(label);
        }
    }

    fn fill(&mut self, arguments: &mut Arguments<'_>) -> Checked<Option<Action>> {
        let kind = arguments.kind()?;
        if kind == Kind::Key {
            return Err(arguments.error("`CFILL` cannot take the type `KEY`"));
        }
        let value = arguments.literal(kind)?;
        if let Operand::Abortive(_) = value {
            let message = "an abortive label cannot be stored (sections 1.3.h and 3.2.f)";
            return Err(Diagnostic::error(arguments.span(), message));
        }
        let offset = arguments.constant_offset(kind.cells())?;
        for cell in offset..offset + kind.cells() {
            if let Some(first) = self.filled.insert(cell, arguments.span()) {
                return Err(arguments.error("this site is filled twice").related(first, "first filled here"));
            }
        }
        self.note_stored(value);
        self.program.constants.insert(offset, value);
        Ok(None)
    }

    fn copy(&mut self, arguments: &mut Arguments<'_>) -> Checked<Option<Action>> {
        let kind = arguments.kind()?;
        let value = arguments.operand(kind)?;
        self.note_stored(value);
        Ok(Some(Action::Copy(kind, value, arguments.recipient(kind.cells())?)))
    }
}

fn unknown_instruction(Statement { mnemonic, .. }: &Statement) -> Diagnostic {
    let known = INSTRUCTIONS.iter().map(|row| row.0.mnemonic);
    let error = |message: &str| Diagnostic::error(mnemonic.span, format!("{message} (section 3)"));
    if mnemonic.text.is_empty() {
        return error("an instruction is missing before this");
    }
    let unknown = error(&format!("unknown instruction `{}`", mnemonic.text));
    let is_argument = |rest: &str| syntax::arg(rest).is_some() || syntax::typ(rest).is_some();
    let runs_on = |name: &&str| mnemonic.text.strip_prefix(name).is_some_and(is_argument);
    missing_semicolon(mnemonic).unwrap_or_else(|| match known.clone().find(runs_on) {
        Some(name) => unknown.help(format!("blanks mean nothing, so put a `,` after `{name}`")),
        None => unknown.suggest(&mnemonic.text, known),
    })
}

fn join(arguments: &mut Arguments<'_>) -> Checked<Option<Action>> {
    let (first, second, joined) = (arguments.layout()?, arguments.layout()?, arguments.dec()?);
    let done = arguments.names.types.join(first, second, Jtp(joined.0));
    arguments.meaning(done).map(|()| None)
}

/// With an area modulus of 1, every `jtp` has the form that 3.1.c requires.
fn max(arguments: &mut Arguments<'_>) -> Checked<Option<Action>> {
    let source = Typ::Jtp(arguments.jtp()?);
    let span = arguments.meaning(arguments.names.types.span(source))?;
    let target = arguments.jtp()?;
    let done = arguments.names.types.widen(target, span);
    arguments.meaning(done).map(|()| None)
}

fn set_model(arguments: &mut Arguments<'_>) -> Checked<Option<Action>> {
    let typ = Typ::Jtp(arguments.jtp()?);
    let model = arguments.meaning(arguments.names.types.model(typ))?;
    Ok(Some(Action::SetModel {
        model: arguments.names.types.models.of_locale(model),
        extent: model.extent(),
    }))
}

fn generate(arguments: &mut Arguments<'_>) -> Checked<Option<Action>> {
    let ((head, head_model), count) = (arguments.layout()?, arguments.operand(Kind::Integer)?);
    let ((stride, element), scope) = (arguments.layout()?, arguments.scope()?);
    let model = arguments.names.types.models.of_generated(head_model, element.shifted(head), stride);
    Ok(Some(Action::Generate { model, head, stride, count, scope, to: arguments.recipient(POINTER_CELLS)? }))
}

/// The type plays no part in the action, so it need only have a meaning.
fn dot(arguments: &mut Arguments<'_>) -> Checked<Option<Action>> {
    let typ = arguments.typ()?;
    arguments.meaning(arguments.names.types.span(typ))?;
    let (pointer, distance) = (arguments.operand(Kind::Pointer)?, arguments.operand(Kind::Integer)?);
    Ok(Some(Action::Dot { pointer, distance, to: arguments.recipient(POINTER_CELLS)? }))
}

fn compare(
    arguments: &mut Arguments<'_>,
    kind: Kind,
    unless: fn(Type) -> Instruction,
) -> Checked<Option<Action>> {
    let unless = unless(if kind == Kind::Pointer { Type::Address } else { Type::Integer });
    let operands = [arguments.operand(kind)?, arguments.operand(kind)?];
    Ok(Some(Action::Compare { kind, unless, operands, target: arguments.operand(Kind::Label)? }))
}

fn arithmetic(arguments: &mut Arguments<'_>, operation: fn(Type) -> Instruction) -> Checked<Option<Action>> {
    let operands = [arguments.operand(Kind::Integer)?, arguments.operand(Kind::Integer)?];
    Ok(Some(Action::Arithmetic(operation(Type::Integer), operands, arguments.recipient(1)?)))
}

fn case(arguments: &mut Arguments<'_>) -> Checked<Option<Action>> {
    let (index, last) = (arguments.operand(Kind::Integer)?, arguments.number()? as usize);
    if arguments.left() != last + 2 {
        let (needed, given) = (last + 2, arguments.left());
        return Err(
            arguments.format_error(format_args!("a count of {last} needs {needed} labels, not {given}"))
        );
    }
    let otherwise = arguments.label()?;
    let arms = (0..=last).map(|_| arguments.label()).collect::<Checked<_>>()?;
    Ok(Some(Action::Case { index, otherwise, arms }))
}

fn spawn(arguments: &mut Arguments<'_>) -> Checked<Option<Action>> {
    let (count, labels) = (arguments.dec()?, arguments.left().saturating_sub(1));
    if count.0 == "0" {
        return Err(arguments.format_error("a parallel action needs at least one process"));
    }
    if count.0.parse() != Ok(labels) {
        return Err(
            arguments.format_error(format_args!("a count of {0} needs {0} labels, not {labels}", count.0))
        );
    }
    let cells = arguments.meaning(arguments.names.types.span(Typ::Tok(Tok::Par(count))))?;
    let others = (1..labels).map(|_| arguments.label()).collect::<Checked<_>>()?;
    Ok(Some(Action::Spawn { others, afterwards: arguments.label()?, to: arguments.recipient(cells)? }))
}
