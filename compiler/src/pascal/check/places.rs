//! Variables and their parts: what is known of their values, and whether they may be changed.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use crate::pascal::typed::{self, Access, Facts, Root, RoutineId, VariableId};
use crate::pascal::types::{CARDINAL, INT64, QWORD, Range, Record, TypeId};

/// A variable or a part of one, and what the rules need to know of it.
#[derive(Clone)]
pub struct Place {
    pub access: Access,
    pub role: Role,
    /// Whether it may have been written as another type.
    pub may_hold_anything: bool,
    /// Whether it is the caller's string, which may have less room than the type.
    pub may_be_shorter: bool,
    /// The type that it is a component of, and which field of it.
    pub whole: Option<(TypeId, Option<usize>)>,
    /// What it is, if it cannot be changed.
    pub read_only: Option<&'static str>,
    /// What it is, if the standard forbids it as a `var` argument.
    pub by_value_only: Option<&'static str>,
}

/// Whose variable a place is.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// All of a variable from a `var` part.
    Declared(VariableId),
    /// All of a value parameter.
    Parameter(VariableId),
    /// A part of either.
    Part(VariableId),
    /// The result of this function, or a part of it.
    Result(RoutineId),
    /// The typed constant that is declared at this offset, or a part of it.
    Constant(u32),
    Elsewhere,
}

impl Place {
    pub fn new(root: Root, ty: TypeId, role: Role) -> Self {
        let access = Access { root, selectors: Vec::new(), ty, span: None };
        Self {
            access,
            role,
            may_hold_anything: false,
            may_be_shorter: false,
            whole: None,
            read_only: None,
            by_value_only: None,
        }
    }

    pub fn ty(&self) -> TypeId {
        self.access.ty
    }

    /// A component.
    pub fn part(mut self, ty: TypeId, packed: bool, selector: typed::Selector) -> Self {
        let role = match self.role {
            Role::Declared(variable) | Role::Parameter(variable) => Role::Part(variable),
            role => role,
        };
        let by_value_only =
            if packed { Some("a component of a packed variable") } else { self.by_value_only };
        let field = if let typed::Selector::Field(index, _) = selector { Some(index) } else { None };
        let whole = Some((self.ty(), field));
        self.access.selectors.reserve_exact(1);
        self.access.selectors.push(selector);
        self.access.ty = ty;
        Self { role, by_value_only, whole, may_be_shorter: false, ..self }
    }

    pub fn field(self, record: &Record, index: usize, span: Span) -> Self {
        let field = &record.fields[index];
        let mut place = self.part(field.ty, record.packed, typed::Selector::Field(index, span));
        place.may_hold_anything |= field.in_variant;
        if field.is_tag {
            place.by_value_only = Some("the tag of a variant part");
        }
        place
    }
}

impl Checker<'_> {
    /// What a variable of this type can hold if it was written as another.
    pub(super) fn any_value(&self, ty: TypeId) -> Range {
        match self.types.host(ty) {
            host @ (CARDINAL | INT64 | QWORD) => self.types.range(host),
            _ => Range::INTEGER,
        }
    }

    /// All that is known of the value of a variable.
    pub(super) fn facts_of(&self, place: &Place) -> Facts {
        let declared = self.types.range(place.ty());
        let counted = |variable| self.counters.get(&variable).and_then(|(_, range)| *range);
        let range = match place.role {
            _ if place.may_hold_anything => self.any_value(place.ty()),
            Role::Parameter(variable) => counted(variable).unwrap_or(declared),
            // A variable starts as zero, even if its type lacks that value.
            Role::Declared(variable) => counted(variable).unwrap_or(declared.join(Range(0, 0))),
            _ => declared.join(Range(0, 0)),
        };
        Facts { ty: place.ty(), range, is_bits: false }
    }

    /// Checks that a variable may be changed here, and notes that it is.
    pub(super) fn change(&mut self, access: &Place, span: Span) -> Option<()> {
        let text = self.text(span);
        if let Some(what) = access.read_only {
            return self.error(span, format!("`{text}` cannot be changed: it is {what}"));
        }
        let owner = match access.role {
            Role::Declared(variable) | Role::Parameter(variable) | Role::Part(variable) => {
                if let Some(&(head, _)) = self.counters.get(&variable) {
                    let error =
                        Diagnostic::error(span, format!("`{text}` cannot be changed inside its `for` loop"));
                    return self.report(error.related(head, "it counts this loop"));
                }
                self.tree.variables[variable.0].is_changed = true;
                let owner = self.tree.variables[variable.0].owner;
                if owner != self.current() {
                    self.tree.variables[variable.0].is_changed_within = true;
                    self.threats.entry(variable).or_insert(span);
                }
                Some(owner)
            }
            Role::Result(function) => Some(function),
            Role::Constant(declared) => {
                self.written_constants.insert(declared);
                None
            }
            Role::Elsewhere => None,
        };
        let is_own = owner == Some(self.current());
        self.routine().changes_others |= !is_own;
        Some(())
    }
}
