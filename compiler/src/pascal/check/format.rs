//! What `sysutils` and `math` cannot declare: `format`, with its list of any values, and `**`.

use pmachine_assembler::diagnostic::{Diagnostic, printable};
use pmachine_assembler::source::Span;

use super::Checker;
use super::build::{node, number};
use super::doubles::{Precision, precision};
use super::longs::long_number;
use super::overloads::Candidate;
use crate::pascal::syntax::{Expression, ExpressionKind};
use crate::pascal::typed::{Argument, Call, Callee, Expr, ExprKind, Format, ParameterKind, RoutineId};
use crate::pascal::types::{CARDINAL, CHAR, DOUBLE, INT64, INTEGER, REAL, Range, TypeId, UNLIMITED_STRING};

/// Reads a pattern as `format_next` in `sysutils` does.
struct Pattern<'a> {
    rest: &'a [u8],
    /// The argument that comes next, unless that depends on another.
    index: Option<usize>,
    /// Each argument that is taken, with the letter or `*` that takes it.
    taken: Vec<(usize, u8)>,
}

impl Pattern<'_> {
    fn skips(&mut self, character: u8) -> bool {
        self.rest.strip_prefix(&[character]).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, letter: u8) {
        self.taken.extend(self.index.map(|index| (index, letter)));
        self.index = self.index.map(|index| index.saturating_add(1));
    }

    /// Whether there is a number, and its value unless an argument gives it.
    fn number(&mut self) -> (bool, Option<usize>) {
        if self.skips(b'*') {
            self.take(b'*');
            return (true, None);
        }
        let digits;
        (digits, self.rest) =
            self.rest.split_at(self.rest.iter().take_while(|it| it.is_ascii_digit()).count());
        let value = digits
            .iter()
            .fold(0usize, |value, digit| value.saturating_mul(10).saturating_add((digit - b'0').into()));
        (!digits.is_empty(), Some(value))
    }

    /// What follows a `%`.
    fn specifier(&mut self) -> Result<(), String> {
        let (mut has_width, index) = self.number();
        if self.skips(b':') {
            (self.index, has_width) = (index, false);
        }
        if !has_width {
            self.skips(b'-');
            self.number();
        }
        if self.skips(b'.') {
            self.number();
        }
        match self.rest.split_off_first().map(u8::to_ascii_lowercase) {
            Some(b'%') => {}
            Some(letter) if b"duxsfegnm".contains(&letter) => self.take(letter),
            Some(other) => {
                return Err(format!(
                    "`format` knows no `{}` after a `%`",
                    printable(&char::from(other).to_string())
                ));
            }
            None => return Err("this pattern ends within a `%`".into()),
        }
        Ok(())
    }

    fn read(text: &[u8]) -> Result<Vec<(usize, u8)>, String> {
        let mut pattern = Pattern { rest: text, index: Some(0), taken: Vec::new() };
        while let Some(&character) = pattern.rest.split_off_first() {
            if character == b'%' {
                pattern.specifier()?;
            }
        }
        Ok(pattern.taken)
    }
}

