//! Calls of declared routines, and their arguments.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::access::{Access, Role};
use super::build::{ADDRESS, address, after, integer, load, node, sequence};
use super::constants::is_constant;
use super::routines::{Parameter, ParameterKind, Passing, Signature};
use super::scope::Entity;
use crate::pascal::syntax::{self, Expression, ExpressionKind, Member, Mode, Name};
use crate::pascal::tree::{Argument, Callee, Expr, ExprKind, Place, StatementKind, Step};
use crate::pascal::types::{Array, CHAR, Extent, INTEGER, INVALID, Range, Type, TypeId, VOID};

impl Checker<'_> {
    /// The value of an argument of anything but `write` and `str`.
    pub(super) fn unformatted<'e>(&mut self, argument: &'e syntax::Argument) -> Option<&'e Expression> {
        match argument.format.first() {
            Some(width) => self.error(width.span, "only `write`, `writeln` and `str` take a field width"),
            None => Some(&argument.value),
        }
    }

    pub(super) fn wrong_count<T>(
        &mut self,
        name: Name,
        wanted: &str,
        given: usize,
        declared: Option<Span>,
    ) -> Option<T> {
        let (plural, verb) = (if wanted == "1" { "" } else { "s" }, if given == 1 { "was" } else { "were" });
        let message =
            format!("`{}` takes {wanted} argument{plural}, but {given} {verb} given", self.text(name.span));
        let error = Diagnostic::error(name.span, message);
        self.report(declared.into_iter().fold(error, |error, span| error.related(span, "declared here")))
    }

    /// The arguments of a built-in routine: `N` of them, and perhaps `optional` more.
    pub(super) fn arguments<'e, const N: usize>(
        &mut self,
        name: Name,
        arguments: &'e [syntax::Argument],
        optional: usize,
    ) -> Option<([&'e Expression; N], Vec<&'e Expression>)> {
        if arguments.len() < N || arguments.len() - N > optional {
            let wanted = match optional {
                0 => N.to_string(),
                1 => format!("{N} or {}", N + 1),
                _ => format!("{N} or more"),
            };
            return self.wrong_count(name, &wanted, arguments.len(), None);
        }
        let mut values =
            arguments.iter().map(|argument| self.unformatted(argument)).collect::<Option<Vec<_>>>()?;
        let rest = values.split_off(N);
        Some((std::array::from_fn(|index| values[index]), rest))
    }

    /// Scheme 29. A structured result goes to a temporary, whose address is the last argument.
    pub(super) fn call(
        &mut self,
        callee: Callee,
        signature: &Signature,
        name: Name,
        given: &[syntax::Argument],
    ) -> Option<Expr> {
        if given.len() != signature.parameters.len() {
            return self.wrong_count(
                name,
                &signature.parameters.len().to_string(),
                given.len(),
                signature.declared,
            );
        }
        let (mut arguments, mut is_valid, mut section_type) = (Vec::new(), true, INVALID);
        for (parameter, argument) in signature.parameters.iter().zip(given) {
            let cells = self
                .unformatted(argument)
                .and_then(|value| self.argument(callee, parameter, value, &mut section_type));
            is_valid &= cells.is_some();
            arguments.extend(cells.into_iter().flatten());
        }
        let is_pure = matches!(callee, Callee::Routine(id)
            if id == self.current() || self.pure.contains(&id) || self.tree.routines[id.0].is_library);
        self.frame().has_effects |= !is_pure;
        let (ty, line) = (signature.result.unwrap_or(VOID), self.line(name.span));
        if !is_valid || ty == INVALID {
            return None;
        } else if self.types().is_scalar(ty) {
            let range = self.types().range(ty).join(Range(0, 0));
            return Some(Expr { line, ..node(ExprKind::Call(callee, arguments), ty).known(range) });
        }
        let result = self.temporary(ty);
        arguments.push(Argument::Cell(address(result.clone())));
        let call = Expr { line, ..node(ExprKind::Call(callee, arguments), VOID) };
        Some(after(vec![StatementKind::Do(call).into()], load(result, ty)))
    }

    /// Schemes 31 to 33. `section_type` is that of the first array given for a section of conformant ones.
    fn argument(
        &mut self,
        callee: Callee,
        parameter: &Parameter,
        given: &Expression,
        section_type: &mut TypeId,
    ) -> Option<Vec<Argument>> {
        let (mode, ty) = match &parameter.kind {
            ParameterKind::Data(mode, ty, _) => (*mode, *ty),
            ParameterKind::Routine(signature) => return self.routine_argument(signature, given),
        };
        let (passing, span) = (self.passing(mode, ty), given.span);
        let value = match (&given.kind, passing) {
            _ if mode == Mode::Var => self.variable_argument(given)?,
            (ExpressionKind::Set(members), Passing::AddressAndCount) => {
                return self.array_constructor(members, ty);
            }
            _ => self.expression(given)?,
        };
        let cells = match passing {
            Passing::AddressAndCount => self.open_array(value, ty, span)?,
            Passing::Descriptor { .. } => {
                let value = self.as_array(value);
                if mode == Mode::Value
                    && self.types().array(value.ty).is_some_and(|array| array.extent != Extent::Fixed)
                {
                    self.extension(span, "passing a conformant array on by value")?;
                }
                if parameter.opens_section {
                    *section_type = value.ty;
                } else if !self.equivalent(*section_type, value.ty) {
                    return self.mismatch(span, *section_type, value.ty);
                }
                self.conforming(value, ty, span)?
            }
            _ if mode == Mode::Var && self.equivalent(ty, value.ty) => vec![value.typed(ADDRESS)],
            _ if mode == Mode::Var => {
                let message =
                    format!("expected a variable of type {}, found {}", self.show(ty), self.show(value.ty));
                return self.report(
                    Diagnostic::error(span, message).help("a `var` parameter needs the very same type"),
                );
            }
            Passing::Cells(count) if !matches!(callee, Callee::Host(_)) => {
                return Some(vec![Argument::Cells(self.convert(value, ty, span)?, count)]);
            }
            _ => vec![self.convert(value, ty, span)?],
        };
        Some(cells.into_iter().map(Argument::Cell).collect())
    }

    /// The address of a variable, with the type of the variable.
    fn variable_argument(&mut self, given: &Expression) -> Option<Expr> {
        let access = self.changed_variable(given)?;
        if let Some(what) = access.by_value_only {
            self.extension(given.span, &format!("{what} as a `var` argument"))?;
        }
        let ty = access.ty;
        Some(self.reference(access).typed(ty))
    }

    fn routine_argument(&mut self, wanted: &Signature, given: &Expression) -> Option<Vec<Argument>> {
        let Some(name) = given.as_name() else {
            return self.error(given.span, "expected the name of a procedure or function");
        };
        let (callee, signature) = match self.look_up(name)? {
            Entity::Routine(Callee::Host(_), _) | Entity::Required(_) => {
                let error =
                    Diagnostic::error(name.span, "a built-in or `external` routine cannot be an argument");
                return self.report(error.help("declare a routine that calls it, and pass that"));
            }
            Entity::Routine(callee, signature) => (callee, signature),
            other => return self.misused(name, &other, "a procedure or function"),
        };
        if !self.congruent(wanted, &signature) {
            let message = format!(
                "the parameters or the result of `{}` are not those that are wanted",
                self.text(name.span)
            );
            let places = [(wanted.declared, "this is wanted"), (signature.declared, "this is given")];
            let related = |error: Diagnostic, (span, label): (Option<Span>, &str)| {
                span.into_iter().fold(error, |e, span| e.related(span, label))
            };
            return self.report(places.into_iter().fold(Diagnostic::error(name.span, message), related));
        }
        Some(match callee {
            Callee::Formal(closure) => {
                (0..2).map(|cell| Argument::Cell(load(Place::cell(closure, cell), ADDRESS))).collect()
            }
            Callee::Routine(id) => vec![Argument::Routine(id)],
            Callee::Host(_) => unreachable!("refused above"),
        })
    }

    /// A string constant as the packed array that the standard takes it for; anything else as it is.
    fn as_array(&mut self, value: Expr) -> Expr {
        let Some(bytes) = value.as_literal() else { return value };
        let ty = self.fixed_array(Range(1, bytes.len() as i64), CHAR, true);
        self.table(bytes.iter().map(|&byte| byte.into()).collect(), ty)
    }

    fn fixed_array(&mut self, range: Range, element: TypeId, packed: bool) -> TypeId {
        let index = self.tree.types.add(Type::Subrange(INTEGER, range));
        self.tree.types.add(Type::Array(Array { index, element, packed, extent: Extent::Fixed }))
    }

    fn open_array(&mut self, value: Expr, ty: TypeId, span: Span) -> Option<Vec<Expr>> {
        let element = self.types().array(ty)?.element;
        match self.types().array(value.ty) {
            Some(array) if self.equivalent(array.element, element) => {
                let length = self.length(value.ty);
                Some(vec![value, length])
            }
            None if element == CHAR
                && self.is_text(value.ty)
                && !matches!(value.kind, ExprKind::Address(_)) =>
            {
                Some(self.characters(value).into())
            }
            _ => self.mismatch(span, ty, value.ty),
        }
    }

    /// `[1, 2, 3]`, for an open array.
    fn array_constructor(&mut self, members: &[Member], open: TypeId) -> Option<Vec<Argument>> {
        let (element, span) =
            (self.types().array(open)?.element, members.first().map(|member| member.first.span));
        let mut values = Vec::new();
        for member in members {
            self.require(
                member.last.is_none(),
                member.first.span,
                "the elements of an array are listed one by one",
            )?;
            values.push(self.expression_as(&member.first, element)?);
        }
        let ty = self.fixed_array(Range(1, values.len() as i64), element, false);
        let cell = |value: &Expr| match value.kind {
            ExprKind::Ordinal(value) => value as i32,
            ExprKind::Real(value) => value.to_bits() as i32,
            _ => 0,
        };
        let start = if values.iter().all(|value| is_constant(value) && self.types().is_scalar(element)) {
            self.table(values.iter().map(cell).collect(), ty)
        } else {
            let (place, cells) = (self.temporary(ty), self.types().cells(element));
            let stores = (0..).zip(values).map(|(index, value): (u32, _)| {
                let target = place.clone().then(Step::Field(index.saturating_mul(cells)));
                self.store(Access::new(target, element, Role::Elsewhere), value, span?)
            });
            let stores = stores.collect::<Option<_>>()?;
            after(vec![sequence(stores)], address(place))
        };
        Some(vec![Argument::Cell(start), Argument::Cell(integer(members.len() as i64))])
    }
}
