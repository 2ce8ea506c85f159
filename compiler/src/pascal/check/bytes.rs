//! `sizeof`, `fillchar`, `hi` and `lo`, which speak of the bytes that a value has in Free Pascal.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::build::{integer, node};
use super::conversion::wrapped;
use super::names::{Function, Required};
use super::scope::Entity;
use crate::pascal::syntax::{Expression, ExpressionKind, Operator, Selector};
use crate::pascal::typed::{Expr, ExprKind, Procedure};
use crate::pascal::types::{
    BOOLEAN, CHAR, Extent, INTEGER, MAX_STRING, REAL, Range, SIZED_INTEGERS, Type, TypeId,
};

impl Checker<'_> {
    /// How many simple values or characters a type has, with the length of a string as one.
    fn components(&self, ty: TypeId) -> Expr {
        let (mut count, mut part) = (1, ty);
        while let Some(array) = self.types.array(part) {
            if array.extent != Extent::Fixed {
                return node(ExprKind::Components(ty), INTEGER);
            }
            (count, part) = (self.types.range(array.index).count().saturating_mul(count), array.element);
        }
        let each = self
            .types
            .capacity(part)
            .map_or(1, |capacity| i64::from(capacity) + 1 + i64::from(capacity > MAX_STRING));
        integer(count.saturating_mul(each).min(Range::INTEGER.1))
    }

    /// The bytes of a simple value, or of a character of a string.
    fn bytes_in_component(&self, ty: TypeId) -> Option<i64> {
        let (types, range) = (&self.types, self.types.range(ty));
        let fits = |bits: i64| {
            Range(0, (1 << bits) - 1).contains(range)
                || Range(-1 << (bits - 1), (1 << (bits - 1)) - 1).contains(range)
        };
        match types.get(types.host(ty)) {
            Type::Enumeration(_) => Some(self.enumeration_bytes(ty)),
            Type::String(_) => Some(1),
            _ if ty == REAL => Some(4),
            _ if types.is_ordinal(ty) => [1, 2, 4].into_iter().find(|bytes| fits(8 * bytes)),
            _ => None,
        }
    }

    pub(super) fn size_in_bytes(&mut self, operand: &Expression) -> Option<Expr> {
        let ty = self.type_of(operand)?;
        let Some(bytes) = self.bytes_in_component(self.types.innermost(ty)) else {
            let message = format!("`sizeof` of {} is not supported", self.show(ty));
            return self.not_bytes(
                operand.span,
                message,
                "it takes ordinals, reals, strings and arrays of them",
            );
        };
        Some(self.integer_arithmetic(self.components(ty), Operator::Multiply, integer(bytes), operand.span))
    }

    /// The `x` of `sizeof(x)`.
    fn measured<'e>(&mut self, count: &'e Expression) -> Option<&'e Expression> {
        let ExpressionKind::Designator(call) = &count.kind else { return None };
        let [(Selector::Arguments(arguments), _)] = &call.selectors[..] else { return None };
        match (self.find(call.name)?, &arguments[..]) {
            (Entity::Required(Required::Function(Function::SizeOf)), [operand]) => Some(&operand.value),
            _ => None,
        }
    }

    pub(super) fn fill_bytes(&mut self, [target, count, byte]: [&Expression; 3]) -> Option<Procedure> {
        let access = self.changed_variable(target)?.access;
        let measured = match self.measured(count) {
            Some(operand) => Some(self.type_of(operand)?),
            None => None,
        };
        if !measured.is_some_and(|ty| self.equivalent(ty, access.ty)) {
            let help = "write `fillchar(x, sizeof(x), value)`, or a loop";
            return self.not_bytes(
                count.span,
                "`fillchar` of a part of a variable is not supported".into(),
                help,
            );
        }
        let (element, value) = (self.types.innermost(access.ty), self.ordinal_expression(byte, None)?);
        let value = wrapped(value.typed(INTEGER), Range::BYTE);
        if matches!(element, BOOLEAN | CHAR) || SIZED_INTEGERS.contains(&element) {
            return Some(Procedure::Fill(access, value));
        } else if self.types.has_file(element) {
            return self.error(target.span, "a file, or what holds one, cannot be filled");
        } else if value.as_ordinal() != Some(0) {
            let message =
                format!("`fillchar` of {} with anything but 0 is not supported", self.show(element));
            return self.not_bytes(byte.span, message, "use assignment or a loop");
        }
        Some(Procedure::Fill(access, value))
    }

    /// `hi` and `lo`.
    pub(super) fn half(&mut self, operand: &Expression, upper: bool) -> Option<Expr> {
        let value = self.ordinal_expression(operand, Some(INTEGER))?;
        let bytes = match value.as_ordinal() {
            Some(constant) if value.ty() == INTEGER => [1, 2]
                .into_iter()
                .find(|bytes| Range(-1 << (8 * bytes - 1), (1 << (8 * bytes)) - 1).has(constant)),
            _ => self.bytes_in_component(value.ty()),
        };
        let bits = 4 * bytes.unwrap_or(4);
        let shifted = if upper { self.bitwise(value, Operator::ShiftRight, integer(bits)) } else { value };
        let half = Range(0, (1 << bits) - 1);
        let ty = SIZED_INTEGERS.iter().find(|&&ty| self.types.range(ty) == half.join(Range::BYTE));
        Some(wrapped(shifted, half).typed(*ty?).bits(false))
    }

    fn not_bytes<T>(&mut self, span: Span, message: String, help: &str) -> Option<T> {
        self.report(
            Diagnostic::error(span, message)
                .help(format!("memory is not laid out as in Free Pascal: {help}")),
        )
    }
}
