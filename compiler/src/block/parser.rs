//! Makes the syntax tree from nested lists. Each routine follows a rule of Table 1.
//!
//! A routine that gives `None` has reported why, and its caller goes on with the next item.

use std::collections::HashMap;
use std::rc::Rc;

use pmachine_assembler::Source;
use pmachine_assembler::diagnostic::{Diagnostic, MAX_ERRORS, nearest};

use super::reader::Form;
use super::syntax::{Block, Expression, Function, Mode, Name, Operation, Operator, Statement};

/// Each statement's first word, and how it is written.
const STATEMENTS: [(&str, &str); 9] = [
    ("skip", "(skip)"),
    ("assign", "(assign NAME EXPRESSION)"),
    ("if", "(if CONDITION STATEMENT STATEMENT)"),
    ("while", "(while CONDITION STATEMENT)"),
    ("read", "(read NAME)"),
    ("print", "(print EXPRESSION)"),
    ("block", "(block DECLARATION STATEMENT…)"),
    ("label", "(label NAME)"),
    ("goto", "(goto NAME)"),
];

/// What users of other languages write for an operator.
const SIGNS: [(&str, Operator); 9] = [
    ("+", Operator::Plus),
    ("-", Operator::Minus),
    ("*", Operator::Times),
    ("/", Operator::Quotient),
    ("%", Operator::Remainder),
    ("=", Operator::Equal),
    ("==", Operator::Equal),
    ("<", Operator::Less),
    (">", Operator::Greater),
];

pub fn program(source: &Source, form: &Form<'_>) -> Result<Block, Vec<Diagnostic>> {
    let Some(("block", items)) = form.headed() else {
        return Err(vec![expected("a program, `(block …)`", form)]);
    };
    let mut parser = Parser { source, labels: vec![], errors: vec![] };
    let block = parser.block(form, items);
    if parser.errors.is_empty() { Ok(block) } else { Err(parser.errors) }
}

fn expected(what: &str, form: &Form<'_>) -> Diagnostic {
    let found = match (form.word(), form.headed(), form.list()) {
        (Some(word), ..) => word.into(),
        (_, Some((head, _)), _) => format!("({head} …)"),
        (.., Some([])) => "()".into(),
        _ => "((…) …)".into(),
    };
    let error = Diagnostic::error(form.span, format!("expected {what}, found `{found}`"));
    let word = form.word().or(form.headed().map(|(head, _)| head));
    match SIGNS.iter().find(|(sign, _)| Some(*sign) == word) {
        Some((_, operator)) => error.help(format!("that operator is `{}`", operator.name())),
        None => error,
    }
}

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && word.chars().all(|c| c.is_alphanumeric() || "_-?!".contains(c))
}

/// `count` of a thing, such as "1 mode" or "2 modes".
fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

struct Parser<'a> {
    source: &'a Source,
    /// Those found so far in the innermost block.
    labels: Vec<Name>,
    errors: Vec<Diagnostic>,
}

