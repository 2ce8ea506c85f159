//! The built-in procedures, other than those on files and the heap.

use pmachine_assembler::pcode::{Instruction, TrapKind};

use super::Checker;
use super::build::{address, boolean, integer, load, not, perform, sequence, trap, when};
use super::names::Procedure;
use crate::pascal::syntax::{Argument, Expression, Name, Operator, Relation};
use crate::pascal::tree::{Statement, StatementKind};
use crate::pascal::types::{CARDINAL, INTEGER, REAL, Range};

impl Checker<'_> {
    pub(super) fn required_procedure(
        &mut self,
        procedure: Procedure,
        name: Name,
        arguments: &[Argument],
    ) -> Option<Statement> {
        use Procedure::*;
        match procedure {
            Read | Readln => self.read_statement(name, arguments, procedure == Readln),
            Write | Writeln => self.write_statement(name, arguments, procedure == Writeln),
            Get | Put | Reset | Rewrite | Page | Flush => self.file_statement(procedure, name, arguments),
            New | Dispose => {
                let ([pointer], tags) = self.arguments(name, arguments, usize::MAX)?;
                if procedure == New { self.allocate(pointer, &tags) } else { self.dispose(pointer, &tags) }
            }
            Pack | Unpack => {
                let ([a, b, c], _) = self.arguments(name, arguments, 0)?;
                if procedure == Pack { self.transfer(a, b, c, true) } else { self.transfer(b, c, a, false) }
            }
            Break | Continue => {
                self.arguments::<0>(name, arguments, 0)?;
                let (is_in_loop, text) = (self.frame().loop_depth > 0, self.text(name.span));
                self.require(is_in_loop, name.span, &format!("`{text}` is not inside a loop"))?;
                Some(if procedure == Break { StatementKind::Break } else { StatementKind::Continue }.into())
            }
            Exit => self
                .arguments::<0>(name, arguments, 1)
                .and_then(|(_, value)| self.exit(value.first().copied())),
            Halt => {
                self.arguments::<0>(name, arguments, 1).and_then(|(_, code)| self.halt(code.first().copied()))
            }
            Inc | Dec => {
                let ([target], distance) = self.arguments(name, arguments, 1)?;
                let access = self.changed_variable(target)?;
                self.ordinal_type(access.ty, target.span)?;
                let distance = distance
                    .first()
                    .map_or(Some(integer(1)), |distance| self.ordinal_expression(distance, Some(INTEGER)))?;
                let operator = if procedure == Inc { Operator::Add } else { Operator::Subtract };
                self.update(access, target.span, |checker, old| {
                    Some(checker.stepped(old, operator, distance, name.span))
                })
            }
            Assert => {
                let ([condition], message) = self.arguments(name, arguments, 1)?;
                self.assertion(condition, message.first().copied())
            }
            Include | Exclude => {
                let ([set, member], _) = self.arguments(name, arguments, 0)?;
                let access = self.changed_variable(set)?;
                let Some(ty) = self.types().set(access.ty) else {
                    return self.expected(set.span, "a set", access.ty);
                };
                let member = self.ordinal_expression(member, ty.base)?;
                Some(self.change_member(access, member, procedure == Include))
            }
            SetLength => {
                let ([string, length], _) = self.arguments(name, arguments, 0)?;
                let ([string, capacity], length) =
                    (self.string_variable(string)?, self.integer_expression(length)?);
                Some(self.library_procedure(
                    "set_length",
                    [string, capacity, self.checked(length, Range::NATURAL)],
                ))
            }
            Insert => {
                let ([source, string, at], _) = self.arguments(name, arguments, 0)?;
                let (source, [string, capacity]) =
                    (self.string_expression(source)?, self.string_variable(string)?);
                let at = self.integer_expression(at)?;
                Some(self.library_procedure("insert_string", [source, string, capacity, at]))
            }
            Delete => {
                let ([string, at, count], _) = self.arguments(name, arguments, 0)?;
                let ([string, _], at) = (self.string_variable(string)?, self.integer_expression(at)?);
                let count = self.integer_expression(count)?;
                Some(self.library_procedure("delete_chars", [string, at, count]))
            }
            FillChar => {
                self.arguments(name, arguments, 0).and_then(|(arguments, _)| self.fill_bytes(arguments))
            }
            Str => self.str_statement(name, arguments),
            Val => self
                .arguments(name, arguments, 0)
                .and_then(|([text, target, code], _)| self.val(text, target, code)),
        }
    }

    /// Scheme 37, if there is a value.
    fn exit(&mut self, value: Option<&Expression>) -> Option<Statement> {
        let Some(expression) = value else { return Some(StatementKind::Exit.into()) };
        let Some(result) = self.frame().result.clone() else {
            return self.error(expression.span, "only in a function can `exit` have a value");
        };
        let value = self.expression(expression)?;
        Some(sequence(vec![self.store(result, value, expression.span)?, StatementKind::Exit.into()]))
    }

    /// The machine has no exit status, so any code but 0 is a trap.
    fn halt(&mut self, code: Option<&Expression>) -> Option<Statement> {
        let mut statements = Vec::new();
        if let Some(code) = code {
            let code = self.integer_expression(code).map(|code| self.reusable(code, &mut statements))?;
            let failed = self.compare_ordinals(code.clone(), Relation::NotEqual, integer(0));
            statements.push(when(failed, trap(TrapKind::Error, "halted with the code {i}", vec![code])));
        }
        statements.push(perform([], Instruction::Stp()));
        Some(sequence(statements))
    }

    fn assertion(&mut self, condition: &Expression, message: Option<&Expression>) -> Option<Statement> {
        let holds = self.condition(condition)?;
        let mut words = "assertion failed".to_owned();
        if let Some(message) = message {
            // A message is kept in the image, so of one that is put together at run time the source is shown.
            let text = self.text_expression(message).map(|value| self.constant_text(&value))?;
            let text = text
                .map_or(self.text(message.span).into(), |bytes| String::from_utf8_lossy(&bytes).into_owned());
            words = format!("{words}: {}", &text[..text.floor_char_boundary(1000)]);
        }
        Some(when(not(holds), trap(TrapKind::Assertion, words, Vec::new())))
    }

    fn val(&mut self, text: &Expression, target: &Expression, code: &Expression) -> Option<Statement> {
        let (string, number, position) =
            (self.string_expression(text)?, self.changed_variable(target)?, self.changed_variable(code)?);
        let (fault, range) = (self.temporary(INTEGER), self.types().range(number.ty));
        self.library_name("open_reader");
        let value = match number.ty {
            REAL => self.library_function("real_of_string", [string, address(fault.clone())]).typed(REAL),
            ty if self.types().is_integer(ty) => {
                let unsigned = self.types().host(ty) == CARDINAL;
                let arguments =
                    [string, integer(range.0), integer(range.1), boolean(unsigned), address(fault.clone())];
                self.library_function("integer_of_string", arguments).typed(ty).known(range)
            }
            ty => return self.expected(target.span, "a variable for a number", ty),
        };
        let set_number = self.store(number, value, target.span)?;
        Some(sequence(vec![set_number, self.store(position, load(fault, INTEGER), code.span)?]))
    }

    /// For the library: a message, and its values.
    pub(super) fn library_trap(&mut self, kind: TrapKind, arguments: &[Argument]) -> Option<Statement> {
        let message = self.string_constant(&arguments[0].value)?;
        let values =
            arguments[1..].iter().map(|argument| self.expression(&argument.value)).collect::<Option<_>>()?;
        Some(trap(kind, String::from_utf8_lossy(&message), values))
    }
}
