//! Sets. A constructor or a union stays a list of its parts until it is known how wide it must be.

use std::rc::Rc;

use pmachine_assembler::pcode::{Instruction, Type as Letter};

use super::Lowerer;
use super::access::Access;
use super::arithmetic::number;
use super::build::{
    address, after, apply, assign, bits, boolean, both, compare, either, integer, load, node, perform,
    prepared, sequence, when,
};
use crate::pascal::low::{Expr, ExprKind, Members, Place, Statement, Step};
use crate::pascal::terms::{Operator, Relation};
use crate::pascal::typed::Member;
use crate::pascal::types::{INTEGER, Range, Set, Type, TypeId};

/// A constant set with a greater member is tested by comparisons, not by a table.
const MAX_TABLED: i64 = 1023;

/// What becomes of a member for which there is no room.
#[derive(Clone, Copy, PartialEq)]
enum Excess {
    Traps,
    IsDropped,
}

fn constant_range(members: &Members) -> Option<Range> {
    match members {
        Members::One(value) => value.as_ordinal().map(|value| Range(value, value)),
        Members::Between(first, last) => Some(Range(first.as_ordinal()?, last.as_ordinal()?)),
        Members::Of(_) => None,
    }
}

pub fn is_constant_set(value: &Expr) -> bool {
    matches!(&value.kind, ExprKind::Union(parts) if parts.iter().rev().all(|part| constant_range(part).is_some()))
}

fn constant_members(value: &Expr) -> Option<Vec<Range>> {
    let ExprKind::Union(parts) = &value.kind else { return None };
    parts.iter().map(constant_range).collect::<Option<_>>().map(Range::merged)
}

pub fn set_bits(cells: &mut [i32], members: &[Range]) {
    for &Range(first, last) in members {
        for cell in first / 32..=last / 32 {
            let (low, high) = ((first - cell * 32).max(0), (last - cell * 32).min(31));
            cells[cell as usize] |= ((2i64 << high) - (1 << low)) as i32;
        }
    }
}

fn parts(value: Expr) -> Vec<Members> {
    match value.kind {
        ExprKind::Union(parts) => Rc::unwrap_or_clone(parts),
        _ => vec![Members::Of(value)],
    }
}

fn cells_for(members: Range) -> u32 {
    members.1 as u32 / 32 + 1
}

fn bit(member: Expr) -> Expr {
    bits(integer(1), Instruction::Shl, member)
}

fn without(set: Expr, other: Expr) -> Expr {
    bits(set, Instruction::And, apply([other], Instruction::Not(Letter::Integer), INTEGER))
}

/// The cell of a wide set that holds a member.
fn cell_of(set: Place, member: Expr) -> Place {
    set.then(Step::Index(bits(member, Instruction::Shr, integer(5)), 0, 1))
}

