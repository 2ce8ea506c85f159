//! Files, and every form of `read` and `write`.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::build::{given, node};
use super::conversion::checked;
use super::scope::Entity;
use crate::pascal::syntax::{Argument, Expression, ExpressionKind, Name};
use crate::pascal::typed::{
    Access, Assignment, Expr, ExprKind, File, FileOperation, Item, Procedure, Root, StandardFile,
};
use crate::pascal::types::{BOOLEAN, CHAR, Range, TEXT, Type, TypeId};

fn type_of(file: &File) -> TypeId {
    if let File::Variable(access) = file { access.ty } else { TEXT }
}

impl Checker<'_> {
    fn default_file(&mut self, file: StandardFile, routine: Name) -> Option<File> {
        let name = if file == StandardFile::Input { "input" } else { "output" };
        let is_listed = self.symbols.find(name).and_then(|symbol| self.scopes[0].names.get(&symbol));
        if self.is_iso() && !matches!(is_listed, Some((Entity::File(_), _))) {
            let message = format!(
                "`{}` needs `{name}`, which is not in the program's heading",
                self.text(routine.span)
            );
            self.miss(
                Diagnostic::error(routine.span, message).help(format!("write `program name({name});`")),
            );
            return None;
        }
        Some(File::Default(file))
    }

    fn is_file(&self, ty: TypeId) -> bool {
        self.types.component(ty).is_some()
    }

    /// The type of the components, unless the file is a `text`.
    fn binary_component(&self, file: &File) -> Option<TypeId> {
        self.types.component(type_of(file)).filter(|_| type_of(file) != TEXT)
    }

    pub(super) fn file(&mut self, expression: &Expression, must_be_text: bool) -> Option<Access> {
        let access = self.variable(expression)?.access;
        if !self.is_file(access.ty) || must_be_text && access.ty != TEXT {
            return self.expected(
                expression.span,
                if must_be_text { "a `text` file" } else { "a file" },
                access.ty,
            );
        }
        Some(access)
    }

    pub(super) fn file_statement(
        &mut self,
        operation: FileOperation,
        name: Name,
        arguments: &[Argument],
    ) -> Option<Procedure> {
        self.uses().page |= operation == FileOperation::Page;
        if operation == FileOperation::Page && arguments.is_empty() {
            return Some(Procedure::File(operation, self.default_file(StandardFile::Output, name)?));
        }
        let ([argument], _) = self.arguments(name, arguments, 0)?;
        let access = self.file(argument, operation == FileOperation::Page)?;
        let opens = matches!(operation, FileOperation::Reset | FileOperation::Rewrite);
        self.uses().files |= opens && !matches!(access.root, Root::File(_));
        Some(Procedure::File(operation, File::Variable(access)))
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
            Some(file) => File::Variable(self.file(file, of_line || skips_blanks)?),
            None => self.default_file(StandardFile::Input, name)?,
        };
        Some(node(ExprKind::AtEnd { file: Box::new(file), of_line, skips_blanks }, BOOLEAN))
    }

    fn check_transfer(&mut self, name: Name, file: &File, count: usize, ends_line: bool) -> Option<()> {
        let text = self.text(name.span);
        let has_lines = !ends_line || type_of(file) == TEXT;
        self.require(has_lines, name.span, &format!("only a `text` file has lines for `{text}`"))?;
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
    ) -> Option<Procedure> {
        let places: Vec<_> = arguments
            .iter()
            .map(|argument| self.unformatted(argument).and_then(|value| self.variable(value)))
            .collect();
        let places = places.into_iter().collect::<Option<Vec<_>>>()?;
        let mut places =
            places.into_iter().zip(arguments.iter().map(|argument| argument.value.span)).peekable();
        let file = match places.next_if(|(place, _)| self.is_file(place.ty())) {
            Some((place, _)) => File::Variable(place.access),
            None => self.default_file(StandardFile::Input, name)?,
        };
        self.check_transfer(name, &file, places.len(), ends_line)?;
        let mut targets = Vec::new();
        for (place, span) in places {
            self.change(&place, span)?;
            targets.push(self.read_into(&file, place.access, span)?);
        }
        Some(Procedure::Read { file, targets, ends_line })
    }

    fn read_into(&mut self, file: &File, target: Access, span: Span) -> Option<Assignment> {
        let value = match (self.binary_component(file), self.types.host(target.ty)) {
            (Some(component), _) => given(component, self.any_value(component)),
            (_, host) if host == CHAR || self.types.is_number(host) => given(host, self.types.range(host)),
            (_, ty)
                if self.types.capacity(ty).is_some() || self.types.is_char_array(ty) && !self.is_iso() =>
            {
                return Some(Assignment { target, value: given(ty, Range::INTEGER) });
            }
            _ => return self.expected(span, "a variable for a number, a character or a string", target.ty),
        };
        self.assignment_of(target, value, span)
    }

    fn item(&mut self, argument: &Argument) -> Option<Item> {
        let value = self.expression(&argument.value);
        let least = if self.is_iso() { 1 } else { Range::INTEGER.0 };
        let mut format = Vec::new();
        for expression in &argument.format {
            format.push(checked(self.integer_expression(expression)?, Range(least, Range::INTEGER.1)));
        }
        let (value, mut format) = (value?, format.into_iter());
        if let Some(decimals) = argument.format.get(1).filter(|_| !self.types.is_real(value.ty())) {
            return self.error(
                decimals.span,
                format!("only a real has decimals, and this is {}", self.show(value.ty())),
            );
        }
        Some(Item { value, width: format.next(), decimals: format.next() })
    }

    pub(super) fn write_statement(
        &mut self,
        name: Name,
        mut arguments: &[Argument],
        ends_line: bool,
    ) -> Option<Procedure> {
        let (mut items, mut file) = (Vec::new(), None);
        if let [Argument { value, format }, rest @ ..] = arguments
            && let Some(Entity::File(standard)) = self.named_by(value).filter(|_| format.is_empty())
        {
            (file, arguments) = (Some(File::Standard(standard)), rest);
        }
        let mut is_valid = true;
        for argument in arguments {
            let Some(item) = self.item(argument).filter(|_| is_valid || file.is_some()) else {
                is_valid = false;
                continue;
            };
            let file = match (&file, &item.value.kind) {
                (Some(file), _) => file,
                (None, ExprKind::Variable(access))
                    if self.is_file(access.ty)
                        && item.width.is_none()
                        && matches!(argument.value.kind, ExpressionKind::Designator(_)) =>
                {
                    file = Some(File::Variable(Access { span: None, ..(**access).clone() }));
                    continue;
                }
                (None, _) => file.insert(self.default_file(StandardFile::Output, name)?),
            };
            let item = self.written(self.binary_component(file), item, argument.value.span);
            is_valid &= item.is_some();
            items.extend(item);
        }
        let file = is_valid.then(|| file.or_else(|| self.default_file(StandardFile::Output, name)))??;
        self.check_transfer(name, &file, items.len(), ends_line)?;
        Some(Procedure::Write { file, items, ends_line })
    }

    /// An item that can be written to a text, or to a file of `component`.
    fn written(&mut self, component: Option<TypeId>, item: Item, span: Span) -> Option<Item> {
        if let Some(component) = component {
            self.require(item.width.is_none(), span, "only a `text` file takes a field width")?;
            return Some(Item { value: self.assignable(item.value, component, span)?, ..item });
        }
        match self.types.host(item.value.ty()) {
            CHAR | BOOLEAN => {}
            host if self.types.is_number(host) => {}
            host if self.types.is_text(host) => {
                if self.standard_string(&item.value).is_none() {
                    self.extension(span, "writing what is not a packed array `[1..n]` of characters")?;
                }
            }
            host if let Type::Enumeration(_) = self.types.get(host) => {
                self.extension(span, "writing a value of an enumeration")?
            }
            _ => return self.expected(span, "a number, a boolean, a character or a string", item.value.ty()),
        }
        Some(item)
    }

    /// `str(x: width: decimals, s)`.
    pub(super) fn str_statement(&mut self, name: Name, arguments: &[Argument]) -> Option<Procedure> {
        let [number, string] = arguments else { return self.wrong_count(name, "2", arguments.len(), None) };
        let (item, string) =
            (self.item(number)?, self.unformatted(string).and_then(|string| self.string_variable(string))?);
        if !self.types.is_ordinal(item.value.ty()) && !self.types.is_number(item.value.ty()) {
            return self.expected(number.value.span, "a number", item.value.ty());
        }
        Some(Procedure::Str(item, string))
    }
}
