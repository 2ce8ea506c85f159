//! The user's names, each with the way to its value from its routine's frame.

use pmachine_assembler::pcode::Label;
use pmachine_assembler::pcode::symbols::{self, Base, Step};

use super::Generator;
use crate::pascal::low::{self, Home, MAIN, Name, Place, RoutineId};

impl Generator<'_> {
    pub(super) fn mark(&mut self, mark: usize) {
        let label = self.code.named_label(if mark.is_multiple_of(2) { "from" } else { "up_to" });
        self.code.place(label);
        self.marks[mark] = Some(label);
    }

    pub(super) fn symbols(&mut self) {
        let mut scopes = vec![Vec::new(); self.tree.routines.len()];
        self.tree.names.iter().for_each(|name| scopes[name.owner.0].extend(self.symbol(name)));
        for (routine, names) in scopes.into_iter().enumerate().filter(|(_, names)| !names.is_empty()) {
            if routine == MAIN.0 || self.entries[routine].is_some() {
                self.code.symbols.scopes.push((self.entries[routine], names));
            }
        }
        if !self.code.symbols.scopes.is_empty() {
            self.code.symbols.types.clone_from(&self.tree.described);
        }
    }

    /// There is none for what has no code or constants.
    fn symbol(
        &self,
        Name { name, owner, ty, role, line, from, home }: &Name,
    ) -> Option<symbols::Name<Label>> {
        let (base, steps) = match home {
            Home::Place(place) => self.way(place, *owner)?,
            Home::Table(table) => (Base::Data(self.tables[table.0]?), Vec::new()),
            Home::Cells(cells) => (Base::Literal(cells.clone()), Vec::new()),
        };
        let range = match from {
            Some(mark) => Some((self.marks[*mark]?, self.marks[mark + 1]?)),
            None => None,
        };
        Some(symbols::Name { name: name.clone(), ty: *ty, role: *role, line: *line, range, base, steps })
    }

    fn way(&self, place: &Place, from: RoutineId) -> Option<(Base<Label>, Vec<Step>)> {
        let level = |routine: RoutineId| self.tree.routines[routine.0].level;
        let (base, mut steps) = match &place.base {
            low::Base::Variable(variable, cell) => {
                let links = level(from) - level(self.tree.variables[variable.0].owner);
                (Base::Frame(links, self.offsets[variable.0].saturating_add(*cell)), Vec::new())
            }
            low::Base::At(address) if let low::ExprKind::Table(table) = address.kind => {
                (Base::Data(self.tables[table.0]?), Vec::new())
            }
            low::Base::At(address) => {
                let (base, steps) = self.way(address.as_place()?, from)?;
                let is_byte = place.in_bytes && !place.steps.iter().any(|it| matches!(it, low::Step::Bytes));
                (base, [steps, vec![if is_byte { Step::FollowToByte } else { Step::Follow }]].concat())
            }
            low::Base::Described { .. } => return None,
        };
        for step in &place.steps {
            steps.push(match step {
                low::Step::Field(distance) => Step::Add(*distance),
                low::Step::Bytes => Step::Bytes,
                low::Step::Index(..) => return None,
            });
        }
        Some((base, steps))
    }
}
