//! Which variant of a Pascal record is active. When that changes, its fields lose their values.
//!
//! A tag that has a value says which. Without one, it is the variant that was last accessed. What
//! is not known, as in a fresh copy, raises no alarm.

use std::collections::BTreeMap;
use std::ops::Range;

use pmachine_assembler::source::MAX_NESTING;
use pmachine_compiler::probe::{part, tags};

use super::finding::Checked;
use super::instructions::Instruction;
use super::shadow::{Place, Run, State, Why};

/// Where the variants begin, and a number that is greater for a part within another at that address.
type Key = (i32, i32);

#[derive(Clone, Copy)]
struct Active {
    /// The table of the variant part.
    part: i32,
    /// None if the tag's value is the label of none.
    variant: Option<i32>,
    since: Place,
}

#[derive(Clone, Default)]
pub struct Variants {
    active: BTreeMap<Key, Active>,
    /// If an access has changed the variant and nothing was stored since: its cells, and where the
    /// variant before became active.
    pub switch: Option<(Range<i32>, Place)>,
}

impl Variants {
    /// These cells have changed their meaning.
    #[inline]
    pub fn forget(&mut self, address: i32, cells: i32) {
        if !self.active.is_empty() && cells > 0 {
            self.forget_from((address, i32::MIN), address.saturating_add(cells));
        }
    }

    fn forget_from(&mut self, first: Key, end: i32) {
        while let Some((&key, _)) = self.active.range(first..).next().filter(|(key, _)| key.0 < end) {
            self.active.remove(&key);
        }
    }
}

impl Instruction<'_, '_> {
    fn table(&self, table: i32, cell: i32) -> i32 {
        self.constant(table.wrapping_add(cell))
    }

    pub fn inactive(&self, name: i32, cause: &'static str, place: Place) -> Checked {
        self.named(name).fault("is in an inactive variant", Some((cause, place)))
    }

    /// A field of `variant` is accessed. `pointer` is the state of the cell that holds the record's address.
    pub fn field(&mut self, pointer: State, record: i32, part: i32, variant: i32, name: i32) -> Checked {
        let tag = record.wrapping_add(self.table(part, part::START) - 1);
        if self.table(part, part::HAS_TAG) == 0 || matches!(self.checker.shadow.get(tag), State::Unset(..)) {
            self.keep_to_tags(pointer, record, part, Some(variant), name)?;
            self.activate(record, part, Some(variant), name)?;
            return Ok(());
        }
        let selected = self.selected(part, self.value(tag));
        let since = self.activate(record, part, selected, name)?;
        self.checker.variants.switch = None;
        if selected == Some(variant) {
            return Ok(());
        }
        // The state of a tag has come along with each copy of its record.
        let made = if let State::Typed(_, made) = self.checker.shadow.get(tag) { made } else { self.place };
        self.inactive(name, "the tag was set", if since == self.place { made } else { since })
    }

    /// The tag at `address` was assigned to.
    pub fn tag(&mut self, pointer: State, address: i32, part: i32, name: i32) -> Checked {
        let record = address.wrapping_sub(self.table(part, part::START) - 1);
        let selected = self.selected(part, self.value(address));
        self.keep_to_tags(pointer, record, part, selected, name)?;
        self.activate(record, part, selected, name)?;
        self.checker.variants.switch = None;
        self.checker.shadow.set(address, State::Typed(pmachine_core::isa::Type::Integer, self.place));
        Ok(())
    }

    fn selected(&self, part: i32, tag: i32) -> Option<i32> {
        let mut labels = (0..self.table(part, part::LABELS)).map(|label| part::LABELS + 1 + 3 * label);
        // As differences, so that signed and unsigned tags compare alike.
        let has_tag = |&label: &i32| {
            let (first, last) = (self.table(part, label), self.table(part, label + 1));
            tag.wrapping_sub(first) as u32 <= last.wrapping_sub(first) as u32
        };
        labels.find(has_tag).map(|label| self.table(part, label + 2))
    }

    /// A variant that `new` was given stays active.
    fn keep_to_tags(
        &self,
        pointer: State,
        record: i32,
        part: i32,
        variant: Option<i32>,
        name: i32,
    ) -> Checked {
        let Some(variable) = self.checker.heap.variable(pointer).filter(|variable| variable.tags != 0) else {
            return Ok(());
        };
        let (nesting, given) = (self.table(part, part::NESTING), |cell| self.table(variable.tags, cell));
        let is_given = variable.start == record
            && given(tags::DEPTH) == self.table(part, part::DEPTH)
            && nesting < given(tags::COUNT);
        if is_given && variant != Some(given(tags::COUNT + 1 + nesting)) {
            let fault = "selects another variant than `new` was given";
            return self.named(name).fault(fault, Why::New.cause(variable.made));
        }
        Ok(())
    }

    /// Gives the place since which the variant is known to be active.
    fn activate(&mut self, record: i32, part: i32, variant: Option<i32>, name: i32) -> Checked<Place> {
        let [start, end] = [part::START, part::END].map(|cell| record.wrapping_add(self.table(part, cell)));
        let level =
            self.table(part, part::NESTING) - self.table(part, part::DEPTH) * (MAX_NESTING as i32 + 1);
        let place = self.place;
        match self.checker.variants.active.get(&(start, level)).filter(|active| active.part == part) {
            _ if start == end => return Ok(place),
            Some(active) if active.variant == variant => return Ok(active.since),
            Some(&Active { since, .. }) => {
                let (fields, levels) =
                    (Run::cells(start, end.wrapping_sub(start)), self.table(part, part::DEPTH));
                self.not_held(fields, levels, name, "changes the variant", "a field of it")?;
                self.checker.shadow.fill(
                    start,
                    end.wrapping_sub(start),
                    State::Unset(Why::VariantChanged, place),
                );
                self.checker.variants.forget_from((start, level), end);
                self.checker.variants.switch = Some((start..end, since));
            }
            None => {}
        }
        self.checker.variants.active.insert((start, level), Active { part, variant, since: place });
        Ok(place)
    }
}
