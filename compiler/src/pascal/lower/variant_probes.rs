//! The probes of `--check` for variant records, and for `new` and `dispose`, which may name variants.

use pmachine_assembler::pcode::Instruction;
use pmachine_assembler::source::Span;

use super::Lowerer;
use super::access::Access;
use super::build::{ADDRESS, address, after, integer, load, perform, sequence};
use super::probes::{Probed, constant, probe, tell};
use crate::pascal::low::{Expr, Statement, TableId};
use crate::pascal::types::{Record, TypeId, VariantPart};
use crate::probe::Probe;

impl Lowerer<'_> {
    /// See [`crate::probe::part`].
    fn part_table(&mut self, ty: TypeId, part: &VariantPart, nesting: i32) -> Option<TableId> {
        if let Some(&table) = self.probes.as_ref()?.part_tables.get(&std::ptr::from_ref(part)) {
            return Some(table);
        }
        let mut labels = Vec::new();
        for (variant, (ranges, _)) in (0..).zip(&part.variants) {
            labels.extend(ranges.iter().map(|range| [range.0 as i32, range.1 as i32, variant]));
        }
        let (end, depth) = (self.layout.cells(ty) as i32, self.types.depth(ty) as i32);
        let head = [
            self.layout.variants(ty, part) as i32,
            end,
            part.has_tag.into(),
            depth,
            nesting,
            labels.len() as i32,
        ];
        let table = self.probe_table([&head, labels.as_flattened()].concat());
        self.probes.as_mut()?.part_tables.insert(part, table);
        Some(table)
    }

    /// Leads the way to a record through each variant that a field lies in. `span` names the field.
    pub(super) fn through_variants(
        &mut self,
        mut whole: Access,
        record: &Record,
        index: usize,
        span: Span,
    ) -> Access {
        let (mut next, mut nesting) = (record.variant_part.as_ref().filter(|_| self.is_probing()), 0);
        while let Some(part) = next
            && let Some(table) = self.part_table(whole.ty, part, nesting)
        {
            let Some(variant) = part.first_fields.partition_point(|&first| first <= index).checked_sub(1)
            else {
                let is_tag = record.fields[index].is_tag;
                whole.probed.tag_of = is_tag.then_some(table);
                break;
            };
            let arguments = [constant(table), integer(variant as i64), constant(self.name_table(span))];
            whole.place.lead_through(Probe::Variant, arguments);
            whole.probed.activates |= !part.has_tag;
            (next, nesting) = (part.variants[variant].1.as_ref(), nesting + 1);
        }
        whole
    }

    /// An assignment to a variable that the user named.
    pub(super) fn probed_store(&mut self, mut target: Access, mut value: Expr) -> Statement {
        let (Probed { name, tag_of, activates, .. }, mut statements) = (target.probed, Vec::new());
        // The value may come from the variant that the target is about to replace.
        if activates
            && self.layout.is_scalar(target.ty)
            && self.layout.is_scalar(value.ty)
            && self.types.set(value.ty).is_none()
        {
            value = self.snapshot(value, &mut statements);
        }
        self.probe_reach(&mut target);
        let (mut place, mut changed) = (target.place, None);
        if let Some((part, name)) = tag_of.zip(name) {
            place = self.pinned(place, &mut statements);
            changed = Some(tell(Probe::Tag, [address(place.clone()), constant(part), constant(name)]));
        }
        statements.push(self.store(Access { place, probed: Probed::default(), ..target }, value));
        statements.extend(changed);
        sequence(statements)
    }

    /// See [`crate::probe::tags`].
    fn tags_table(&mut self, domain: TypeId, variants: &[i32]) -> Expr {
        let head = [self.types.depth(domain) as i32, variants.len() as i32];
        if variants.is_empty() { integer(0) } else { constant(self.probe_table([&head, variants].concat())) }
    }

    /// The pointer to a new variable: the one from the library, if that keeps the heap, or else from the machine.
    pub(super) fn probed_new(&mut self, pointer: Option<Expr>, domain: TypeId, variants: &[i32]) -> Expr {
        let cells = integer(self.layout.cells(domain).max(1));
        let pointer = pointer.unwrap_or_else(|| {
            let place = self.temporary(ADDRESS);
            let new = perform([address(place.clone()), cells.clone()], Instruction::New());
            after(vec![new], load(place, ADDRESS))
        });
        probe(Probe::New, [pointer, cells, self.tags_table(domain, variants)])
    }

    pub(super) fn probed_dispose(
        &mut self,
        pointer: Expr,
        domain: TypeId,
        variants: &[i32],
        span: Option<Span>,
    ) -> Expr {
        let Some(span) = span.filter(|_| self.is_probing()) else { return pointer };
        probe(Probe::Dispose, [pointer, self.tags_table(domain, variants), constant(self.name_table(span))])
    }
}