impl Parser<'_> {
    fn refuse<T>(&mut self, error: Diagnostic) -> Option<T> {
        if self.errors.len() <= MAX_ERRORS {
            self.errors.push(error);
        }
        None
    }

    fn line(&self, form: &Form<'_>) -> u32 {
        self.source.line_of(form.span.start)
    }

    /// Parses every item, also after one that is wrong.
    fn each<T>(
        &mut self,
        items: &[Form<'_>],
        parse: fn(&mut Self, &Form<'_>) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut parsed = Vec::with_capacity(items.len());
        parsed.extend(items.iter().filter_map(|item| parse(self, item)));
        (parsed.len() == items.len()).then_some(parsed)
    }

    fn name(&mut self, form: &Form<'_>) -> Option<Name> {
        match form.word().filter(|word| is_name(word)) {
            Some(word) => Some(Name { text: word.into(), span: form.span, line: self.line(form) }),
            None => self.refuse(expected("a name", form)),
        }
    }

    fn distinct<'n>(&mut self, names: impl Iterator<Item = &'n Name>, place: &str) {
        let mut seen = HashMap::new();
        for name in names {
            let first = *seen.entry(&name.text).or_insert(name.span);
            if first != name.span {
                let error =
                    Diagnostic::error(name.span, format!("`{}` is declared twice in {place}", name.text));
                self.refuse::<()>(error.related(first, "first declared here"));
            }
        }
    }

    fn block(&mut self, form: &Form<'_>, items: &[Form<'_>]) -> Block {
        let mut block = Block { line: self.line(form), ..Block::default() };
        let statements = match items.first().and_then(Form::headed) {
            Some(("var", names)) => {
                if names.is_empty() {
                    self.refuse::<()>(Diagnostic::error(items[0].span, "`var` needs at least one name"));
                }
                block.variables = self.each(names, Self::name).unwrap_or_default();
                &items[1..]
            }
            Some(("fun", parts)) => {
                block.function = self.function(&items[0], parts).map(Box::new);
                &items[1..]
            }
            _ => items,
        };
        self.with_statements(block, statements)
    }

    fn with_statements(&mut self, mut block: Block, statements: &[Form<'_>]) -> Block {
        let outer_labels = std::mem::take(&mut self.labels);
        block.statements = self.each(statements, Self::statement).unwrap_or_default();
        block.labels = std::mem::replace(&mut self.labels, outer_labels);
        let function = block.function.iter().map(|function| &function.name);
        self.distinct(block.variables.iter().chain(function).chain(&block.labels), "this block");
        block
    }

    fn function(&mut self, form: &Form<'_>, parts: &[Form<'_>]) -> Option<Function> {
        let list = |at: usize| parts.get(at).and_then(Form::list);
        let (Some(names), Some(modes)) = (list(1), list(2)) else {
            let message = "a function is written `(fun NAME (PARAMETER…) (MODE…) STATEMENT…)`";
            return self.refuse(Diagnostic::error(form.span, message));
        };
        let (name, names, modes) =
            (self.name(&parts[0]), self.each(names, Self::name), self.each(modes, Self::mode));
        let body =
            Rc::new(self.with_statements(Block { line: self.line(form), ..Block::default() }, &parts[3..]));
        let (name, names, modes) = (name?, names?, modes?);
        self.distinct(names.iter(), "this list of parameters");
        if names.len() != modes.len() {
            let (names, modes) = (counted(names.len(), "parameter"), counted(modes.len(), "mode"));
            let message = format!("`{}` has {names} but {modes}", name.text);
            return self.refuse(Diagnostic::error(parts[2].span, message));
        }
        let parameters: Vec<_> = names.into_iter().zip(modes).collect();
        let formals = parameters.iter().filter(|(_, mode)| *mode == Mode::Fun).map(|(name, _)| name);
        for name in formals.chain([&name]).filter(|name| Operator::named(&name.text).is_some()) {
            let message = format!("`{}` is an operator, so it cannot name a function", name.text);
            self.refuse::<()>(Diagnostic::error(name.span, message));
        }
        Some(Function { name, parameters, body })
    }

    fn mode(&mut self, form: &Form<'_>) -> Option<Mode> {
        Mode::ALL.into_iter().find(|mode| form.word() == Some(mode.name())).or_else(|| {
            let error = expected("a mode: `var`, `value`, `result`, `fun` or `label`", form);
            self.refuse(error.suggest(form.word().unwrap_or_default(), Mode::ALL.map(Mode::name)))
        })
    }

    fn statement(&mut self, form: &Form<'_>) -> Option<Statement> {
        // Table 1 writes `skip` bare, and Table 4 in parentheses.
        let bare_skip = (form.word() == Some("skip")).then_some(("skip", &[][..]));
        Some(match form.headed().or(bare_skip) {
            Some(("skip", [])) => Statement::Skip,
            Some(("assign", [name, value])) => {
                let (name, value) = (self.name(name), self.expression(value));
                Statement::Assign(name?, value?)
            }
            Some(("if", [condition, yes, no])) => {
                let (condition, yes, no) =
                    (self.condition(condition), self.statement(yes), self.statement(no));
                Statement::If(condition?, yes?.into(), no?.into())
            }
            Some(("while", [condition, body])) => {
                let (condition, body) = (self.condition(condition), self.statement(body));
                Statement::While(condition?, body?.into())
            }
            Some(("read", [name])) => Statement::Read(self.name(name)?),
            Some(("print", [value])) => Statement::Print(self.expression(value)?, self.line(form)),
            Some(("block", items)) => Statement::Block(self.block(form, items).into()),
            Some(("label", [name])) => {
                let name = self.name(name)?;
                self.labels.push(name.clone());
                Statement::Label(name)
            }
            Some(("goto", [name])) => Statement::Goto(self.name(name)?),
            _ => return self.refuse(wrong_statement(form)),
        })
    }

    fn condition(&mut self, form: &Form<'_>) -> Option<Operation> {
        let (head, operands) = form.headed().unwrap_or_default();
        match Operator::named(head) {
            Some(operator) if operator.is_predicate() => self.operation(form, operator, operands),
            _ => {
                let predicates = Operator::ALL.iter().filter(|operator| operator.is_predicate());
                let error = expected("a condition, such as `(less? a b)` or `(zero? a)`", form);
                self.refuse(error.suggest(head, predicates.map(|operator| operator.name())))
            }
        }
    }

    fn operation(&mut self, form: &Form<'_>, operator: Operator, operands: &[Form<'_>]) -> Option<Operation> {
        if operands.len() != operator.operands() {
            let (name, takes) = (operator.name(), counted(operator.operands(), "operand"));
            let message = format!("`{name}` takes {takes}, not {}", operands.len());
            return self.refuse(Diagnostic::error(form.span, message));
        }
        Some(Operation { operator, operands: self.each(operands, Self::expression)?, line: self.line(form) })
    }

    fn expression(&mut self, form: &Form<'_>) -> Option<Expression> {
        match (form.word(), form.headed()) {
            (Some(word), _) if is_name(word) => self.name(form).map(Expression::Name),
            (Some(word), _) => Some(Expression::Constant(self.constant(form, word)?, self.line(form))),
            (_, Some((head, operands))) if let Some(operator) = Operator::named(head) => {
                if operator.is_predicate() {
                    let error = expected("an expression", form);
                    return self
                        .refuse(error.help("a predicate can only be the condition of `if` or `while`"));
                }
                self.operation(form, operator, operands).map(Expression::Operation)
            }
            (_, Some((head, arguments))) if is_name(head) => {
                let function = self.name(&form.list()?[0])?;
                Some(Expression::Call(function, self.each(arguments, Self::expression)?))
            }
            _ => self.refuse(expected("an expression", form)),
        }
    }

    fn constant(&mut self, form: &Form<'_>, word: &str) -> Option<i32> {
        let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return self.refuse(expected("a name or an integer", form));
        }
        word.parse().ok().or_else(|| {
            let message = format!("this integer is not in {}..{}", i32::MIN, i32::MAX);
            self.refuse(Diagnostic::error(form.span, message))
        })
    }
}

fn wrong_statement(form: &Form<'_>) -> Diagnostic {
    let Some((head, items)) = form.headed() else { return expected("a statement", form) };
    if let Some((_, shape)) = STATEMENTS.iter().find(|(word, _)| *word == head) {
        let error = Diagnostic::error(form.span, format!("`{head}` is written `{shape}`"));
        return match (head, items.len()) {
            ("if", 2) => error.help("write `(skip)` for an empty branch"),
            ("if" | "while", 3..) => error.help("`(block …)` makes one statement of several"),
            _ => error,
        };
    }
    if matches!(head, "var" | "fun") {
        return Diagnostic::error(form.span, "a declaration can only be the first item of a block")
            .help(format!("open a block for it: `(block ({head} …) …)`"));
    }
    // Nearly any short name is one edit from `if`.
    match nearest(head, STATEMENTS.map(|(word, _)| word)).filter(|_| head.len() > 2) {
        Some(word) => expected("a statement", form).help(format!("did you mean `{word}`?")),
        None => expected("a statement", form).help("the value of a call must be used: `(assign x (f …))`"),
    }
}
