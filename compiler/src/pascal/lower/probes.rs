//! The probes of `--check`, for variables, results, references and files. Without it, and in the
//! library, each function here gives back what it was given.

use std::collections::HashMap;

use pmachine_assembler::pcode::{self, Instruction, Type as Letter, ValueType};
use pmachine_assembler::source::Span;

use super::Lowerer;
use super::access::{Access, Role};
use super::build::{ADDRESS, address, after, integer, node, perform, sequence, when};
use crate::pascal::Dialect;
use crate::pascal::layout::FILE_HEADER;
use crate::pascal::low::{Argument, Callee, Expr, ExprKind, Place, Statement, Step, TableId};
use crate::pascal::typed::FileOperation;
use crate::pascal::types::{TEXT, Type, TypeId, VariantPart};
use crate::probe::{IN_BYTES, Probe};

/// No more of a designator is kept as its name.
const LONGEST_NAME: usize = 80;

/// The state of a compilation for `--check`.
#[derive(Default)]
pub struct Probes {
    pub part_tables: HashMap<*const VariantPart, TableId>,
}

/// What the probes know of an access.
#[derive(Clone, Copy, Default)]
pub struct Probed {
    /// Its text. Only an access that the user wrote has one, and only such an access is probed.
    pub name: Option<TableId>,
    /// Whether it ends in `^`.
    pub is_identified: bool,
    /// The variant part whose tag it is.
    pub tag_of: Option<TableId>,
    /// Whether it lies in a variant that has no tag, and which the access therefore makes active.
    pub activates: bool,
}

/// The first imports of a program that has probes.
pub fn imports() -> impl Iterator<Item = pcode::Import> {
    ["", IN_BYTES].into_iter().flat_map(|ending| {
        Probe::ALL.iter().map(move |probe| {
            let parameter =
                |name: &&str| pcode::Parameter { name: (*name).into(), var: false, ty: ValueType::INTEGER };
            let parameters = probe.parameters().iter().map(parameter).collect();
            let signature = pcode::Signature { parameters, result: Some(ValueType::INTEGER) };
            pcode::Import { name: format!("{}{ending}", probe.name()), signature }
        })
    })
}

pub fn probe(probe: Probe, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    probe_in(false, probe, arguments)
}

/// A probe whose first argument may be a byte address.
fn probe_in(in_bytes: bool, probe: Probe, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    let arguments: Vec<_> = arguments.into_iter().map(Argument::Cell).collect();
    debug_assert_eq!(arguments.len(), probe.parameters().len(), "arguments of {probe:?}");
    node(
        ExprKind::Call(Callee::Host(probe as usize + usize::from(in_bytes) * Probe::ALL.len()), arguments),
        ADDRESS,
    )
}

pub fn tell(what: Probe, arguments: impl IntoIterator<Item = Expr>) -> Statement {
    perform([probe(what, arguments)], Instruction::Pop(Letter::Address))
}

impl Place {
    /// A probe that is given this address first.
    fn probe(self, what: Probe, rest: impl IntoIterator<Item = Expr>) -> Expr {
        probe_in(self.in_bytes, what, std::iter::once(address(self)).chain(rest))
    }

    fn tell(&self, what: Probe, rest: impl IntoIterator<Item = Expr>) -> Statement {
        perform([self.clone().probe(what, rest)], Instruction::Pop(Letter::Address))
    }

    /// Makes the way here end in a probe, which is given the address first.
    pub(super) fn lead_through(&mut self, what: Probe, rest: impl IntoIterator<Item = Expr>) {
        let way = std::mem::replace(self, Self::at(integer(0)));
        let in_bytes = way.in_bytes;
        *self = Self::at_either(way.probe(what, rest), in_bytes);
    }
}

pub fn constant(table: TableId) -> Expr {
    node(ExprKind::Table(table), ADDRESS)
}

