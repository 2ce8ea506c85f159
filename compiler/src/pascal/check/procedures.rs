//! The built-in procedures, other than those on files.

use super::Checker;
use super::build::{given, integer};
use super::conversion::checked;
use super::names;
use crate::pascal::syntax::{Argument, Expression, Name};
use crate::pascal::terms::Operator;
use crate::pascal::typed::{Access, MAIN, Procedure, Root, StatementKind};
use crate::pascal::types::{BOOLEAN, INTEGER, Range, Type, TypeId};

impl Checker<'_> {
    pub(super) fn required_procedure(
        &mut self,
        procedure: names::Procedure,
        name: Name,
        arguments: &[Argument],
    ) -> Option<StatementKind> {
        use names::Procedure::*;
        match procedure {
            Break | Continue => {
                self.arguments::<0>(name, arguments, 0)?;
                let (is_in_loop, text) = (self.frame().loop_depth > 0, self.text(name.span));
                self.require(is_in_loop, name.span, &format!("`{text}` is not inside a loop"))?;
                Some(if procedure == Break { StatementKind::Break } else { StatementKind::Continue })
            }
            Exit if arguments.is_empty() && self.current() == MAIN => {
                Some(self.leave_program(None, name.span).unwrap_or(StatementKind::Exit(None)))
            }
            Halt => {
                let code = match self.arguments::<0>(name, arguments, 1)?.1.first() {
                    Some(code) => Some(self.integer_expression(code)?),
                    None => None,
                };
                let leave = self.leave_program(code.clone(), name.span);
                Some(leave.unwrap_or_else(|| StatementKind::Procedure(Box::new(Procedure::Halt(code)))))
            }
            Exit => self
                .arguments::<0>(name, arguments, 1)
                .and_then(|(_, value)| self.exit(value.first().copied())),
            Inc | Dec => {
                let ([target], distance) = self.arguments(name, arguments, 1)?;
                let place = self.changed_variable(target)?;
                if !self.types.is_long(place.ty()) {
                    self.ordinal_type(place.ty(), target.span)?;
                }
                let distance =
                    distance.first().map_or(Some(integer(1)), |distance| self.whole_expression(distance))?;
                let operator = if procedure == Inc { Operator::Add } else { Operator::Subtract };
                self.update(place, target.span, |checker, old| {
                    Some(checker.stepped(old, operator, distance, name.span))
                })
            }
            Assert if !self.switches(name.span).has_assertions() => {
                self.procedure(procedure, name, arguments).map(|_| StatementKind::Empty)
            }
            // The host decides when text goes out.
            Flush => {
                let ([file], _) = self.arguments(name, arguments, 0)?;
                self.file(file, true).map(|_| StatementKind::Empty)
            }
            _ => Some(StatementKind::Procedure(Box::new(self.procedure(procedure, name, arguments)?))),
        }
    }

    fn procedure(
        &mut self,
        procedure: names::Procedure,
        name: Name,
        arguments: &[Argument],
    ) -> Option<Procedure> {
        use names::Procedure::*;
        Some(match procedure {
            Read | Readln => self.read_statement(name, arguments, procedure == Readln)?,
            Write | Writeln => self.write_statement(name, arguments, procedure == Writeln)?,
            File(operation) => self.file_statement(operation, name, arguments)?,
            New => {
                let ([pointer], tags) = self.arguments(name, arguments, usize::MAX)?;
                let access = self.changed_variable(pointer)?.access;
                let variants = self.variants(access.ty, pointer, &tags)?;
                Procedure::New(access, variants)
            }
            Dispose => {
                let ([pointer], tags) = self.arguments(name, arguments, usize::MAX)?;
                let value = self.expression(pointer)?;
                let variants = self.variants(value.ty(), pointer, &tags)?;
                self.uses().dispose = true;
                Procedure::Dispose(value, variants)
            }
            Pack | Unpack => {
                let ([a, b, c], _) = self.arguments(name, arguments, 0)?;
                if procedure == Pack { self.transfer(a, b, c, true)? } else { self.transfer(b, c, a, false)? }
            }
            Move => {
                self.arguments(name, arguments, 0).and_then(|(arguments, _)| self.move_bytes(arguments))?
            }
            Assert => {
                let ([condition], message) = self.arguments(name, arguments, 1)?;
                self.assertion(condition, message.first().copied())?
            }
            Include | Exclude => {
                let ([set, member], _) = self.arguments(name, arguments, 0)?;
                let access = self.changed_variable(set)?.access;
                let Some(ty) = self.types.set(access.ty) else {
                    return self.expected(set.span, "a set", access.ty);
                };
                let member = self.ordinal_expression(member, ty.base)?;
                Procedure::ChangeMember { set: access, member, includes: procedure == Include }
            }
            SetLength => {
                let ([string, length], _) = self.arguments(name, arguments, 0)?;
                Procedure::SetLength(
                    self.string_variable(string)?,
                    checked(self.integer_expression(length)?, Range::NATURAL),
                )
            }
            Insert => {
                let ([source, string, at], _) = self.arguments(name, arguments, 0)?;
                let (source, string) = (self.text_expression(source)?, self.string_variable(string)?);
                Procedure::Insert { source, string, at: self.integer_expression(at)? }
            }
            Delete => {
                let ([string, at, count], _) = self.arguments(name, arguments, 0)?;
                let (string, at) = (self.string_variable(string)?, self.integer_expression(at)?);
                Procedure::Delete { string, at, count: self.integer_expression(count)? }
            }
            FillChar => {
                self.arguments(name, arguments, 0).and_then(|(arguments, _)| self.fill_bytes(arguments))?
            }
            Str => self.str_statement(name, arguments)?,
            Val => self
                .arguments(name, arguments, 0)
                .and_then(|([text, target, code], _)| self.val(text, target, code))?,
            Break | Continue | Exit | Halt | Inc | Dec | Flush => {
                unreachable!("these are statements of their own")
            }
        })
    }

    fn exit(&mut self, value: Option<&Expression>) -> Option<StatementKind> {
        let Some(expression) = value else { return Some(StatementKind::Exit(None)) };
        let Some(ty) = self.frame().result else {
            return self.error(expression.span, "only in a function can `exit` have a value");
        };
        let result = Access { root: Root::Result(self.current()), selectors: Vec::new(), ty, span: None };
        let value = self.expression_toward(expression, ty)?;
        Some(StatementKind::Exit(Some(Box::new(self.assignment_of(result, value, expression.span)?))))
    }

    fn assertion(&mut self, condition: &Expression, message: Option<&Expression>) -> Option<Procedure> {
        let holds = self.ordinal_expression(condition, Some(BOOLEAN))?;
        let mut words = "assertion failed".to_owned();
        if let Some(message) = message {
            // A message is kept in the image, so of one that is put together at run time the source is shown.
            let text = self.text_expression(message).map(|value| self.constant_text(&value))?;
            let text = text
                .map_or(self.text(message.span).into(), |bytes| String::from_utf8_lossy(&bytes).into_owned());
            words = format!("{words}: {}", &text[..text.floor_char_boundary(1000)]);
        }
        Some(Procedure::Assert(holds, words))
    }

    fn val(&mut self, text: &Expression, target: &Expression, code: &Expression) -> Option<Procedure> {
        let (text, number, position) =
            (self.text_expression(text)?, self.changed_variable(target)?, self.changed_variable(code)?);
        let ty = number.ty();
        if !self.types.is_number(ty) {
            return self.expected(target.span, "a variable for a number", ty);
        }
        let number = self.assignment_of(
            number.access,
            given(if self.types.is_long(ty) { self.types.host(ty) } else { ty }, self.types.range(ty)),
            target.span,
        )?;
        let position = self.assignment_of(position.access, given(INTEGER, Range::INTEGER), code.span)?;
        Some(Procedure::Val { text, number, position })
    }

    /// The variant that each of `tags` picks, within that of the one before, in what a pointer leads to.
    fn variants(&mut self, ty: TypeId, pointer: &Expression, tags: &[&Expression]) -> Option<Vec<i32>> {
        let &Type::Pointer(domain) = self.types.get(ty) else {
            return self.expected(pointer.span, "a pointer", ty);
        };
        let record = self.types.record(domain);
        let mut part = record.as_ref().and_then(|record| record.variant_part.as_ref());
        let mut picked = Vec::new();
        for tag in tags {
            let Some(variants) = part else {
                return self.error(tag.span, "there is no variant part for this value to choose from");
            };
            let (_, value) = self.ordinal_constant(tag, Some(variants.tag_type))?;
            let mut numbered = (0..).zip(&variants.variants);
            let Some((number, (_, inner))) =
                numbered.find(|(_, (labels, _))| labels.iter().any(|range| range.has(value)))
            else {
                return self.error(tag.span, "no variant has this label");
            };
            picked.push(number);
            part = inner.as_ref();
        }
        Some(picked)
    }
}
