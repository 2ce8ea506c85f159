//! Procedural types, their values, and the calls of those.

use std::rc::Rc;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::access::Use;
use super::build::ordinal;
use super::overloads::Candidate;
use super::scope::Entity;
use crate::pascal::syntax::{Argument, Designator, Expression, ExpressionKind, Name};
use crate::pascal::token::Symbol;
use crate::pascal::typed::{Author, Callee, Expr, RoutineType, Signature};
use crate::pascal::types::{Type, TypeId};

impl Checker<'_> {
    /// The one type for all headings that are congruent with this.
    pub(super) fn routine_type(&mut self, signature: Rc<Signature>) -> TypeId {
        if let Some(known) =
            self.tree.routine_types.iter().find(|it| self.congruent(&it.signature, &signature))
        {
            return known.ty;
        }
        let ty = self.types.add(Type::Routine { is_function: signature.result.is_some() });
        self.tree.routine_types.push(RoutineType { ty, signature, members: Vec::new() });
        ty
    }

    /// The routines that `f` or `@f` may stand for.
    pub(super) fn routines_named(&mut self, expression: &Expression) -> Option<(Name, Vec<Candidate>)> {
        let (ExpressionKind::Designator(designator) | ExpressionKind::Address(designator)) = &expression.kind
        else {
            return None;
        };
        let path = Some(self.path(designator)).filter(|path| path.selectors.is_empty())?;
        Some((path.name, self.find(path.name)?.routines())).filter(|(_, routines)| !routines.is_empty())
    }

    /// An expression whose value is to go to a variable of type `ty`. If that is procedural, a routine is not called.
    pub(super) fn expression_toward(&mut self, expression: &Expression, ty: TypeId) -> Option<Expr> {
        let Some(wanted) = self.tree.routine_type(ty).map(|it| it.signature.clone()) else {
            return self.expression(expression);
        };
        let Some((name, routines)) = self.routines_named(expression) else {
            return self.uncalled(expression);
        };
        match routines.iter().find(|(_, signature)| self.congruent(&wanted, signature)) {
            Some(routine) => self.address_of(name, routine.clone()),
            None if routines.iter().any(|(_, it)| it.result == Some(ty)) => self.uncalled(expression),
            None => self.incongruent(name, &wanted, &routines[0].1),
        }
    }

    pub(super) fn incongruent<T>(&mut self, name: Name, wanted: &Signature, given: &Signature) -> Option<T> {
        let message = format!(
            "the parameters or the result of `{}` are not those that are wanted",
            self.text(name.span)
        );
        let places = [(wanted.declared, "this is wanted"), (given.declared, "this is given")];
        let related = |error: Diagnostic, (span, label): (Option<Span>, &str)| {
            span.into_iter().fold(error, |error, span| error.related(span, label))
        };
        self.report(places.into_iter().fold(Diagnostic::error(name.span, message), related))
    }

    /// An expression in which a procedural variable stands for itself.
    pub(super) fn uncalled(&mut self, expression: &Expression) -> Option<Expr> {
        let ExpressionKind::Designator(designator) = &expression.kind else {
            return self.expression(expression);
        };
        self.designator_value(designator)
            .map(|value| Expr { span: value.span.or(Some(expression.span)), ..value })
    }

    /// In Delphi and Turbo Pascal, a variable that holds a function without parameters is called by its name.
    pub(super) fn called_if_bare(&mut self, value: Expr, span: Span) -> Option<Expr> {
        let is_callable =
            |it: &RoutineType| it.signature.result.is_some() && it.signature.parameters.is_empty();
        match self.unit().1.directives.is_borland
            && self.tree.routine_type(value.ty()).is_some_and(is_callable)
        {
            true => self.call_through(value, span, &[]),
            false => Some(value),
        }
    }

    /// `@`.
    pub(super) fn address(&mut self, designator: &Designator, span: Span) -> Option<Expr> {
        let path = self.path(designator);
        match self.look_up(path.name)? {
            Entity::Routine(callee, signature) if path.selectors.is_empty() => {
                self.address_of(path.name, (callee, signature))
            }
            Entity::Overloads(_) if path.selectors.is_empty() => {
                let error = Diagnostic::error(span, format!("`{}` is overloaded", self.text(path.name.span)));
                self.report(error.help("assign it to a procedural variable, whose type says which is meant"))
            }
            Entity::Required(_) => self.built_in_address(path.name),
            _ => match self.designated(path, Use::Value).map(|it| self.value_of(it))? {
                value if self.types.is_routine(value.ty()) && self.unit().1.directives.is_borland => {
                    Some(value)
                }
                _ => {
                    let error =
                        Diagnostic::error(span, "raw addresses are not supported: `@` takes only a routine");
                    self.report(error.help("use a `var` parameter, an index, or a pointer from `new`"))
                }
            },
        }
    }

    fn built_in_address<T>(&mut self, name: Name) -> Option<T> {
        let error = Diagnostic::error(name.span, "a built-in routine has no address");
        self.report(error.help("declare a routine that calls it, and use that"))
    }

    fn address_of(&mut self, name: Name, (callee, signature): Candidate) -> Option<Expr> {
        let is_outermost = match callee {
            Callee::Routine(id) if self.tree.routines[id.0].author == Author::Library => {
                return self.built_in_address(name);
            }
            Callee::Routine(id) => !self.tree.routines[id.0].is_nested,
            Callee::Host(_) => true,
            Callee::Formal(_) | Callee::Indirect(_) => false,
        };
        if !is_outermost {
            let message = format!(
                "`{}` belongs to another routine, so no procedural variable can hold it",
                self.text(name.span)
            );
            let help = "declare it at the outermost level, or take it as a parameter such as `function f(x: integer): integer`";
            return self.report(Diagnostic::error(name.span, message).help(help));
        }
        self.refuse_task(callee, name.span)?;
        let ty = self.routine_type(signature);
        self.mention_address(callee, Callee::Indirect(ty));
        let members = &mut self.tree.routine_types.iter_mut().find(|it| it.ty == ty)?.members;
        let known = members.iter().position(|(_, member)| *member == callee).unwrap_or_else(|| {
            members.push((members.len() as i64 + 1, callee));
            members.len() - 1
        });
        Some(ordinal(ty, members[known].0))
    }

    /// A call of a procedural value, whose text is at `span`.
    pub(super) fn call_through(&mut self, value: Expr, span: Span, arguments: &[Argument]) -> Option<Expr> {
        let (ty, name) = (value.ty(), Name { symbol: Symbol::NONE, span, unit: None });
        let signature = self.tree.routine_type(ty)?.signature.clone();
        let arguments = self.arguments_of(Callee::Indirect(ty), &signature, name, arguments)?;
        self.call_of((Callee::Indirect(ty), signature), span, Some(value), arguments)
    }
}
