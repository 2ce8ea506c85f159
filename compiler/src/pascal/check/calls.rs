//! Calls of declared routines, and their arguments.

use std::rc::Rc;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::access::Use;
use super::arithmetic::signed_difference;
use super::build::node;
use super::conversion::spelt_out;
use super::overloads::Candidate;
use super::scope::Entity;
use super::units::Path;
use crate::pascal::syntax::{self, Expression, ExpressionKind, Member, Mode, Name, Selector};
use crate::pascal::typed::{
    Argument, Author, Call, Callee, Constant, Expr, ExprKind, Parameter, ParameterKind, Signature,
};
use crate::pascal::types::{CARDINAL, CHAR, Extent, INVALID, Range, TypeId, VOID};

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

    pub(super) fn call(
        &mut self,
        callee: Callee,
        signature: Rc<Signature>,
        name: Name,
        given: &[syntax::Argument],
    ) -> Option<Expr> {
        if let Some(text) = self.library_name(callee).filter(|_| given.len() == signature.parameters.len()) {
            if let Some(string) = self.made_string(&text, &signature, given) {
                return string;
            } else if let [argument] = given
                && matches!(&*text, "int" | "frac" | "floor" | "ceil")
            {
                return self.part_of_real(&text, name.span, argument);
            }
        }
        let arguments = self.arguments_of(callee, &signature, name, given)?;
        self.call_of((callee, signature), name.span, None, arguments)
    }

    /// Those that are given, and then the default values of the others.
    pub(super) fn arguments_of(
        &mut self,
        callee: Callee,
        signature: &Signature,
        name: Name,
        given: &[syntax::Argument],
    ) -> Option<Vec<Argument>> {
        let (most, defaults) =
            (signature.parameters.len(), signature.parameters.iter().filter_map(|it| it.default.as_ref()));
        let least = most - defaults.clone().count();
        if !(least..=most).contains(&given.len()) {
            let wanted = if least == most { most.to_string() } else { format!("{least} to {most}") };
            return self.wrong_count(name, &wanted, given.len(), signature.declared);
        }
        let mut section_type = INVALID;
        let check = |(parameter, argument)| {
            let value = self.unformatted(argument)?;
            match self.library_name(callee) {
                Some(_) => self.library_argument(parameter, value).map(Argument::Value),
                None => self.argument(parameter, value, &mut section_type),
            }
        };
        let mut arguments: Vec<_> = signature.parameters.iter().zip(given).map(check).collect();
        arguments
            .extend(defaults.skip(given.len() - least).map(|value| Some(Argument::Value(value.clone()))));
        arguments.into_iter().collect()
    }

    /// A call whose arguments are checked. `span` is the name that is called.
    pub(super) fn call_of(
        &mut self,
        (callee, signature): Candidate,
        span: Span,
        through: Option<Expr>,
        arguments: Vec<Argument>,
    ) -> Option<Expr> {
        self.refuse_task(callee, span)?;
        self.mention_callee(callee);
        let ty = signature.result.unwrap_or(VOID);
        let call = node(ExprKind::Call(Box::new(Call { callee, signature, span, through, arguments })), ty);
        (ty != INVALID).then(|| call.known(self.types.range(ty).join(Range(0, 0))))
    }

    /// The name of a function of the library that the user calls.
    fn library_name(&self, callee: Callee) -> Option<String> {
        let Callee::Routine(id) = callee else { return None };
        let routine = &self.tree.routines[id.0];
        (routine.author == Author::Library && !self.library.is_current).then(|| routine.name.clone())
    }

    /// Such a function takes scalars by value, and as a `cardinal` the bits of any integer.
    pub(super) fn library_argument(&mut self, parameter: &Parameter, given: &Expression) -> Option<Expr> {
        let ParameterKind::Data(_, ty) = parameter.kind else {
            unreachable!("the library takes no routines")
        };
        let value = self.expression(given)?;
        let takes_bits = ty == CARDINAL && self.types.is_whole(value.ty());
        self.assignable(
            if takes_bits { self.low_bits(value, Range::CARDINAL) } else { value },
            ty,
            given.span,
        )
    }

    /// `section_type` is that of the first array given for a section of conformant ones.
    fn argument(
        &mut self,
        parameter: &Parameter,
        given: &Expression,
        section_type: &mut TypeId,
    ) -> Option<Argument> {
        let (mode, ty) = match &parameter.kind {
            ParameterKind::Data(mode, ty) => (*mode, *ty),
            ParameterKind::Routine(signature) => return self.routine_argument(signature, given),
        };
        let (extent, span) = (self.types.array(ty).map_or(Extent::Fixed, |array| array.extent), given.span);
        let (found, argument) = match (&given.kind, extent) {
            (ExpressionKind::Designator(designator), Extent::Open)
                if let path = self.path(designator)
                    && let [selectors @ .., (Selector::Slice(ends), _)] = path.selectors =>
            {
                self.slice(Path { selectors, ..path }, ends, mode)?
            }
            _ if mode == Mode::Var => self.variable_argument(given)?,
            (ExpressionKind::Set(members), Extent::Open) => return self.array_constructor(members, ty),
            (_, Extent::Fixed) => {
                return self
                    .expression_toward(given, ty)
                    .and_then(|value| self.assignable(value, ty, span))
                    .map(Argument::Value);
            }
            _ => {
                let value = self.expression(given)?;
                let value = if extent == Extent::Open { value } else { self.as_array(value) };
                (value.ty(), Argument::Value(value))
            }
        };
        self.note_alike(ty, found);
        match extent {
            Extent::Open => self.suits_open_array(found, mode, ty, span)?,
            Extent::Described { .. } => {
                if mode == Mode::Value
                    && self.types.array(found).is_some_and(|array| array.extent != Extent::Fixed)
                {
                    self.extension(span, "passing a conformant array on by value")?;
                }
                if parameter.opens_section {
                    *section_type = found;
                } else if !self.equivalent(*section_type, found) {
                    return self.mismatch(span, *section_type, found);
                }
                self.conforms(found, ty, span)?;
            }
            Extent::Fixed if self.equivalent(ty, found) => {}
            Extent::Fixed => {
                let message =
                    format!("expected a variable of type {}, found {}", self.show(ty), self.show(found));
                return self.report(
                    Diagnostic::error(span, message).help("a `var` parameter needs the very same type"),
                );
            }
        }
        Some(argument)
    }

    /// With its type.
    fn variable_argument(&mut self, given: &Expression) -> Option<(TypeId, Argument)> {
        let place = self.changed_variable(given)?;
        if let Some(what) = place.by_value_only {
            self.extension(given.span, &format!("{what} as a `var` argument"))?;
        }
        self.note_lent(&place.access, place.whole);
        Some((place.ty(), Argument::Variable(place.access)))
    }

    fn routine_argument(&mut self, wanted: &Signature, given: &Expression) -> Option<Argument> {
        let Some(name) = self.routines_named(given).map(|(name, _)| name).or(self.as_name(given)) else {
            return self.error(given.span, "expected the name of a procedure or function");
        };
        let entity = self.look_up(name)?;
        let routines = entity.routines();
        let suiting = routines.iter().find(|(_, signature)| self.congruent(wanted, signature));
        match (suiting.or(routines.first()), &entity) {
            (Some((Callee::Host(_), _)), _) | (_, Entity::Required(_)) => {
                let error =
                    Diagnostic::error(name.span, "a built-in or `external` routine cannot be an argument");
                self.report(error.help("declare a routine that calls it, and pass that"))
            }
            (Some((_, signature)), _) if suiting.is_none() => self.incongruent(name, wanted, signature),
            (Some(&(callee, _)), _) => {
                self.refuse_task(callee, name.span)?;
                self.mention_callee(callee);
                Some(Argument::Routine(callee))
            }
            (None, _) => self.misused(name, &entity, "a procedure or function"),
        }
    }

    /// `a[i..j]`, with the type of `a`.
    fn slice(&mut self, array: Path, ends: &[Expression; 2], mode: Mode) -> Option<(TypeId, Argument)> {
        let place = self.designated(array, Use::Variable).map(|designated| self.place_of(designated))?;
        let Some(index) = self.types.array(place.ty()).map(|array| array.index) else {
            return self.expected(array.span(), "an array before a slice", place.ty());
        };
        if mode == Mode::Var {
            self.change(&place, array.span())?;
        }
        let [first, last] =
            ends.each_ref().map(|end| self.ordinal_expression(end, Some(index)).map(signed_difference));
        Some((place.ty(), Argument::Slice(place.access, Box::new([first?, last?]))))
    }

    /// A string constant as the packed array that the standard takes it for; anything else as it is.
    fn as_array(&mut self, value: Expr) -> Expr {
        let Some(bytes) = value.as_literal() else { return value };
        spelt_out(
            Constant::Text(bytes.clone()),
            self.types.fixed_array(Range(1, bytes.len() as i64), CHAR, true),
        )
    }

    fn suits_open_array(&mut self, found: TypeId, mode: Mode, open: TypeId, span: Span) -> Option<()> {
        let element = self.types.array(open)?.element;
        match self.types.array(found) {
            Some(array) if self.equivalent(array.element, element) => Some(()),
            None if element == CHAR && self.types.is_text(found) && mode != Mode::Var => Some(()),
            _ => self.mismatch(span, open, found),
        }
    }

    /// `[1, 2, 3]`, for an open array.
    fn array_constructor(&mut self, members: &[Member], open: TypeId) -> Option<Argument> {
        let element = self.types.array(open)?.element;
        let value = |member: &Member| {
            self.require(
                member.last.is_none(),
                member.first.span,
                "the elements of an array are listed one by one",
            )?;
            self.expression_toward(&member.first, element)
                .and_then(|value| self.assignable(value, element, member.first.span))
        };
        members.iter().map(value).collect::<Option<_>>().map(Argument::Elements)
    }
}
