//! `move`, `fillchar` and `comparebyte`. The count comes first, and unless it is positive nothing else is looked at.

use pmachine_assembler::pcode::{Instruction, Type as Letter};

use super::Lowerer;
use super::access::Access;
use super::build::{after, choose, compare, integer, offset, perform, sequence, when};
use super::strings::{character_at, indices, length_of};
use crate::pascal::layout::length_places;
use crate::pascal::low::{Expr, Statement};
use crate::pascal::terms::Relation;
use crate::pascal::typed::{self, Run};
use crate::pascal::types::CHAR;

/// Where a run begins, and its form as `library/bytes.pas` takes it.
struct Start {
    address: Expr,
    form: i64,
}

impl Start {
    fn arguments(self) -> [Expr; 2] {
        [self.address, integer(self.form)]
    }
}

/// The count of an operation, and the statements that go before it.
struct Counted {
    count: Expr,
    first: Vec<Statement>,
    /// These run only if the count is positive.
    then: Vec<Statement>,
}

impl Counted {
    fn is_positive(&self) -> Expr {
        compare(self.count.clone(), Relation::Greater, integer(0), Letter::Integer)
    }

    fn ending_in(mut self, operation: Statement) -> Statement {
        self.then.push(operation);
        let is_positive = self.is_positive();
        self.first.push(when(is_positive, sequence(self.then)));
        sequence(self.first)
    }
}

impl Lowerer<'_> {
    fn counted(&mut self, count: &typed::Expr) -> Counted {
        let (count, mut first) = (self.value(count), Vec::new());
        Counted { count: self.snapshot(count, &mut first), first, then: Vec::new() }
    }

    /// Checks that the run has as many bytes as are counted.
    fn start(&mut self, run: &Run, counted: &mut Counted) -> Start {
        let mut whole = self.access(&run.whole);
        self.probe_reach(&mut whole);
        let (first, places) = self.first_place(whole, run, &mut counted.then);
        let width = i64::from(run.width.min(4));
        let room = offset(places, Instruction::Mul, integer(width));
        if counted.count.as_ordinal().zip(room.as_ordinal()).is_none_or(|(count, room)| count > room) {
            counted.then.push(self.library_procedure("check_run", [counted.count.clone(), room]));
        }
        let form = if first.place.in_bytes {
            0
        } else if run.is_signed && width < 4 {
            -width
        } else {
            width
        };
        let (is_simple, address) = (first.place.is_simple(), self.reference(first));
        Start { address: if is_simple { address } else { self.snapshot(address, &mut counted.then) }, form }
    }

    /// With the number of cells or bytes from there to the end.
    fn first_place(&mut self, mut whole: Access, run: &Run, before: &mut Vec<Statement>) -> (Access, Expr) {
        let (ty, index) = (whole.ty, run.from.as_ref().map(|index| self.value(index)));
        let Some(capacity) = self.types.capacity(ty) else {
            let Some(index) = index else { return (whole, self.size(ty)) };
            let (low, high) = self.bounds(ty);
            let index = self.snapshot(self.bounded(index, low, high.clone()), before);
            let elements =
                offset(offset(high, Instruction::Sub, index.clone()), Instruction::Add, integer(1));
            return (
                self.element(whole, index),
                offset(elements, Instruction::Mul, self.size(self.array(ty).element)),
            );
        };
        whole.place = self.pinned(whole.place, before);
        let last =
            if run.may_be_shorter { length_of(whole.place.clone(), capacity) } else { integer(capacity) };
        let Some(index) = index else {
            return (whole, offset(last, Instruction::Add, integer(length_places(capacity))));
        };
        let index = self.snapshot(self.checked(index, indices(capacity)), before);
        let characters = offset(offset(last, Instruction::Sub, index.clone()), Instruction::Add, integer(1));
        (whole.part(CHAR, |place| character_at(place, capacity, index)), characters)
    }

    pub(super) fn move_bytes(&mut self, from: &Run, to: &Run, count: &typed::Expr) -> Statement {
        let mut counted = self.counted(count);
        let (from, to, count) =
            (self.start(from, &mut counted), self.start(to, &mut counted), counted.count.clone());
        counted.ending_in(match (to.form, from.form) {
            (0, 0) => perform([to.address, from.address, count], Instruction::Copyb()),
            (one, other) if one == other => {
                self.library_procedure("move_cells", [to.address, from.address, integer(one), count])
            }
            _ => self.library_procedure(
                "move_bytes",
                to.arguments().into_iter().chain(from.arguments()).chain([count]),
            ),
        })
    }

    pub(super) fn fill_run(&mut self, run: &Run, count: &typed::Expr, byte: &typed::Expr) -> Statement {
        let mut counted = self.counted(count);
        let (to, byte, count) = (self.start(run, &mut counted), self.value(byte), counted.count.clone());
        counted.ending_in(match to.form {
            0 => perform([to.address, byte, count], Instruction::Fillb()),
            _ => self.library_procedure("fill_bytes", to.arguments().into_iter().chain([byte, count])),
        })
    }

    pub(super) fn compare_bytes(&mut self, runs: &[Run; 2], count: &typed::Expr) -> Expr {
        let mut counted = self.counted(count);
        let starts = runs.each_ref().map(|run| self.start(run, &mut counted).arguments());
        let order = self
            .library_function("compare_bytes", starts.into_iter().flatten().chain([counted.count.clone()]));
        let is_positive = counted.is_positive();
        after(counted.first, choose(is_positive, after(counted.then, order), integer(0)))
    }
}
