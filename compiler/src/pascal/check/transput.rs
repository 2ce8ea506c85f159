//! Files, and every form of `read` and `write`. Plain output to `output` is the machine's own `out`.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode::{Instruction, Type as Letter};
use pmachine_assembler::source::Span;

use super::Checker;
use super::access::{Access, Role};
use super::build::{ADDRESS, address, boolean, integer, ordinal, perform, place_of, sequence};
use super::names::Procedure;
use super::probes::Probed;
use super::scope::Entity;
use crate::pascal::syntax::{Argument, Expression, ExpressionKind, Name};
use crate::pascal::tree::{Expr, Place, Statement, Step};
use crate::pascal::types::{
    BOOLEAN, CARDINAL, CHAR, FILE_HEADER, INTEGER, MAX_STRING, REAL, Range, TEXT, Type, TypeId,
};

#[derive(Clone, Copy, PartialEq)]
pub enum StandardFile {
    Input,
    Output,
}

/// A file that can be named many times. With no access it is `output`, which then needs no variable.
struct File(Option<Access>);

impl File {
    fn address(&self) -> Expr {
        self.0.as_ref().map_or(ordinal(ADDRESS, 0), |access| address(access.place.clone()))
    }

    fn ty(&self) -> TypeId {
        self.0.as_ref().map_or(TEXT, |access| access.ty)
    }
}

/// What `write` is given.
struct Item {
    value: Expr,
    span: Span,
    width: Option<Expr>,
    decimals: Option<Expr>,
}

