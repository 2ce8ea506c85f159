//! `expected` and `optional`: what a unit asks of the program that uses it.

use std::rc::Rc;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::places::Role;
use super::scope::Entity;
use super::units::PROGRAM;
use crate::pascal::syntax::{Demand, Denoter, Expression, Mode, Name};
use crate::pascal::typed::{
    Author, Callee, Crosses, Declaration, Export, MAIN, Parameter, ParameterKind, Signature, VariableId,
};

/// A routine that the program is to declare, or a variable that it gets from the unit.
#[derive(Clone)]
pub struct Expectation {
    name: Name,
    demand: Demand,
    /// The unit that asks.
    unit: usize,
    entity: Wanted,
}

#[derive(Clone)]
enum Wanted {
    Routine(Rc<Signature>),
    Variable(Entity, VariableId),
}

impl Checker<'_> {
    pub(super) fn expect_routine(
        &mut self,
        name: Name,
        demand: Demand,
        signature: Rc<Signature>,
    ) -> Option<()> {
        let crossing = self.crossing_signature(&signature, name.span)?;
        self.add_expectation(name, demand, Wanted::Routine(signature.clone()))?;
        self.note_crossing(self.text(name.span), name.span, Crosses::Routine(crossing, signature, demand));
        Some(())
    }

    /// For a variable that has just been declared.
    pub(super) fn expect_variable(&mut self, name: Name, demand: Demand) -> Option<()> {
        let entity = self.look_up(name)?;
        let Entity::Variable(place) = &entity else { return None };
        let (Role::Declared(variable), ty) = (place.role, place.ty()) else { return None };
        let (crossing, text) = (self.crossing_type(ty, name.span)?, self.text(name.span));
        self.add_expectation(name, demand, Wanted::Variable(entity, variable))?;
        self.threats.insert(variable, name.span);
        self.exported.insert(name.symbol);
        if demand == Demand::Expected {
            self.mention_variable(variable);
        }
        self.note_crossing(text, name.span, Crosses::Variable(crossing.clone(), ty, demand));
        self.note(Declaration::Export(text.to_owned(), Export::Variable(crossing, variable)));
        Some(())
    }

    fn add_expectation(&mut self, name: Name, demand: Demand, entity: Wanted) -> Option<()> {
        if let Some(first) = self.expectations.get(&name.symbol) {
            let message = format!("`{}` is asked of the script twice", self.text(name.span));
            return self.report(Diagnostic::error(name.span, message).related(first.name.span, "first here"));
        }
        self.expectations.insert(name.symbol, Expectation { name, demand, unit: self.units.at, entity });
        Some(())
    }

    /// Whether a unit has exported this variable already, by asking for it.
    pub(super) fn is_expected(&self, name: Name, variable: VariableId) -> bool {
        let wanted = self.expectations.get(&name.symbol).map(|it| &it.entity);
        matches!(wanted, Some(Wanted::Variable(_, it)) if *it == variable)
    }

    /// The program may declare such a variable again, and it is still the unit's. This says whether it does.
    pub(super) fn declares_again(
        &mut self,
        name: Name,
        denoter: &Denoter,
        initial: Option<&Expression>,
    ) -> bool {
        let is_outermost = self.units.at == PROGRAM && self.scopes.len() == 1 && !self.library.is_current;
        let Some(Expectation { name: first, entity: Wanted::Variable(entity, variable), .. }) =
            self.expectations.get(&name.symbol).filter(|_| is_outermost).cloned()
        else {
            return false;
        };
        // What an enumeration in it would declare is in the unit already.
        self.scopes.push(Default::default());
        let (ty, own) = (self.tree.variables[variable.0].ty, self.denoter(denoter));
        self.scopes.pop();
        let wanted = self.crossing_type(ty, first.span);
        if let Some((wanted, found)) = wanted.zip(self.crossing_type(own, denoter.span))
            && wanted != found
        {
            let message =
                format!("`{}` must be {}, as the interface has it", self.text(name.span), self.show(ty));
            let error = Diagnostic::error(denoter.span, message).related(first.span, "declared here");
            self.complain(error.help("the unit declares the variable, so the program need not"));
        }
        if let Some(value) = initial.and_then(|value| self.typed_constant(ty, value)) {
            for declaration in &mut self.tree.routines[MAIN.0].block.declarations {
                if let Declaration::Variable(it, initial) = declaration
                    && *it == variable
                {
                    *initial = Some(value.clone());
                }
            }
        }
        self.mention_variable(variable);
        self.declare(name, entity);
        true
    }

    /// After the program's declarations: exports each routine that is asked for.
    pub(super) fn meet_expectations(&mut self, begin: Span) {
        let mut all = Vec::from_iter(self.expectations.values().cloned());
        all.sort_by_key(|it| it.name.span.start);
        for Expectation { name, demand, unit, entity } in all {
            let own = self.scopes[0].names.get(&name.symbol).cloned();
            let place = own.as_ref().map_or(name.span, |(_, span)| *span);
            let is_routine = |entity: &Entity| {
                let is_users = |callee| matches!(callee, Callee::Routine(id) if self.tree.routines[id.0].author == Author::User);
                entity.routines().iter().any(|&(callee, _)| is_users(callee))
            };
            let in_sight =
                self.units.visible.iter().filter_map(|&unit| self.units.offered(unit, name.symbol));
            let found = own
                .map(|(entity, _)| entity)
                .or_else(|| in_sight.into_iter().find(|it| is_routine(it)).cloned());
            let text = self.text(name.span);
            let problem = match (&entity, found.map(Entity::alone)) {
                (_, Some(Entity::Invalid)) | (Wanted::Variable(..), None) => continue,
                (Wanted::Variable(_, variable), Some(Entity::Variable(it))) if matches!(it.role, Role::Declared(it) if it == *variable) =>
                {
                    continue;
                }
                (Wanted::Variable(..), Some(_)) => format!("this hides the interface's variable `{text}`"),
                (Wanted::Routine(_), None) if demand == Demand::Optional => continue,
                (Wanted::Routine(wanted), None) => {
                    self.miss_routine(name, wanted, unit, begin);
                    continue;
                }
                (Wanted::Routine(wanted), Some(Entity::Routine(Callee::Routine(_), found)))
                    if !self.fits(&found, wanted) =>
                {
                    format!("the interface expects `{}`", self.heading_text(text, wanted))
                }
                (Wanted::Routine(_), Some(Entity::Routine(Callee::Routine(_), _) | Entity::Overloads(_))) => {
                    if !self.exported.contains(&name.symbol) {
                        self.export(Name { span: place, ..name });
                    }
                    continue;
                }
                (Wanted::Routine(wanted), Some(_)) => {
                    format!("the interface expects `{}`, with a body", self.heading_text(text, wanted))
                }
            };
            self.complain(Diagnostic::error(place, problem).related(name.span, "declared here"));
        }
    }

    fn miss_routine(&mut self, name: Name, wanted: &Signature, unit: usize, begin: Span) {
        let (read, text) = (self.units.read, self.text(name.span));
        let used =
            read.all[PROGRAM].program.uses.iter().find(|it| read.by_name.get(&it.symbol) == Some(&unit));
        let message = format!("the script lacks `{text}`, which its interface expects");
        let error =
            Diagnostic::error(used.map_or(begin, |it| it.span), message).related(name.span, "expected here");
        self.miss(error.help(format!("declare `{};`", self.heading_text(text, wanted))));
    }

    /// Whether the host could not tell the two apart. To it, a `const` parameter is a value.
    fn fits(&self, one: &Signature, other: &Signature) -> bool {
        let matches = |(a, b): (&Parameter, &Parameter)| match (&a.kind, &b.kind) {
            (&ParameterKind::Data(mode, a), &ParameterKind::Data(other_mode, b)) => {
                (mode == Mode::Var) == (other_mode == Mode::Var) && self.same_schema(a, b)
            }
            _ => false,
        };
        one.result.zip(other.result).map_or(one.result == other.result, |(a, b)| self.same_schema(a, b))
            && one.parameters.len() == other.parameters.len()
            && one.parameters.iter().zip(&other.parameters).all(matches)
    }

    fn heading_text(&self, name: &str, signature: &Signature) -> String {
        signature.heading(name, &self.types, self.source)
    }
}