impl Lowerer<'_> {
    fn set(&self, value: &Expr) -> Set {
        self.types.set(value.ty).expect("the caller saw a set")
    }

    fn set_type(&mut self, like: Set, members: Range) -> TypeId {
        self.add_type(Type::Set(Set { members, ..like }))
    }

    pub(super) fn set_constructor(&mut self, members: &[Member], ty: TypeId) -> Expr {
        let part = |Member { first, last }: &Member| match last {
            Some(last) => Members::Between(self.value(first), self.value(last)),
            None => Members::One(self.value(first)),
        };
        node(ExprKind::Union(Rc::new(members.iter().map(part).collect())), ty)
    }

    /// `ty` is that of the result.
    pub(super) fn set_operation(&mut self, left: Expr, operator: Operator, right: Expr, ty: TypeId) -> Expr {
        if operator == Operator::Add {
            let mut all = parts(left);
            all.extend(parts(right));
            return node(ExprKind::Union(Rc::new(all)), ty);
        }
        let members = self.types.set(ty).expect("the result is a set").members;
        let (excess, name) = match operator {
            Operator::Multiply => ([Excess::IsDropped; 2], "intersect_sets"),
            Operator::Subtract => ([Excess::Traps, Excess::IsDropped], "subtract_sets"),
            _ => ([Excess::Traps; 2], "toggle_sets"),
        };
        let (left, right) = (self.built(left, members, excess[0]), self.built(right, members, excess[1]));
        if cells_for(members) == 1 {
            return match operator {
                Operator::Multiply => bits(left, Instruction::And, right),
                Operator::Subtract => without(left, right),
                _ => bits(left, Instruction::Xor, right),
            }
            .typed(ty);
        }
        let ((mut before, left), result) = (prepared(left), self.temporary(ty));
        before.push(self.library_procedure(name, [address(result.clone()), left, right, self.size(ty)]));
        after(before, load(result, ty))
    }

    /// A set as one with room for `members`. It traps if it has any other.
    pub(super) fn set_within(&mut self, value: Expr, members: Range) -> Expr {
        self.built(value, members, Excess::Traps)
    }

    /// Builds a set that is still a list. Any other value stays as it is.
    pub(super) fn set_value(&mut self, value: Expr) -> Expr {
        match self.types.set(value.ty) {
            Some(set) => self.set_within(value, set.members),
            None => value,
        }
    }

    fn built(&mut self, value: Expr, members: Range, excess: Excess) -> Expr {
        let (ty, count) = (self.set_type(self.set(&value), members), cells_for(members));
        let (mut constants, mut varying) = (Vec::new(), Vec::new());
        for part in parts(value) {
            match (constant_range(&part), part) {
                (Some(range), _)
                    if range.0 > range.1 || members.contains(range) || excess == Excess::IsDropped =>
                {
                    constants.push(Range(range.0.max(members.0), range.1.min(members.1)));
                }
                (_, Members::Of(set)) if excess == Excess::Traps => {
                    varying.push(Members::Of(self.checked_set(set, members)))
                }
                (_, Members::One(member)) if excess == Excess::Traps => {
                    varying.push(Members::One(self.checked(member, members)))
                }
                (_, part) => varying.push(part),
            }
        }
        let constants = Range::merged(constants);
        let mut cells = vec![0; if constants.is_empty() && !varying.is_empty() { 0 } else { count as usize }];
        set_bits(&mut cells, &constants);
        if count == 1 {
            let constant = cells.first().map(|&cell| integer(cell));
            let pieces = varying.into_iter().map(|part| self.part_bits(part, members, excess));
            return pieces
                .chain(constant)
                .reduce(|all, piece| bits(all, Instruction::Or, piece))
                .expect("there is one")
                .typed(ty);
        } else if varying.is_empty() {
            return self.table(cells, ty);
        } else if let ([Members::Of(set)], true) = (&mut varying[..], constants.is_empty())
            && self.layout.cells(set.ty) >= count
        {
            return std::mem::replace(set, integer(0)).typed(ty);
        }
        let set = self.temporary(ty);
        let mut statements = vec![match constants.is_empty() {
            true => perform([address(set.clone()), integer(0), integer(count)], Instruction::Fill()),
            false => {
                perform([address(set.clone()), self.table(cells, ty), integer(count)], Instruction::Copy())
            }
        }];
        statements.extend(varying.into_iter().map(|part| self.add_part(&set, part, members, excess)));
        after(statements, load(set, ty))
    }

    fn checked_set(&mut self, set: Expr, members: Range) -> Expr {
        let (ty, bounds) = (set.ty, [integer(members.0), integer(members.1)]);
        match self.layout.cells(ty) {
            _ if members.contains(self.set(&set).members) => set,
            1 => self.library_function("checked_bits", [set, integer(0)].into_iter().chain(bounds)).typed(ty),
            cells => self
                .library_function("checked_set", [set, integer(cells)].into_iter().chain(bounds))
                .typed(ty),
        }
    }

    /// The arguments with which the library takes a range of members.
    fn range_arguments(&mut self, part: Members, members: Range, excess: Excess) -> Vec<Expr> {
        let (first, last) = match part {
            Members::Between(first, last) => (first, last),
            Members::One(member) | Members::Of(member) => {
                let mut before = Vec::new();
                let member = self.reusable(member, &mut before);
                (after(before, member.clone()), member)
            }
        };
        let ends = [first, last].map(|end| self.checked(end, Range::INTEGER));
        ends.into_iter()
            .chain([integer(members.0), integer(members.1), boolean(excess == Excess::Traps)])
            .collect()
    }

    fn part_bits(&mut self, part: Members, members: Range, excess: Excess) -> Expr {
        match part {
            Members::Of(set) if self.layout.is_scalar(set.ty) => set,
            Members::Of(set) => load(self.place_of(set), INTEGER),
            Members::One(member) if Range(0, 31).contains(member.range) => bit(member),
            part => {
                let arguments = self.range_arguments(part, members, excess);
                self.library_function("range_bits", arguments)
            }
        }
    }

    fn add_part(&mut self, set: &Place, part: Members, members: Range, excess: Excess) -> Statement {
        match part {
            Members::Of(other) if self.layout.is_scalar(other.ty) => {
                assign(set.clone(), bits(other, Instruction::Or, load(set.clone(), INTEGER)))
            }
            Members::Of(other) => {
                let cells = integer(self.layout.cells(other.ty).min(cells_for(members)));
                self.library_procedure("unite_sets", [address(set.clone()), other, cells])
            }
            Members::One(member) if members.contains(member.range) => {
                self.change_bit(set.clone(), true, member, true)
            }
            part => {
                let arguments = self.range_arguments(part, members, excess);
                self.library_procedure(
                    "include_range",
                    std::iter::once(address(set.clone())).chain(arguments),
                )
            }
        }
    }

    /// `include` and `exclude`.
    pub(super) fn change_member(&mut self, mut set: Access, member: Expr, includes: bool) -> Statement {
        self.probe_use(&mut set);
        let members = self.types.set(set.ty).expect("the caller saw a set").members;
        self.change_bit(set.place, cells_for(members) > 1, self.checked(member, members), includes)
    }

    fn change_bit(&mut self, set: Place, is_wide: bool, member: Expr, includes: bool) -> Statement {
        let mut statements = Vec::new();
        let (set, member) = (self.pinned(set, &mut statements), self.reusable(member, &mut statements));
        let cell = if is_wide { cell_of(set, member.clone()) } else { set };
        let (old, bit) = (load(cell.clone(), INTEGER), bit(member));
        statements
            .push(assign(cell, if includes { bits(old, Instruction::Or, bit) } else { without(old, bit) }));
        sequence(statements)
    }

    /// `s := s + [x]` or `s := s - [x]` for a wide set, which changes one cell and copies none.
    pub(super) fn change_in_place(&mut self, mut set: Access, operator: Operator, member: Expr) -> Statement {
        if operator == Operator::Add {
            return self.change_member(set, member, true);
        }
        let (members, mut statements) =
            (self.types.set(set.ty).expect("the caller saw a set").members, Vec::new());
        let member = self.reusable(member, &mut statements);
        self.probe_use(&mut set);
        let has_room = self.lies_in(&member, members);
        statements.push(when(has_room, self.change_bit(set.place, true, member, false)));
        sequence(statements)
    }

    fn lies_in(&mut self, value: &Expr, range: Range) -> Expr {
        if range.contains(value.range) {
            boolean(true)
        } else if range.0 == range.1 {
            self.compare_ordinals(value.clone(), Relation::Equal, number(range.0))
        } else {
            let above = self.compare_ordinals(value.clone(), Relation::GreaterEqual, number(range.0));
            let below = self.compare_ordinals(value.clone(), Relation::LessEqual, number(range.1));
            if value.range.0 >= range.0 { below } else { both(above, below) }
        }
    }

    pub(super) fn membership(&mut self, member: Expr, set: Expr) -> Expr {
        let members = self.set(&set).members;
        let mut before = Vec::new();
        let member = self.reusable(member, &mut before);
        let is_tabled =
            |ranges: Vec<Range>| ranges.len() > 2 && ranges.iter().all(|&range| members.contains(range));
        let tabled = members.1 <= MAX_TABLED
            && member.as_ordinal().is_none()
            && constant_members(&set).is_some_and(is_tabled);
        let set = if tabled { self.set_value(set) } else { set };
        let mut found = boolean(false);
        for part in parts(set) {
            let test = match (constant_range(&part), part) {
                (Some(range), _) => self.lies_in(&member, range),
                (_, Members::One(other)) => self.compare_ordinals(member.clone(), Relation::Equal, other),
                (_, Members::Between(first, last)) => both(
                    self.compare_ordinals(member.clone(), Relation::GreaterEqual, first),
                    self.compare_ordinals(member.clone(), Relation::LessEqual, last),
                ),
                (_, Members::Of(set)) => {
                    let has_room =
                        self.lies_in(&member, Range(0, i64::from(self.layout.cells(set.ty)) * 32 - 1));
                    let cell = if self.layout.is_scalar(set.ty) {
                        set
                    } else {
                        load(cell_of(self.place_of(set), member.clone()), INTEGER)
                    };
                    let bit =
                        bits(bits(cell, Instruction::Shr, member.clone()), Instruction::And, integer(1));
                    both(has_room, compare(bit, Relation::NotEqual, integer(0), Letter::Integer))
                }
            };
            found = either(found, test);
        }
        after(before, found)
    }

    pub(super) fn compare_sets(&mut self, left: Expr, relation: Relation, right: Expr) -> Expr {
        let members = Range(0, self.set(&left).members.1.max(self.set(&right).members.1));
        let (left, right, cells) =
            (self.set_within(left, members), self.set_within(right, members), cells_for(members));
        let (left, right) = if relation == Relation::GreaterEqual { (right, left) } else { (left, right) };
        match (relation, cells) {
            (Relation::Equal | Relation::NotEqual, 1) => compare(left, relation, right, Letter::Integer),
            (Relation::Equal | Relation::NotEqual, _) => compare(
                apply([left, right, integer(cells)], Instruction::Cmp(), INTEGER),
                relation,
                integer(0),
                Letter::Integer,
            ),
            (_, 1) => compare(without(left, right), Relation::Equal, integer(0), Letter::Integer),
            _ => self.library_function("is_subset", [left, right, integer(cells)]),
        }
    }
}
