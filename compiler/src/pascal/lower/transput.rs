//! Files, and every form of `read` and `write`. Plain output to `output` is the machine's own `out`.

use pmachine_assembler::pcode::{Instruction, Numeric, Operation, Type as Letter};
use pmachine_assembler::source::Span;

use super::Lowerer;
use super::access::{Access, Role};
use super::build::{ADDRESS, address, boolean, integer, ordinal, perform, sequence};
use super::probes::Probed;
use crate::pascal::layout::FILE_HEADER;
use crate::pascal::low::{Expr, Place, Statement, Step};
use crate::pascal::typed::{self, Assignment, FileOperation, StandardFile};
use crate::pascal::types::{
    BOOLEAN, CARDINAL, CHAR, DOUBLE, INT64, INTEGER, MAX_STRING, QWORD, REAL, TEXT, Type, TypeId,
};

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
    span: Option<Span>,
    width: Option<Expr>,
    decimals: Option<Expr>,
}

impl Lowerer<'_> {
    pub(super) fn standard_file(&mut self, file: StandardFile) -> Access {
        let name = match file {
            StandardFile::Input => "standard_input",
            StandardFile::Output => "standard_output",
            StandardFile::Error => "standard_error",
        };
        Access::new(self.library_variable(name).place, TEXT, Role::Elsewhere)
    }

    /// `f^`. That of a text file is filled only now, so that a prompt can come before the input.
    pub(super) fn buffer(&mut self, file: Access, component: TypeId) -> Access {
        let is_text = file.ty == TEXT;
        let buffer = file.part(component, |place| match is_text {
            true => Place::at(self.library_function("text_buffer", [address(place)]).typed(ADDRESS)),
            false => self.laid(place.then(Step::Field(FILE_HEADER)), component),
        });
        Access { may_hold_anything: !is_text, probed: Probed::default(), ..buffer }
    }

    fn standard(&mut self, file: StandardFile) -> File {
        // `page` must know whether a line is open, which only the variable can tell.
        File((file != StandardFile::Output || self.program.uses.page).then(|| self.standard_file(file)))
    }

    fn file(&mut self, file: &typed::File) -> File {
        match file {
            typed::File::Default(file) | typed::File::Standard(file) => self.standard(*file),
            typed::File::Variable(access) => File(Some(self.access(access))),
        }
    }

    /// The file of a `read` or a `write`, the way to which is followed once.
    fn held(&mut self, file: &typed::File, before: &mut Vec<Statement>) -> File {
        File(self.file(file).0.map(|access| {
            self.frame().has_effects |= access.ty != TEXT;
            Access { place: self.pinned(access.place, before), ..access }
        }))
    }

    /// The buffer of a file that is not a `text`.
    fn binary_buffer(&mut self, file: &File) -> Option<Access> {
        let access = file.0.clone().filter(|access| access.ty != TEXT)?;
        self.types.component(access.ty).map(|component| self.buffer(access, component))
    }

    fn file_operation(&mut self, procedure: FileOperation, file: &File) -> Statement {
        let name = match (procedure, file.ty()) {
            (FileOperation::Get, TEXT) => "get_text",
            (FileOperation::Put, TEXT) => "put_text",
            (FileOperation::Reset, TEXT) => "reset_file",
            (FileOperation::Rewrite, _) => "rewrite_file",
            (FileOperation::Page, _) => "new_page",
            (FileOperation::Get, _) => "get_component",
            (FileOperation::Put, _) => "put_component",
            _ => "reset_components",
        };
        let layout = (file.ty() != TEXT && procedure != FileOperation::Rewrite)
            .then(|| self.component_form(file.ty()));
        let operation =
            self.library_procedure(name, std::iter::once(file.address()).chain(layout.into_iter().flatten()));
        self.probed_operation(procedure, file.0.as_ref(), operation)
    }

    pub(super) fn file_statement(&mut self, operation: FileOperation, file: &typed::File) -> Statement {
        self.frame().has_effects |= matches!(file, typed::File::Variable(_));
        let mut statements = Vec::new();
        let file = File(self.file(file).0.map(|access| self.probed_file(access, &mut statements)));
        statements.push(self.file_operation(operation, &file));
        sequence(statements)
    }

    /// `eof` and `eoln`.
    pub(super) fn at_end(&mut self, file: &typed::File, of_line: bool, skips_blanks: bool) -> Expr {
        let file = self.file(file);
        let function = match file.ty() {
            TEXT if skips_blanks && of_line => "seek_line_end",
            TEXT if skips_blanks => "seek_text_end",
            TEXT if of_line => "at_line_end",
            TEXT => "at_text_end",
            _ => "at_file_end",
        };
        self.library_function(function, [file.address()])
    }

    pub(super) fn read_statement(
        &mut self,
        file: &typed::File,
        targets: &[Assignment],
        ends_line: bool,
    ) -> Statement {
        let mut statements = Vec::new();
        let file = self.held(file, &mut statements);
        for Assignment { target, value } in targets {
            let target = self.access(target);
            statements.push(match self.binary_buffer(&file) {
                Some(buffer) => sequence(vec![
                    self.library_procedure("expect_component", [file.address()]),
                    self.store_given(target, value, self.read(buffer)),
                    self.file_operation(FileOperation::Get, &file),
                ]),
                None => self.read_text(&file, target, value),
            });
        }
        statements.extend(ends_line.then(|| self.library_procedure("read_line_end", [file.address()])));
        sequence(statements)
    }

    fn read_text(&mut self, file: &File, target: Access, value: &typed::Expr) -> Statement {
        let read = match self.types.host(target.ty) {
            CHAR => self.library_function("read_char", [file.address()]),
            REAL => self.library_function("read_real", [file.address()]),
            DOUBLE => self.filled_by("read_double", [file.address()], DOUBLE),
            host @ (INT64 | QWORD) => {
                self.filled_by("read_long", [file.address(), boolean(host == QWORD)], host)
            }
            host @ (INTEGER | CARDINAL) => {
                self.library_function("read_integer", [file.address(), boolean(host == CARDINAL)])
            }
            ty => {
                let (name, [start, room]) = match self.types.capacity(ty) {
                    Some(_) => ("read_string", self.string_target(target)),
                    None => ("read_chars", [address(target.place), self.length(ty)]),
                };
                return self.library_procedure(name, [file.address(), start, room]);
            }
        };
        self.store_given(target, value, read)
    }

    fn item(&mut self, typed::Item { value, width, decimals }: &typed::Item) -> Item {
        Item {
            value: self.value_before(value, |test| width.iter().any(|width| width.touches(&test))),
            span: value.span,
            width: width.as_ref().map(|width| self.value(width)),
            decimals: decimals.as_ref().map(|decimals| self.value(decimals)),
        }
    }

    pub(super) fn write_statement(
        &mut self,
        file: &typed::File,
        items: &[typed::Item],
        ends_line: bool,
    ) -> Statement {
        let mut statements = Vec::new();
        let file = self.held(file, &mut statements);
        // Each item is written before the next is evaluated, so they can share temporaries.
        for item in items {
            statements.push(self.with_temporaries(|lowerer| {
                let item = lowerer.item(item);
                lowerer.write_item(&file, item)
            }));
        }
        if ends_line {
            statements.push(self.write_item(
                &file,
                Item { value: ordinal(CHAR, 10), span: None, width: None, decimals: None },
            ));
        }
        sequence(statements)
    }

    fn write_item(&mut self, file: &File, Item { value, span, width, decimals }: Item) -> Statement {
        if let Some(buffer) = self.binary_buffer(file) {
            return sequence(vec![self.store(buffer, value), self.file_operation(FileOperation::Put, file)]);
        }
        let (host, is_plain) = (self.types.host(value.ty), file.0.is_none() && width.is_none());
        let unsigned = value.range.is_unsigned();
        let (name, mut operands) = match host {
            INTEGER | CARDINAL if is_plain => {
                return perform(
                    [value],
                    Instruction::Out(if unsigned { Letter::Unsigned } else { Letter::Integer }),
                );
            }
            INT64 | QWORD if is_plain => {
                return perform(
                    [value],
                    Instruction::Wide(
                        Operation::Out,
                        if host == QWORD { Numeric::Quad } else { Numeric::Long },
                    ),
                );
            }
            CHAR if is_plain => return perform([value], Instruction::Out(Letter::Char)),
            CHAR if width.is_none() => return self.library_procedure("put_char", [file.address(), value]),
            INTEGER | CARDINAL => ("write_integer", vec![value, boolean(unsigned)]),
            INT64 | QWORD => ("write_long", vec![value, boolean(host == QWORD)]),
            DOUBLE if decimals.is_some() => ("write_double_fixed", vec![value]),
            DOUBLE => ("write_double_floating", vec![value]),
            CHAR => ("write_char", vec![value]),
            BOOLEAN => ("write_boolean", vec![value]),
            REAL if decimals.is_some() => ("write_fixed", vec![value]),
            REAL => ("write_floating", vec![value]),
            _ if self.types.is_text(host) => {
                let is_standard = self.standard_string(&value).is_some();
                let value = self.wholly_used(value, span);
                let is_packed = self.layout.packs() && self.constant_text(&value).is_none();
                let characters = self.characters(value);
                if is_plain {
                    return perform(
                        characters,
                        if is_packed { Instruction::Outb() } else { Instruction::Outs() },
                    );
                }
                (if is_standard { "write_cut" } else { "write_chars" }, characters.into())
            }
            _ => ("write_name", vec![self.name_of(value)]),
        };
        // Those of Free Pascal's `single` and `double`.
        let usual =
            [(REAL, 16), (DOUBLE, 24)].into_iter().find(|(ty, _)| *ty == host).map_or(0, |(_, width)| width);
        operands.push(width.unwrap_or(integer(usual)));
        self.library_procedure(name, std::iter::once(file.address()).chain(operands).chain(decimals))
    }

    /// The name of a value of an enumeration, as the address of a `string`.
    fn name_of(&mut self, value: Expr) -> Expr {
        let ty = self.types.host(value.ty);
        if !self.name_tables.contains_key(&ty) {
            let Type::Enumeration(names) = self.types.get(ty).clone() else {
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
        address(Place::at(table).then(Step::Index(self.checked(value, self.types.range(ty)), 0, stride)))
    }

    /// `str(x: width: decimals, s)`. The operands are evaluated before `s` is emptied.
    pub(super) fn str_statement(&mut self, item: &typed::Item, string: &typed::Access) -> Statement {
        let (item, string) = (self.item(item), self.string_variable(string));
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
        statements.push(self.write_item(&writer, item));
        sequence(statements)
    }
}