impl Checker<'_> {
    /// The routine of one of our units whose last parameter has this type, if that is given.
    fn supplied_routine(&self, unit: &str, name: &str, last: Option<TypeId>) -> Option<Candidate> {
        let suits = |(_, signature): &Candidate| {
            matches!(signature.parameters.last()?.kind, ParameterKind::Data(_, ty) if last.is_none_or(|it| it == ty)).then_some(())
        };
        self.supplied_entity(unit, name)?.routines().into_iter().find(|it| suits(it).is_some())
    }

    fn format_routine(&self, name: &str, last: Option<TypeId>) -> Option<RoutineId> {
        if let (Callee::Routine(id), _) = self.supplied_routine("sysutils", name, last)? {
            Some(id)
        } else {
            None
        }
    }

    pub(super) fn format(&mut self, pattern: &Expression, list: &Expression) -> Option<Expr> {
        let text = self.text_expression(pattern);
        let ExpressionKind::Set(members) = &list.kind else {
            return self
                .error(list.span, "expected the values in square brackets, as in `format('%d', [n])`");
        };
        let values = members.iter().map(|member| {
            self.require(member.last.is_none(), member.first.span, "the values are listed one by one")?;
            self.formatted(&member.first)
        });
        let (arguments, text) = (Vec::from_iter(values).into_iter().collect::<Option<Vec<_>>>()?, text?);
        match self.constant_text(&text).map_or(Ok(Vec::new()), |bytes| Pattern::read(&bytes)) {
            Err(message) => return self.error(pattern.span, message),
            Ok(taken) => {
                for (index, letter) in taken {
                    let Some((value, _)) = arguments.get(index) else {
                        let message = format!(
                            "the pattern needs at least {} values, and this list has {}",
                            index.saturating_add(1),
                            arguments.len()
                        );
                        return self.error(list.span, message);
                    };
                    self.suits_letter(value.ty(), letter, members[index].first.span)?;
                }
            }
        }
        let [begin, next, lacks] =
            ["format_begin", "format_next", "format_lacks"].map(|name| self.format_routine(name, None));
        let format = Format { pattern: text, arguments, begin: begin?, next: next?, lacks: lacks? };
        Some(node(ExprKind::Format(Box::new(format)), UNLIMITED_STRING))
    }

    /// A value, and the routine that puts it in.
    fn formatted(&mut self, expression: &Expression) -> Option<(Expr, RoutineId)> {
        let value = self.expression(expression)?;
        let ty = match self.types.host(value.ty()) {
            REAL if precision(&value) != Precision::Firm => DOUBLE,
            INTEGER | CARDINAL if value.range().is_unsigned() => CARDINAL,
            CARDINAL => INTEGER,
            host if host == CHAR || self.types.is_number(host) => host,
            host if self.types.is_text(host) => UNLIMITED_STRING,
            _ => return self.expected(expression.span, "a number, a character or a string", value.ty()),
        };
        Some((self.assignable(value, ty, expression.span)?, self.format_routine("format_put", Some(ty))?))
    }

    fn suits_letter(&mut self, ty: TypeId, letter: u8, span: Span) -> Option<()> {
        let (suits, wanted) = match letter {
            b's' => (self.types.is_text(ty), "a string"),
            b'd' | b'u' | b'x' | b'*' => (self.types.is_whole(ty), "an integer"),
            _ => (self.types.is_real(ty), "a real"),
        };
        if suits {
            Some(())
        } else {
            self.expected(span, &format!("{wanted} for `%{}`", char::from(letter)), ty)
        }
    }

    /// `**`, which is at `at`.
    pub(super) fn power(&mut self, base: Expr, exponent: Expr, at: Span) -> Option<Expr> {
        if !self.supplied_unit("math").is_some_and(|math| self.units.visible.contains(&math)) {
            return self.report(
                Diagnostic::error(at, "`**` is in the unit `math`")
                    .help("add `uses math;` after the heading"),
            );
        }
        let operands = [&base, &exponent];
        let constant =
            base.as_whole().zip(exponent.as_whole()).and_then(|(x, y)| x.checked_pow(y.try_into().ok()?));
        let (name, ty) = match operands.map(|it| self.types.is_whole(it.ty())) {
            _ if let Some(value) =
                constant.and_then(|it| i64::try_from(it).ok()).filter(|&it| Range::INTEGER.has(it)) =>
            {
                return Some(number(value));
            }
            _ if let Some(value) = constant.and_then(|it| long_number(INT64, it)) => return Some(value),
            [true, true] if operands.iter().all(|it| self.types.is_integer(it.ty())) => {
                ("integer_power", INTEGER)
            }
            [true, true] => ("integer_power", INT64),
            _ if self.needs_double(&base, &exponent)
                || operands.iter().all(|it| precision(it) != Precision::Firm) =>
            {
                ("power", DOUBLE)
            }
            _ => ("power", REAL),
        };
        let arguments = [base, exponent].map(|value| self.assignable(value, ty, at).map(Argument::Value));
        self.call_of(
            self.supplied_routine("math", name, Some(ty))?,
            at,
            None,
            arguments.into_iter().collect::<Option<_>>()?,
        )
    }

    /// The same in 64 bits, if this is `**` on integers.
    pub(super) fn long_power(&self, call: &Call) -> Option<Expr> {
        self.supplied_routine("math", "integer_power", Some(INTEGER))
            .filter(|(callee, _)| *callee == call.callee)?;
        let (callee, signature) = self.supplied_routine("math", "integer_power", Some(INT64))?;
        Some(node(ExprKind::Call(Box::new(Call { callee, signature, ..call.clone() })), INT64))
    }
}
