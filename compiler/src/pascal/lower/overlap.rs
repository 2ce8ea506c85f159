//! Whether evaluating an expression may look at a variable, or change it. Every answer errs towards yes.

use super::Lowerer;
use super::build::{after, copy, load};
use crate::pascal::low::Expr;
use crate::pascal::typed::{
    self, Access, Assignment, Callee, ExprKind, Operation, Root, Selector, Touch, Unary,
};

/// How far the value of an assignment to a string has to do with that string.
#[derive(Clone, Copy, PartialEq)]
pub enum Overlap {
    /// Not at all, so the value can be made there.
    None,
    /// At most by its first part, so if that is the string, the others can be appended there.
    First,
    Any,
}

/// What an access reaches.
#[derive(Clone, Copy, PartialEq)]
enum Home {
    Variable(typed::VariableId),
    Result(typed::RoutineId),
    Heap,
    /// A constant or a temporary.
    Value,
    /// What a parameter or a `with` stands for, which may be any of these.
    Unknown,
}

/// Adds what is appended one by one to make a string, however the joins are bracketed.
fn joined_parts<'a>(value: &'a typed::Expr, parts: &mut Vec<&'a typed::Expr>) {
    match &value.kind {
        ExprKind::Chain(first, links) if links.iter().all(|link| link.operation == Operation::Join) => {
            joined_parts(first, parts);
            links.iter().for_each(|link| joined_parts(&link.right, parts));
        }
        _ => parts.push(value),
    }
}

impl Lowerer<'_> {
    fn home(&self, access: &Access) -> Home {
        match access.root {
            _ if access.selectors.iter().any(|it| matches!(it, Selector::Dereference(_))) => Home::Heap,
            Root::Variable(variable) if !self.references.contains(&variable) => Home::Variable(variable),
            Root::Result(function) => Home::Result(function),
            Root::Value(_) => Home::Value,
            _ => Home::Unknown,
        }
    }

    /// Whether only the current call, and the routines within it, can name it.
    fn is_own(&self, home: Home) -> bool {
        let owner = match home {
            Home::Variable(variable) => self.program.variables[variable.0].owner,
            Home::Result(function) => function,
            _ => return false,
        };
        owner != typed::MAIN && self.routines[&owner] == self.current()
    }

    fn may_alias(&self, home: Home, access: &Access) -> bool {
        let is_parameter = |access: &Access| matches!(access.root, Root::Variable(_));
        match (home, self.home(access)) {
            (Home::Value, _) | (_, Home::Value) => false,
            (_, Home::Unknown) => !(self.is_own(home) && is_parameter(access)),
            (Home::Unknown, _) => true,
            (home, other) => home == other,
        }
    }

    fn may_reach(&self, callee: Callee, home: Home) -> bool {
        match callee {
            _ if home == Home::Value => false,
            _ if self.is_ours(callee) => false,
            Callee::Routine(id) if self.is_own(home) => {
                self.tree.routines[self.routines[&id].0].parent == Some(self.current())
            }
            Callee::Formal(_) | Callee::Indirect(_) => !self.is_own(home),
            Callee::Routine(_) => true,
            // Other tasks may run before it answers.
            Callee::Host(_) => self.has_tasks() && !self.is_own(home),
        }
    }

    fn looks_at(&self, touch: Touch, home: Home) -> bool {
        match touch {
            Touch::Reads(access) | Touch::Lends(access) => self.may_alias(home, access),
            Touch::Calls(callee) => self.may_reach(callee, home),
            Touch::Given => true,
        }
    }

    fn changes(&self, touch: Touch, home: Home) -> bool {
        let is_pure =
            |callee| matches!(callee, Callee::Routine(id) if self.pure.contains(&self.routines[&id]));
        let is_exposed =
            !matches!(home, Home::Variable(id) if !self.program.variables[id.0].is_changed_within);
        match touch {
            Touch::Lends(access) => self.may_alias(home, access),
            Touch::Calls(callee) => is_exposed && self.may_reach(callee, home) && !is_pure(callee),
            Touch::Reads(_) | Touch::Given => false,
        }
    }

    pub(super) fn overlap(&self, Assignment { target, value }: &Assignment) -> Overlap {
        let home = self.home(target);
        // The host must not find a string half made, after a trap or at a pause.
        let is_hidden = self.is_own(home) || !self.is_watched;
        let is_apart = |part: &typed::Expr| {
            is_hidden && !part.touches(&|touch| self.looks_at(touch, home)) || part.as_constant().is_some()
        };
        let is_plain_character = |part: &typed::Expr| {
            matches!(&part.kind, ExprKind::Variable(access)
                if access.selectors.is_empty() && self.types.is_char(access.ty) && self.home(access) != Home::Unknown)
        };
        let mut parts = Vec::new();
        joined_parts(value, &mut parts);
        match &parts[..] {
            _ if is_apart(value) => Overlap::None,
            // The second part is evaluated before anything is appended.
            [_, second, others @ ..]
                if !second.touches(&|touch| self.changes(touch, home))
                    && others.iter().all(|part| is_apart(part) || is_plain_character(part)) =>
            {
                Overlap::First
            }
            _ => Overlap::Any,
        }
    }

    /// A value that is used only after more has been evaluated. `later` says whether a test holds for anything
    /// that this touches. If it may change the variable that a structured value lies in, the value is copied.
    pub(super) fn value_before(
        &mut self,
        expression: &typed::Expr,
        later: impl Fn(&dyn Fn(Touch) -> bool) -> bool,
    ) -> Expr {
        let (value, mut source) = (self.value(expression), expression);
        while let ExprKind::Unary(Unary::Convert, operand) = &source.kind {
            source = operand;
        }
        let ExprKind::Variable(access) = &source.kind else { return value };
        let (home, ty) = (self.home(access), value.ty);
        if self.layout.is_scalar(ty)
            || self.layout.size(ty) == 0
            || !later(&|touch| self.changes(touch, home))
        {
            return value;
        }
        let kept = self.temporary(ty);
        let keep = match self.types.capacity(ty) {
            Some(_) => self.assign_string(kept.clone(), self.limit(ty), value),
            None => copy(kept.clone(), value, self.size(ty)),
        };
        after(vec![keep], load(kept, ty))
    }
}