impl Checker<'_> {
    pub(super) fn standard_file(&mut self, file: StandardFile) -> Access {
        let name = if file == StandardFile::Input { "standard_input" } else { "standard_output" };
        Access::new(self.library_variable(name), TEXT, Role::Elsewhere)
    }

    /// `f^`. That of a text file is filled only now, so that a prompt can come before the input.
    pub(super) fn buffer(&mut self, file: Access, component: TypeId) -> Access {
        let is_text = file.ty == TEXT;
        let buffer = file.part(component, false, |place| match is_text {
            true => Place::at(self.library_function("text_buffer", [address(place)]).typed(ADDRESS)),
            false => place.then(Step::Field(FILE_HEADER)),
        });
        Access { may_hold_anything: !is_text, by_value_only: None, probed: Probed::default(), ..buffer }
    }

    fn standard(&mut self, file: StandardFile) -> File {
        // `page` must know whether a line is open, which only the variable can tell.
        File((file == StandardFile::Input || self.mentions("page")).then(|| self.standard_file(file)))
    }

    fn default_file(&mut self, file: StandardFile, routine: Name) -> Option<File> {
        let name = if file == StandardFile::Input { "input" } else { "output" };
        let is_listed = self.symbols.find(name).and_then(|symbol| self.scopes[0].names.get(&symbol));
        if self.is_iso() && !matches!(is_listed, Some((Entity::File(_), _))) {
            let message = format!(
                "`{}` needs `{name}`, which is not in the program's heading",
                self.text(routine.span)
            );
            return self.report(
                Diagnostic::error(routine.span, message).help(format!("write `program name({name});`")),
            );
        }
        Some(self.standard(file))
    }

    fn is_file(&self, ty: TypeId) -> bool {
        matches!(self.types().get(ty), Type::File(_))
    }

    fn held(&mut self, access: Access, before: &mut Vec<Statement>) -> File {
        self.frame().has_effects |= access.ty != TEXT;
        File(Some(Access { place: self.pinned(access.place, before), ..access }))
    }

    fn file(&mut self, expression: &Expression, must_be_text: bool) -> Option<Access> {
        let access = self.variable(expression)?;
        if !self.is_file(access.ty) || must_be_text && access.ty != TEXT {
            return self.expected(
                expression.span,
                if must_be_text { "a `text` file" } else { "a file" },
                access.ty,
            );
        }
        Some(access)
    }

    /// The cells of a component, and the bytes that each takes in the file.
    fn layout(&self, file: TypeId) -> [Expr; 2] {
        let &Type::File(component) = self.types().get(file) else { unreachable!("the caller saw a file") };
        let is_byte =
            self.types().is_ordinal(component) && Range::BYTE.contains(self.types().range(component));
        [self.size(component), integer(if is_byte { 1 } else { 4 })]
    }

    fn file_operation(&mut self, procedure: Procedure, file: &File) -> Statement {
        let name = match (procedure, file.ty()) {
            (Procedure::Get, TEXT) => "get_text",
            (Procedure::Put, TEXT) => "put_text",
            (Procedure::Reset, TEXT) => "reset_file",
            (Procedure::Rewrite, _) => "rewrite_file",
            (Procedure::Page, _) => "new_page",
            (Procedure::Get, _) => "get_component",
            (Procedure::Put, _) => "put_component",
            _ => "reset_components",
        };
        let layout = (file.ty() != TEXT && procedure != Procedure::Rewrite).then(|| self.layout(file.ty()));
        let operation =
            self.library_procedure(name, std::iter::once(file.address()).chain(layout.into_iter().flatten()));
        self.probed_operation(procedure, file.0.as_ref(), operation)
    }

    pub(super) fn file_statement(
        &mut self,
        procedure: Procedure,
        name: Name,
        arguments: &[Argument],
    ) -> Option<Statement> {
        if procedure == Procedure::Page && arguments.is_empty() {
            return self
                .default_file(StandardFile::Output, name)
                .map(|file| self.file_operation(procedure, &file));
        }
        let ([argument], _) = self.arguments(name, arguments, 0)?;
        let is_standard =
            matches!(argument.as_name().and_then(|name| self.find(name)), Some(Entity::File(_)));
        if procedure == Procedure::Flush {
            // The host decides when text goes out.
            return if is_standard { None } else { self.file(argument, true).and(None) };
        }
        let access = self.file(argument, procedure == Procedure::Page)?;
        self.library.uses_files |= !is_standard && matches!(procedure, Procedure::Reset | Procedure::Rewrite);
        self.frame().has_effects = true;
        let mut statements = Vec::new();
        let file = File(Some(self.probed_file(access, &mut statements)));
        statements.push(self.file_operation(procedure, &file));
        Some(sequence(statements))
    }

    /// `eof` and `eoln`.
    pub(super) fn at_end(
        &mut self,
        name: Name,
        file: Option<&Expression>,
        of_line: bool,
        skips_blanks: bool,
    ) -> Option<Expr> {
        let file = match file {
            Some(file) => File(Some(self.file(file, of_line || skips_blanks)?)),
            None => self.default_file(StandardFile::Input, name)?,
        };
        let function = match file.ty() {
            TEXT if skips_blanks && of_line => "seek_line_end",
            TEXT if skips_blanks => "seek_text_end",
            TEXT if of_line => "at_line_end",
            TEXT => "at_text_end",
            _ => "at_file_end",
        };
        Some(self.library_function(function, [file.address()]))
    }

    fn check_transfer(&mut self, name: Name, file: &File, count: usize, ends_line: bool) -> Option<()> {
        let text = self.text(name.span);
        self.require(
            !ends_line || file.ty() == TEXT,
            name.span,
            &format!("only a `text` file has lines for `{text}`"),
        )?;
        if count == 0 && !ends_line {
            self.extension(name.span, &format!("`{text}` with nothing to transfer"))?;
        }
        Some(())
    }

    pub(super) fn read_statement(
        &mut self,
        name: Name,
        arguments: &[Argument],
        ends_line: bool,
    ) -> Option<Statement> {
        let mut statements = Vec::new();
        let targets: Vec<_> = arguments
            .iter()
            .map(|argument| self.unformatted(argument).and_then(|value| self.variable(value)))
            .collect();
        let targets = targets.into_iter().collect::<Option<Vec<_>>>()?;
        let mut targets =
            targets.into_iter().zip(arguments.iter().map(|argument| argument.value.span)).peekable();
        let file = match targets.next_if(|(access, _)| self.is_file(access.ty)) {
            Some((access, _)) => self.held(access, &mut statements),
            None => self.default_file(StandardFile::Input, name)?,
        };
        self.check_transfer(name, &file, targets.len(), ends_line)?;
        for (target, span) in targets {
            self.change(&target, span)?;
            statements.push(match (self.types().get(file.ty()), &file.0) {
                (&Type::File(component), Some(access)) if access.ty != TEXT => {
                    let buffer = self.buffer(access.clone(), component);
                    let ready = self.library_procedure("expect_component", [file.address()]);
                    sequence(vec![
                        ready,
                        self.store(target, self.read(buffer), span)?,
                        self.file_operation(Procedure::Get, &file),
                    ])
                }
                _ => self.read_text(&file, target, span)?,
            });
        }
        statements.extend(ends_line.then(|| self.library_procedure("read_line_end", [file.address()])));
        Some(sequence(statements))
    }

    fn read_text(&mut self, file: &File, target: Access, span: Span) -> Option<Statement> {
        let value = match self.types().host(target.ty) {
            CHAR => self.library_function("read_char", [file.address()]),
            REAL => self.library_function("read_real", [file.address()]).typed(REAL),
            host @ (INTEGER | CARDINAL) => {
                let value =
                    self.library_function("read_integer", [file.address(), boolean(host == CARDINAL)]);
                value.typed(host).known(self.types().range(host))
            }
            ty if self.types().capacity(ty).is_some() => {
                let capacity = integer(self.types().capacity(ty)?);
                return Some(
                    self.library_procedure("read_string", [file.address(), address(target.place), capacity]),
                );
            }
            ty if self.is_char_array(ty) && !self.is_iso() => {
                return Some(self.library_procedure(
                    "read_chars",
                    [file.address(), address(target.place), self.length(ty)],
                ));
            }
            _ => return self.expected(span, "a variable for a number, a character or a string", target.ty),
        };
        self.store(target, value, span)
    }

    fn item(&mut self, argument: &Argument) -> Option<Item> {
        let value = self.expression(&argument.value);
        let least = if self.is_iso() { 1 } else { Range::INTEGER.0 };
        let mut format = Vec::new();
        for expression in &argument.format {
            format.push(
                self.integer_expression(expression)
                    .map(|value| self.checked(value, Range(least, Range::INTEGER.1)))?,
            );
        }
        let (value, mut format) = (value?, format.into_iter());
        if let Some(decimals) = argument.format.get(1).filter(|_| value.ty != REAL) {
            return self.error(
                decimals.span,
                format!("only a real has decimals, and this is {}", self.show(value.ty)),
            );
        }
        Some(Item { value, span: argument.value.span, width: format.next(), decimals: format.next() })
    }

    pub(super) fn write_statement(
        &mut self,
        name: Name,
        mut arguments: &[Argument],
        ends_line: bool,
    ) -> Option<Statement> {
        let (mut statements, mut file) = (Vec::new(), None);
        if let [Argument { value, format }, rest @ ..] = arguments
            && let Some(Entity::File(standard)) =
                value.as_name().and_then(|name| self.find(name)).filter(|_| format.is_empty())
        {
            (file, arguments) = (Some(self.standard(standard)), rest);
        }
        let (mut count, mut is_valid) = (0, true);
        for argument in arguments {
            if file.is_some() {
                // Each item is written before the next is evaluated, so they can share temporaries.
                let written = self.with_temporaries(|checker| {
                    checker.item(argument).and_then(|item| checker.write_item(file.as_ref()?, item))
                });
                is_valid &= written.is_some();
                statements.extend(written);
            } else if let Some(item) = self.item(argument).filter(|_| is_valid) {
                if self.is_file(item.value.ty)
                    && item.width.is_none()
                    && matches!(argument.value.kind, ExpressionKind::Designator(_))
                {
                    let access = Access::new(place_of(item.value.clone()), item.value.ty, Role::Elsewhere);
                    file = Some(self.held(access, &mut statements));
                    continue;
                }
                let output = file.insert(self.default_file(StandardFile::Output, name)?);
                statements.extend(self.write_item(output, item));
            } else {
                is_valid = false;
            }
            count += 1;
        }
        let file = is_valid.then(|| file.or_else(|| self.default_file(StandardFile::Output, name)))??;
        self.check_transfer(name, &file, count, ends_line)?;
        if ends_line {
            statements.extend(self.write_item(
                &file,
                Item { value: ordinal(CHAR, 10), span: name.span, width: None, decimals: None },
            ));
        }
        Some(sequence(statements))
    }

    fn write_item(&mut self, file: &File, item: Item) -> Option<Statement> {
        let Item { value, span, width, decimals } = item;
        if let (&Type::File(component), Some(access)) = (self.types().get(file.ty()), &file.0)
            && access.ty != TEXT
        {
            self.require(width.is_none(), span, "only a `text` file takes a field width")?;
            let buffer = self.buffer(access.clone(), component);
            return Some(sequence(vec![
                self.store(buffer, value, span)?,
                self.file_operation(Procedure::Put, file),
            ]));
        }
        let (host, is_plain) = (self.types().host(value.ty), file.0.is_none() && width.is_none());
        let unsigned = value.range.is_unsigned();
        let (name, mut operands) = match host {
            INTEGER | CARDINAL if is_plain => {
                return Some(perform(
                    [value],
                    Instruction::Out(if unsigned { Letter::Unsigned } else { Letter::Integer }),
                ));
            }
            CHAR if is_plain => return Some(perform([value], Instruction::Out(Letter::Char))),
            CHAR if width.is_none() => {
                return Some(self.library_procedure("put_char", [file.address(), value]));
            }
            INTEGER | CARDINAL => ("write_integer", vec![value, boolean(unsigned)]),
            CHAR => ("write_char", vec![value]),
            BOOLEAN => ("write_boolean", vec![value]),
            REAL if decimals.is_some() => ("write_fixed", vec![value]),
            REAL => ("write_floating", vec![value]),
            _ if self.is_text(host) => {
                let is_standard = self.standard_string(&value).is_some();
                if !is_standard {
                    self.extension(span, "writing what is not a packed array `[1..n]` of characters")?;
                }
                let value = self.wholly_used(value, span);
                let characters = self.characters(value);
                if is_plain {
                    return Some(perform(characters, Instruction::Outs()));
                }
                (if is_standard { "write_cut" } else { "write_chars" }, characters.into())
            }
            _ if let Type::Enumeration(_) = self.types().get(host) => {
                self.extension(span, "writing a value of an enumeration")?;
                ("write_name", vec![self.name_of(value)])
            }
            _ => return self.expected(span, "a number, a boolean, a character or a string", value.ty),
        };
        // The width of Free Pascal's `single`.
        operands.push(width.unwrap_or(integer(if host == REAL { 16 } else { 0 })));
        Some(self.library_procedure(name, std::iter::once(file.address()).chain(operands).chain(decimals)))
    }

    /// The name of a value of an enumeration, as the address of a `string`.
    fn name_of(&mut self, value: Expr) -> Expr {
        let ty = self.types().host(value.ty);
        if !self.name_tables.contains_key(&ty) {
            let Type::Enumeration(names) = self.types().get(ty).clone() else {
                unreachable!("the caller saw one")
            };
            let longest = names.iter().map(String::len).max().unwrap_or(0).min(MAX_STRING.into());
            let entry = |name: &String| {
                let characters = name.bytes().map(i32::from).chain(std::iter::repeat(0)).take(longest);
                std::iter::once(name.len().min(longest) as i32).chain(characters).collect::<Vec<_>>()
            };
            let table = self.table(names.iter().flat_map(entry).collect(), ADDRESS);
            self.name_tables.insert(ty, (table, longest as u32 + 1));
        }
        let (table, stride) = self.name_tables[&ty].clone();
        address(Place::at(table).then(Step::Index(self.checked(value, self.types().range(ty)), 0, stride)))
    }

    /// `str(x: width: decimals, s)`. The operands are evaluated before `s` is emptied.
    pub(super) fn str_statement(&mut self, name: Name, arguments: &[Argument]) -> Option<Statement> {
        let [number, string] = arguments else { return self.wrong_count(name, "2", arguments.len(), None) };
        let (item, string) =
            (self.item(number)?, self.unformatted(string).and_then(|string| self.string_variable(string))?);
        if !self.types().is_ordinal(item.value.ty) && item.value.ty != REAL {
            return self.expected(item.span, "a number", item.value.ty);
        }
        let mut statements = Vec::new();
        let mut now = |value: Expr| self.snapshot(value, &mut statements);
        let item = Item {
            value: now(item.value),
            width: item.width.map(&mut now),
            decimals: item.decimals.map(now),
            ..item
        };
        let writer = File(Some(Access::new(self.temporary(TEXT), TEXT, Role::Elsewhere)));
        statements
            .push(self.library_procedure("open_writer", std::iter::once(writer.address()).chain(string)));
        statements.push(self.write_item(&writer, item)?);
        Some(sequence(statements))
    }
}
