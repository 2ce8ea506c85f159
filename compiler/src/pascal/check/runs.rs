//! `move`, `fillchar` and `comparebyte`, which work on runs of bytes.

use super::Checker;
use super::access::Use;
use super::build::{integer, link, node};
use super::bytes::{DENSE_TYPES, Dense};
use super::names::{Function, Required};
use super::places::Role;
use super::scope::Entity;
use crate::pascal::syntax::{Expression, ExpressionKind, Relation, Selector};
use crate::pascal::typed::{self, Expr, ExprKind, Facts, Operation, Procedure, Run};
use crate::pascal::types::{BOOLEAN, CHAR, INTEGER, Range, SIZED_INTEGERS, Type, TypeId};

impl Checker<'_> {
    /// A run, and the types of the simple values in it. From an element it goes on to the end of the array or string.
    fn run(&mut self, operand: &Expression, name: &str, is_changed: bool) -> Option<(Run, Vec<TypeId>)> {
        let place = match &operand.kind {
            ExpressionKind::Designator(designator) if !is_changed => {
                self.designated(self.path(designator), Use::Variable).map(|it| self.place_of(it))?
            }
            _ => self.changed_variable(operand)?,
        };
        if matches!(place.access.root, typed::Root::Value(_))
            && place.access.selectors.is_empty()
            && self.types.is_simple(place.ty())
        {
            return self.variable(operand).and(None);
        }
        let mut whole = place.access;
        let last = whole.selectors.pop_if(|selector| matches!(selector, typed::Selector::Index(_)));
        let from = if let Some(typed::Selector::Index(index)) = last { Some(index) } else { None };
        whole.ty = place.whole.filter(|_| from.is_some()).map_or(whole.ty, |(ty, _)| ty);
        let is_signed = |&part: &TypeId| self.types.is_integer(part) && self.types.range(part).0 < 0;
        let has_one_sign =
            |it: &Dense| it.width >= 4 || it.kinds.iter().all(is_signed) || !it.kinds.iter().any(is_signed);
        let Some(Dense { width, kinds, .. }) = self.dense(whole.ty).filter(has_one_sign) else {
            return self.not_bytes(
                operand.span,
                format!("`{name}` of {} is not supported", self.show(whole.ty)),
                DENSE_TYPES,
            );
        };
        let is_given = |id: typed::VariableId| {
            self.tree.routines[self.tree.variables[id.0].owner.0].parameters.contains(&id)
        };
        let may_be_shorter = !is_changed
            && whole.selectors.is_empty()
            && self.types.capacity(whole.ty).is_some()
            && matches!(whole.root, typed::Root::Variable(id) if is_given(id) && place.role != Role::Elsewhere);
        Some((
            Run { whole, from, width, is_signed: kinds.iter().any(is_signed), may_be_shorter },
            Vec::from_iter(kinds),
        ))
    }

    /// The first of these types that not every pattern of bits is a value of.
    fn fussy(&self, parts: &[TypeId]) -> Option<TypeId> {
        let takes_any = |ty| match self.types.get(ty) {
            Type::Subrange(..) => SIZED_INTEGERS
                .iter()
                .chain([&CHAR])
                .any(|&sized| self.types.range(sized) == self.types.range(ty)),
            Type::Enumeration(_) | Type::LongSubrange(..) => false,
            _ => true,
        };
        parts.iter().copied().find(|&part| !takes_any(part))
    }

    pub(super) fn move_bytes(&mut self, [source, target, count]: [&Expression; 3]) -> Option<Procedure> {
        let (from, to, count) =
            (self.run(source, "move", false), self.run(target, "move", true), self.integer_expression(count));
        let ((from, given), (to, wanted)) = from.zip(to)?;
        if let Some(part) = self.fussy(&wanted).filter(|_| given != wanted) {
            let message = format!("`move` of other bytes to {} is not supported", self.show(part));
            return self.not_bytes(target.span, message, "move them to an integer, and cast that");
        }
        Some(Procedure::Move { from, to, count: count? })
    }

    pub(super) fn compare_bytes(&mut self, [one, other, count]: [&Expression; 3]) -> Option<Expr> {
        let [one, other] = [one, other].map(|operand| self.run(operand, "comparebyte", false));
        let count = self.integer_expression(count)?;
        Some(
            node(ExprKind::CompareBytes(Box::new([one?.0, other?.0]), Box::new(count)), INTEGER)
                .known(Range(-255, 255)),
        )
    }

    /// The type of the `x` in `sizeof(x)`.
    fn measured(&mut self, count: &Expression) -> Option<TypeId> {
        let ExpressionKind::Designator(call) = &count.kind else { return None };
        let call = self.path(call);
        let [(Selector::Arguments(arguments), _)] = call.selectors else { return None };
        match (self.find(call.name)?, &arguments[..]) {
            (Entity::Required(Required::Function(Function::SizeOf)), [operand]) => {
                self.quietly(|it| it.type_of(&operand.value))
            }
            _ => None,
        }
    }

    /// All of a variable of any type can be filled with zeros.
    pub(super) fn fill_bytes(&mut self, [target, count, value]: [&Expression; 3]) -> Option<Procedure> {
        let access = self.changed_variable(target)?.access;
        let (element, byte) = (self.types.innermost(access.ty), self.countable_expression(value, None)?);
        let byte = self
            .low_bits(if self.types.is_long(byte.ty()) { byte } else { byte.typed(INTEGER) }, Range::BYTE);
        let is_zero = byte.as_ordinal() == Some(0);
        self.require(
            !self.types.has_file(element),
            target.span,
            "a file, or what holds one, cannot be filled",
        )?;
        if (is_zero || matches!(element, BOOLEAN | CHAR) || SIZED_INTEGERS.contains(&element))
            && self.measured(count).is_some_and(|ty| self.equivalent(ty, access.ty))
        {
            return Some(Procedure::Fill(access, byte));
        }
        let ((run, parts), count) = (self.run(target, "fillchar", true)?, self.integer_expression(count)?);
        let lacks_zero = |&part: &TypeId| !self.types.longs(part).has(0);
        if let Some(part) = if is_zero { parts.iter().copied().find(lacks_zero) } else { self.fussy(&parts) }
        {
            let message = format!("`fillchar` of {} with this value is not supported", self.show(part));
            return self.not_bytes(value.span, message, "use assignment or a loop");
        }
        let byte = match parts[..] {
            [BOOLEAN] => link(byte, Operation::Compare(Relation::NotEqual), integer(0), Facts::of(BOOLEAN)),
            _ => byte,
        };
        Some(Procedure::FillBytes { run, count, byte })
    }
}