impl Lowerer<'_> {
    pub(super) fn is_probing(&self) -> bool {
        self.probes.is_some() && self.is_users()
    }

    pub(super) fn probe_table(&mut self, cells: Vec<i32>) -> TableId {
        self.table(cells, ADDRESS);
        TableId(self.tree.tables.len() - 1)
    }

    pub(super) fn name_table(&mut self, span: Span) -> TableId {
        let text = self.text(span);
        let kept = &text[..text.floor_char_boundary(LONGEST_NAME)];
        let name = kept.split_whitespace().collect::<Vec<_>>().join(" ");
        let bytes = name.bytes().chain(if kept.len() < text.len() { "…" } else { "" }.bytes());
        let mut cells: Vec<_> = bytes.map(i32::from).collect();
        cells.insert(0, cells.len() as i32);
        self.probe_table(cells)
    }

    /// Gives a variable the text at `span` as its name.
    pub(super) fn named(&mut self, mut access: Access, span: Option<Span>) -> Access {
        if let Some(span) = span.filter(|_| self.is_probing()) {
            access.probed.name = Some(self.name_table(span));
            access.probed.is_identified = self.text(span).ends_with(['^', '@']);
        }
        access
    }

    /// The value of a variable is used. A structured one may be copied though it is partly set.
    pub(super) fn probe_use(&self, access: &mut Access) {
        let Some(name) = access.probed.name else { return };
        let cells = match self.types.get(access.ty) {
            Type::Array(_) | Type::Record(_) => return self.probe_reach(access),
            Type::File(_) => return,
            Type::String(_) => 1,
            _ => self.layout.cells(access.ty),
        };
        access.place.lead_through(Probe::Use, [integer(cells), constant(name)]);
    }

    /// A variable is written or copied.
    pub(super) fn probe_reach(&self, access: &mut Access) {
        let Some(name) = access.probed.name.filter(|_| access.role == Role::Elsewhere) else { return };
        let has_variants =
            matches!(self.types.get(access.ty), Type::Record(record) if record.variant_part.is_some());
        let what = if has_variants && access.probed.is_identified { Probe::Whole } else { Probe::Reach };
        access.place.lead_through(what, [constant(name)]);
    }

    /// An array of characters of which every one is used. Any other value is left as it is.
    pub(super) fn wholly_used(&mut self, value: Expr, span: Option<Span>) -> Expr {
        // One from index 0 ends at its first #0.
        let is_whole = self.is_probing()
            && self.types.is_char_array(value.ty)
            && self.bounds(value.ty).0.as_ordinal() != Some(0);
        let Some(span) = span.filter(|_| is_whole) else { return value };
        let (ty, name) = (value.ty, constant(self.name_table(span)));
        probe_in(self.is_packed(ty), Probe::Use, [value, self.size(ty), name]).typed(ty)
    }

    /// The address from which `pack` or `unpack` copies.
    pub(super) fn transferred(&mut self, from: Place, element: TypeId, cells: &Expr, name: Span) -> Expr {
        if !self.is_probing() || !self.layout.is_scalar(element) {
            return address(from);
        }
        from.probe(Probe::Use, [cells.clone(), constant(self.name_table(name))])
    }

    fn in_prologue(&mut self, statement: Statement, span: Span) {
        let line = self.line(span);
        self.routine().prologue.push(Statement { line, ..statement });
    }

    /// A variable has no value when its block is entered.
    pub(super) fn probe_declaration(&mut self, access: &Access, span: Span) {
        if self.is_probing() {
            self.reference(access.clone());
            self.in_prologue(access.place.tell(Probe::Declare, [self.size(access.ty)]), span);
        }
    }

    /// Nor has the result of the current function, which must get one.
    pub(super) fn probe_result(&mut self, name: Span) {
        let Some(result) = self.frame().result.clone().filter(|_| self.is_probing()) else { return };
        self.probe_declaration(&result, name);
        let cells = if self.types.capacity(result.ty).is_some() { integer(1) } else { self.size(result.ty) };
        let check = result.place.tell(Probe::Return, [cells, constant(self.name_table(name))]);
        self.routine().epilogue.push(check);
    }

    /// What follows a `for` loop that is not left by `break` or `goto`.
    pub(super) fn loop_ending(&self, counter: &Place, probed: Probed) -> Option<Box<Statement>> {
        probed.name.map(|_| Box::new(counter.tell(Probe::EndLoop, [])))
    }

    /// Only the standard forbids changing what is referred to. Elsewhere a later use is the finding.
    fn has_holds(&self) -> bool {
        self.is_probing() && self.dialect == Dialect::Iso
    }

    /// How many records of `with` are open.
    fn with_depth(&self) -> Expr {
        integer(self.frames.last().map_or(0, |frame| frame.records.len()) as i64)
    }

    fn levels(&self, ty: TypeId) -> Expr {
        integer(self.types.depth(ty) as i64)
    }

    pub(super) fn hold_parameter(&mut self, access: &Access, name: Span) {
        if self.has_holds() {
            let arguments = [integer(0), self.levels(access.ty), constant(self.name_table(name))];
            self.in_prologue(access.place.tell(Probe::Hold, arguments), name);
        }
    }

    /// For the `with` that has just been opened.
    pub(super) fn hold_record(&self) -> Option<Statement> {
        let record = self.frames.last()?.records.last().filter(|_| self.has_holds())?;
        let name = constant(record.probed.name?);
        Some(record.place.tell(Probe::Hold, [self.with_depth(), self.levels(record.ty), name]))
    }

    /// For the end of a `with`, and for a label, to which a `goto` may lead out of one.
    pub(super) fn release_records(&self) -> Option<Statement> {
        self.has_holds().then(|| tell(Probe::Release, [self.with_depth()]))
    }

    /// A file that the probes of one operation can name many times.
    pub(super) fn probed_file(&mut self, mut file: Access, before: &mut Vec<Statement>) -> Access {
        if self.is_probing() {
            file.place = self.pinned(file.place, before);
        }
        file
    }

    /// The buffer of a text has no value at the end of the text, which is known only when it is looked at.
    pub(super) fn looked_at(&mut self, file: Access) -> Access {
        if !self.is_probing() || file.ty != TEXT {
            return file;
        }
        let mut before = Vec::new();
        let place = self.pinned(file.place, &mut before);
        let buffer = address(place.clone().then(Step::Field(FILE_HEADER)));
        let has_ended = self.library_function("is_read_to_the_end", [address(place.clone())]);
        before.push(when(has_ended, tell(Probe::Empty, [buffer, integer(1)])));
        Access { place: Place::at(after(before, address(place))), ..file }
    }

    /// `get`, `put`, `reset`, `rewrite` or `page`, with what it does to the buffer.
    pub(super) fn probed_operation(
        &mut self,
        procedure: FileOperation,
        file: Option<&Access>,
        operation: Statement,
    ) -> Statement {
        let Some(file) = file.filter(|_| self.is_probing()) else { return operation };
        let &Type::File(component) = self.types.get(file.ty) else { return operation };
        let buffer = self.laid(file.place.clone().then(Step::Field(FILE_HEADER)), component);
        let size = self.size(component);
        let name = file.probed.name.map_or(integer(0), constant);
        let with_name = |what| buffer.tell(what, [size.clone(), name.clone()]);
        let (moves, empty) = (with_name(Probe::Move), buffer.tell(Probe::Empty, [size.clone()]));
        sequence(match procedure {
            // What is read fills the buffer again.
            FileOperation::Get | FileOperation::Reset if file.ty != TEXT => vec![moves, empty, operation],
            FileOperation::Get | FileOperation::Reset => vec![moves, operation],
            // A file in the wrong mode is the greater fault, so the operation comes first.
            FileOperation::Put => vec![moves, operation, with_name(Probe::Put), empty],
            _ => vec![moves, operation, empty],
        })
    }
}
