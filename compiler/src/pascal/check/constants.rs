//! Constants: plain, typed, and the labels of a `case`.

use std::rc::Rc;

use pmachine_assembler::diagnostic::Diagnostic;

use super::Checker;
use super::sets::is_constant_set;
use crate::pascal::syntax::{Expression, ExpressionKind, Member, Name};
use crate::pascal::tree::{Expr, ExprKind};
use crate::pascal::types::{CHAR, INVALID, Range, Record, Type, TypeId};

/// A typed constant is spelt out cell by cell, so its size is limited like that of a source.
const MAX_CONSTANT_CELLS: u32 = 1 << 22;

/// Whether the standard's grammar has `expression` as a constant.
fn is_standard_constant(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::Signed { operand, .. } => is_standard_constant(operand),
        ExpressionKind::Integer(_) | ExpressionKind::Real(_) | ExpressionKind::String(_) => true,
        _ => expression.as_name().is_some(),
    }
}

pub fn is_constant(value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Ordinal(_) | ExprKind::Real(_) | ExprKind::Literal(_) | ExprKind::Table(_) => true,
        _ => is_constant_set(value),
    }
}

impl Checker<'_> {
    pub(super) fn constant(&mut self, expression: &Expression) -> Option<Expr> {
        let value = self.with_temporaries(|checker| checker.expression(expression))?;
        if !is_standard_constant(expression) {
            self.extension(expression.span, "an expression in place of a constant")?;
        }
        if !is_constant(&value) {
            let label = "this varies, or its calculation overflows or divides by zero";
            return self.report(Diagnostic::error(expression.span, "expected a constant").label(label));
        }
        Some(Expr { line: 0, ..value })
    }

    /// The type and value of a constant, which must be compatible with `like` if that is given.
    pub(super) fn ordinal_constant(
        &mut self,
        expression: &Expression,
        like: Option<TypeId>,
    ) -> Option<(TypeId, i64)> {
        let value = self.constant(expression)?;
        self.ordinal_like(&value, like, expression.span)?;
        Some((value.ty, value.as_ordinal()?))
    }

    /// The labels of all arms in order of value, each with the index of its arm.
    pub(super) fn case_labels<'m>(
        &mut self,
        arms: impl Iterator<Item = &'m Vec<Member>>,
        ty: TypeId,
    ) -> Option<Vec<(Range, usize)>> {
        let mut labels = Vec::new();
        for (arm, members) in arms.enumerate() {
            labels.extend(
                members.iter().map(|member| Some((self.case_label(member, ty)?, arm, member.first.span))),
            );
        }
        let mut labels: Vec<_> = labels.into_iter().collect::<Option<_>>()?;
        labels.sort_by_key(|(range, ..)| range.0);
        if let Some([(_, _, one), (range, _, other)]) = labels.array_windows().find(|[a, b]| b.0.0 <= a.0.1) {
            let (first, second) = if one.start < other.start { (*one, *other) } else { (*other, *one) };
            let message = format!("the label {} appears twice", self.types().show_value(ty, range.0));
            return self.report(Diagnostic::error(second, message).related(first, "first here"));
        }
        Some(labels.into_iter().map(|(range, arm, _)| (range, arm)).collect())
    }

    fn case_label(&mut self, member: &Member, ty: TypeId) -> Option<Range> {
        let (_, first) = self.ordinal_constant(&member.first, Some(ty))?;
        let Some(expression) = &member.last else { return Some(Range(first, first)) };
        let (_, last) = self.ordinal_constant(expression, Some(ty))?;
        self.require(first <= last, member.first.span.to(expression.span), "this range is empty")?;
        Some(Range(first, last))
    }

    pub(super) fn typed_constant(&mut self, ty: TypeId, value: &Expression) -> Option<Expr> {
        if ty == INVALID {
            return None;
        } else if self.types().is_scalar(ty) {
            return self.scalar_constant(ty, value);
        } else if let Some(capacity) = self.types().capacity(ty) {
            let bytes = self.string_constant(value)?;
            return Some(super::strings::literal(&bytes[..bytes.len().min(capacity.into())]));
        }
        let size = self.types().cells(ty);
        if size > MAX_CONSTANT_CELLS {
            return self.error(value.span, format!("a constant may have at most {MAX_CONSTANT_CELLS} cells"));
        }
        let mut cells = vec![0; size as usize];
        self.fill_constant(ty, value, &mut cells)?;
        Some(self.table(cells, ty))
    }

    fn scalar_constant(&mut self, ty: TypeId, expression: &Expression) -> Option<Expr> {
        let value = self.constant(expression)?;
        let value = self.convert(value, ty, expression.span)?;
        if !is_constant(&value) {
            return self
                .error(expression.span, format!("this value is out of the range of {}", self.show(ty)));
        }
        Some(value.typed(ty))
    }

    pub(super) fn string_constant(&mut self, expression: &Expression) -> Option<Rc<[u8]>> {
        let value = self.constant(expression)?;
        self.constant_text(&value).or_else(|| self.expected(expression.span, "a string", value.ty))
    }

    fn fill_constant(&mut self, ty: TypeId, value: &Expression, cells: &mut [i32]) -> Option<()> {
        let widen =
            |cells: &mut [i32], bytes: &[u8]| cells.iter_mut().zip(bytes).for_each(|(c, b)| *c = (*b).into());
        match (self.types().get(ty).clone(), &value.kind) {
            _ if ty == INVALID => return None,
            (Type::String(capacity), _) => {
                let bytes = self.string_constant(value)?;
                cells[0] = bytes.len().min(capacity.into()) as i32;
                widen(&mut cells[1..], &bytes);
            }
            (Type::Array(array), ExpressionKind::List(elements)) => {
                let (count, size) =
                    (self.types().range(array.index).count(), self.types().cells(array.element) as usize);
                if elements.len() as i64 != count {
                    return self
                        .error(value.span, format!("expected {count} elements, found {}", elements.len()));
                }
                for (index, element) in elements.iter().enumerate() {
                    self.fill_constant(array.element, element, &mut cells[index * size..][..size])?;
                }
            }
            (Type::Array(array), _) if array.element == CHAR => {
                let bytes = self.string_constant(value)?;
                self.require(bytes.len() <= cells.len(), value.span, "this string is longer than the array")?;
                widen(cells, &bytes);
            }
            (Type::Array(_), _) => return self.error(value.span, "expected the elements, as in `(1, 2, 3)`"),
            (Type::Record(record), ExpressionKind::Record(fields)) => {
                self.fill_record(ty, &record, fields, cells)?
            }
            (Type::Record(_), _) => {
                return self.error(value.span, "expected the fields, as in `(x: 1; y: 2)`");
            }
            (Type::File(_), _) => return self.error(value.span, "a file cannot be given a value"),
            _ => match self.scalar_constant(ty, value)?.kind {
                ExprKind::Ordinal(value) => cells[0] = value as i32,
                ExprKind::Real(value) => cells[0] = value.to_bits() as i32,
                ExprKind::Table(table) => match &self.tree.tables[table.0] {
                    pmachine_assembler::pcode::Data::Bytes(bytes) => widen(cells, bytes),
                    pmachine_assembler::pcode::Data::Words(words) => {
                        cells.copy_from_slice(&words[..cells.len()])
                    }
                },
                _ => unreachable!("a converted constant is a cell or a table"),
            },
        }
        Some(())
    }

    fn fill_record(
        &mut self,
        ty: TypeId,
        record: &Record,
        values: &[(Name, Expression)],
        cells: &mut [i32],
    ) -> Option<()> {
        let mut last = None;
        for (name, value) in values {
            let index = self.field_index(ty, record, *name)?;
            self.require(
                last < Some(index),
                name.span,
                "give each field once, in the order of its declaration",
            )?;
            last = Some(index);
            let field = &record.fields[index];
            let size = self.types().cells(field.ty) as usize;
            self.fill_constant(field.ty, value, &mut cells[field.offset as usize..][..size])?;
        }
        Some(())
    }
}
