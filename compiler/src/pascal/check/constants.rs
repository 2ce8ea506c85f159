//! Constants: plain, typed, and the labels of a `case`.

use std::rc::Rc;

use pmachine_assembler::diagnostic::Diagnostic;

use super::Checker;
use super::build::{literal, number};
use super::conversion::spelt_out;
use super::doubles::real_constant;
use crate::pascal::syntax::{Expression, ExpressionKind, Member, Name, Operator};
use crate::pascal::typed::{Constant, Expr, ExprKind, Operation, Unary};
use crate::pascal::types::{
    CHAR, INT64, INTEGER, INVALID, Longs, MAX_LONG_STRING, REAL, Range, Record, Type, TypeId,
    UNLIMITED_STRING,
};

/// Whether the standard's grammar has `expression` as a constant.
fn is_standard_constant(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::Signed { operand, .. } => is_standard_constant(operand),
        ExpressionKind::Integer(_) | ExpressionKind::Real(..) | ExpressionKind::String(_) => true,
        _ => expression.as_name().is_some(),
    }
}

impl Checker<'_> {
    pub(super) fn constant(&mut self, expression: &Expression) -> Option<Expr> {
        self.constant_toward(expression, INVALID)
    }

    /// One that is to be of type `ty`. What does not fit 32 bits is worked out in 64.
    fn constant_toward(&mut self, expression: &Expression, ty: TypeId) -> Option<Expr> {
        let wanted_before = std::mem::replace(&mut self.wants_constant, true);
        let value = self.expression_toward(expression, ty);
        self.wants_constant = wanted_before;
        let mut value = value?;
        if value.as_constant().is_none() && !self.is_iso() {
            let wide = if value.ty() == REAL {
                self.doubled(value.clone())
            } else {
                self.widened(value.clone(), INT64)
            };
            value = if wide.as_constant().is_some() { wide } else { value };
        }
        if !is_standard_constant(expression) {
            self.extension(expression.span, "an expression in place of a constant")?;
        }
        if let Some(cause) = self.lack_of_result(&value) {
            return self
                .report(Diagnostic::error(expression.span, "this constant has no value").label(cause));
        } else if value.as_constant().is_none() {
            let label = "this is known only when the program runs";
            return self.report(Diagnostic::error(expression.span, "expected a constant").label(label));
        }
        Some(Expr { span: None, ..value })
    }

    /// Why an operation on constants within `value` was left to trap, if one was.
    fn lack_of_result(&self, value: &Expr) -> Option<String> {
        let number = |value: &Expr| {
            let real = if value.ty() == REAL { value.as_real().map(|x| format!("{x:?}")) } else { None };
            real.or(value.as_whole().map(|n| n.to_string())).or(value.as_double().map(|x| format!("{x:?}")))
        };
        let (operands, cause): (Vec<&Expr>, _) = match &value.kind {
            ExprKind::Unary(operation, operand) => (
                vec![operand],
                number(operand).map(|x| match operation {
                    Unary::Real(_) => format!("the function has no finite result for {x}"),
                    Unary::Check(Range(low, high)) => format!("{x} is not in {low}..{high}"),
                    _ => format!("the result for {x} does not fit an integer"),
                }),
            ),
            ExprKind::Chain(first, links) => {
                let cause =
                    number(first).zip(number(&links[0].right)).map(|(_, y)| match links[0].operation {
                        Operation::Real(Operator::Divide)
                        | Operation::Integer(Operator::Div | Operator::Mod, _)
                        | Operation::Long(Operator::Div | Operator::Mod, _)
                            if real_constant(&links[0].right) == Some(0.0) =>
                        {
                            "it divides by zero".into()
                        }
                        Operation::Integer(Operator::Mod, _) | Operation::Long(Operator::Mod, _)
                            if y.starts_with('-') =>
                        {
                            format!("`mod` needs a positive number, and this is {y}")
                        }
                        Operation::Real(_) => "its calculation is too large for a real".into(),
                        _ => "its calculation overflows".into(),
                    });
                (links.iter().map(|link| &link.right).chain([&**first]).collect(), cause)
            }
            ExprKind::Function(_, operands) => (operands.iter().collect(), None),
            ExprKind::Call(call) => {
                let (name, operands) = self.library_call(call)?;
                let is_constant = operands.iter().all(|operand| operand.as_constant().is_some());
                (operands, is_constant.then(|| format!("`{name}` has no result for this")))
            }
            _ => return None,
        };
        cause.or_else(|| operands.into_iter().find_map(|operand| self.lack_of_result(operand)))
    }

    /// The type and value of a constant, which must be compatible with `like` if that is given.
    pub(super) fn ordinal_constant(
        &mut self,
        expression: &Expression,
        like: Option<TypeId>,
    ) -> Option<(TypeId, i64)> {
        let (ty, value) = self.whole_constant(expression, like)?;
        let fits = Longs(Range::INTEGER.0.into(), Range::CARDINAL.1.into()).has(value);
        self.require(fits, expression.span, "this constant does not fit 32 bits")?;
        Some((if self.types.is_long(ty) { number(value as i64).ty() } else { ty }, value as i64))
    }

    /// The same, but it may be long.
    pub(super) fn whole_constant(
        &mut self,
        expression: &Expression,
        like: Option<TypeId>,
    ) -> Option<(TypeId, i128)> {
        let value = self.constant(expression)?;
        let like = like.map(|like| if self.types.is_long(like) { INTEGER } else { like });
        if !self.types.is_long(value.ty()) || like.is_some_and(|like| !self.types.is_integer(like)) {
            self.ordinal_like(&value, like, expression.span)?;
        }
        Some((value.ty(), value.as_whole()?))
    }

    /// The labels of all arms in order of value, each with the index of its arm.
    pub(super) fn case_labels<'m>(
        &mut self,
        arms: impl Iterator<Item = &'m Vec<Member>>,
        ty: TypeId,
    ) -> Option<Vec<(Range, usize)>> {
        let labels = self.whole_labels(arms, ty)?.into_iter();
        Some(labels.map(|(Longs(first, last), arm)| (Range(first as i64, last as i64), arm)).collect())
    }

    /// The same, for a type that may be long.
    pub(super) fn whole_labels<'m>(
        &mut self,
        arms: impl Iterator<Item = &'m Vec<Member>>,
        ty: TypeId,
    ) -> Option<Vec<(Longs, usize)>> {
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
            let label = if self.types.is_long(ty) {
                range.0.to_string()
            } else {
                self.types.show_value(ty, range.0 as i64)
            };
            let message = format!("the label {label} appears twice");
            return self.report(Diagnostic::error(second, message).related(first, "first here"));
        }
        Some(labels.into_iter().map(|(range, arm, _)| (range, arm)).collect())
    }

    fn case_label(&mut self, member: &Member, ty: TypeId) -> Option<Longs> {
        let mut value = |label: &Expression| match self.types.is_long(ty) {
            true => self.converted_constant(self.types.host(ty), label)?.as_whole(),
            false => self.ordinal_constant(label, Some(ty)).map(|(_, value)| value.into()),
        };
        let first = value(&member.first)?;
        let Some(expression) = &member.last else { return Some(Longs(first, first)) };
        let last = value(expression)?;
        self.require(first <= last, member.first.span.to(expression.span), "this range is empty")?;
        Some(Longs(first, last))
    }

    pub(super) fn typed_constant(&mut self, ty: TypeId, value: &Expression) -> Option<Expr> {
        if ty == INVALID {
            return None;
        } else if self.types.is_simple(ty) || self.types.set(ty).is_some() {
            return self.converted_constant(ty, value);
        } else if let Some(capacity) = self.types.capacity(ty) {
            let bytes = self.string_constant(value)?;
            let fits = ty != UNLIMITED_STRING || bytes.len() <= capacity.into();
            self.require(fits, value.span, "a `string` holds at most 255 characters; declare a `string[N]`")?;
            return Some(literal(&bytes[..bytes.len().min(capacity.into())]));
        }
        Some(Expr { span: Some(value.span), ..spelt_out(self.structured_constant(ty, value)?, ty) })
    }

    /// `['one', 'two']` as an array whose elements suit a variable of type `wanted`.
    pub(super) fn constant_list(&mut self, members: &[Member], wanted: TypeId) -> Option<Expr> {
        let element = |member: &Member| {
            self.require(member.last.is_none(), member.first.span, "these values are listed one by one")?;
            self.structured_constant(wanted, &member.first)
        };
        let elements: Vec<_> = members.iter().map(element).collect::<Option<_>>()?;
        let length = |element: &Constant| if let Constant::Text(text) = element { text.len() } else { 0 };
        let longest = elements.iter().map(length).max().unwrap_or(0).clamp(1, MAX_LONG_STRING.into());
        let element =
            if self.types.capacity(wanted).is_some() { self.types.string(longest as u16) } else { wanted };
        let ty = self.types.fixed_array(Range(1, elements.len() as i64), element, false);
        Some(spelt_out(Constant::Array(elements), ty))
    }

    fn converted_constant(&mut self, ty: TypeId, expression: &Expression) -> Option<Expr> {
        let value = self.constant_toward(expression, ty)?;
        let value = self.convert(value, ty, expression.span)?;
        if value.as_constant().is_none() {
            return self
                .error(expression.span, format!("this value is out of the range of {}", self.show(ty)));
        }
        Some(value.typed(ty))
    }

    pub(super) fn string_constant(&mut self, expression: &Expression) -> Option<Rc<[u8]>> {
        let value = self.constant(expression)?;
        self.constant_text(&value).or_else(|| self.expected(expression.span, "a string", value.ty()))
    }

    fn structured_constant(&mut self, ty: TypeId, value: &Expression) -> Option<Constant> {
        match (self.types.get(ty).clone(), &value.kind) {
            _ if ty == INVALID => None,
            (Type::String(_), _) => self.string_constant(value).map(Constant::Text),
            (Type::Array(array), ExpressionKind::List(elements)) => {
                let count = self.types.range(array.index).count();
                if elements.len() as i64 != count {
                    return self
                        .error(value.span, format!("expected {count} elements, found {}", elements.len()));
                }
                let elements =
                    elements.iter().map(|element| self.structured_constant(array.element, element));
                elements.collect::<Option<_>>().map(Constant::Array)
            }
            (Type::Array(array), _) if array.element == CHAR => {
                let bytes = self.string_constant(value)?;
                let fits = bytes.len() as i64 <= self.types.range(array.index).count();
                self.require(fits, value.span, "this string is longer than the array")
                    .map(|()| Constant::Text(bytes))
            }
            (Type::Array(_), _) => self.error(value.span, "expected the elements, as in `(1, 2, 3)`"),
            (Type::Record(record), ExpressionKind::Record(fields)) => {
                self.record_constant(ty, &record, fields)
            }
            (Type::Record(_), _) => self.error(value.span, "expected the fields, as in `(x: 1; y: 2)`"),
            (Type::File(_), _) => self.error(value.span, "a file cannot be given a value"),
            _ => self.converted_constant(ty, value)?.as_constant().cloned(),
        }
    }

    fn record_constant(
        &mut self,
        ty: TypeId,
        record: &Record,
        values: &[(Name, Expression)],
    ) -> Option<Constant> {
        let mut fields: Vec<(usize, Constant)> = Vec::new();
        for (name, value) in values {
            let index = self.field_index(ty, record, *name)?;
            let is_in_order = fields.last().is_none_or(|(last, _)| *last < index);
            self.require(is_in_order, name.span, "give each field once, in the order of its declaration")?;
            fields.push((index, self.structured_constant(record.fields[index].ty, value)?));
        }
        Some(Constant::Record(fields))
    }
}
