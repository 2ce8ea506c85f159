//! The answers to the probes of a Pascal program, and the references that it holds.

use std::collections::BTreeSet;

use pmachine_compiler::probe::Probe;

use super::finding::{Checked, Subject};
use super::instructions::Instruction;
use super::shadow::{Place, Run, State, Why};

/// A `var` parameter or a `with`.
#[derive(Clone)]
struct Hold {
    address: i32,
    /// How many structured types lie one within another in what it refers to.
    levels: i32,
    /// Its frame, and how deep it lies among the `with`s there.
    owner: (i32, i32),
    name: i32,
    place: Place,
}

#[derive(Clone, Default)]
pub struct Holds {
    /// Oldest first.
    all: Vec<Hold>,
    /// The address of each, with its index.
    by_address: BTreeSet<(i32, usize)>,
}

impl Holds {
    fn add(&mut self, hold: Hold) {
        self.by_address.insert((hold.address, self.all.len()));
        self.all.push(hold);
    }

    /// Ends those of higher frames, and those of this one that lie deeper.
    #[inline]
    pub fn release(&mut self, mp: i32, depth: i32) {
        while let Some(hold) = self.all.pop_if(|hold| hold.owner > (mp, depth)) {
            self.by_address.remove(&(hold.address, self.all.len()));
        }
    }

    /// One that refers into these cells, to something of fewer `levels` if it begins with them.
    fn within(&self, Run { address, count, .. }: Run, levels: i32) -> Option<&Hold> {
        let found = self.by_address.range((address, 0)..(address.saturating_add(count.max(0)), 0));
        found.map(|&(_, index)| &self.all[index]).find(|hold| hold.address > address || hold.levels < levels)
    }
}

impl Instruction<'_, '_> {
    /// `first` is where its first argument lies, which stays as its result.
    pub fn probe(&mut self, probe: Probe, in_bytes: bool, first: i32) -> Checked {
        let argument = |position: i32| self.value(first.wrapping_add(position));
        let (address, second, third) = (argument(0), argument(1), argument(2));
        let (pointer, name) = (self.checker.shadow.get(first), self.value(self.sp));
        let run = Run { address, count: second, in_bytes };
        match probe {
            Probe::Declare => self.unset(run, Why::Declared),
            Probe::EndLoop => self.unset(Run { count: 1, ..run }, Why::LoopEnded),
            Probe::Empty => self.unset(run, Why::FileAtEnd),
            Probe::Use => self.reach(pointer, name).and_then(|()| self.used(run, name))?,
            Probe::Reach => self.reach(pointer, name)?,
            Probe::Return => self.filled(run, name, "returns without a result")?,
            Probe::Put => self.filled(run, name, "has nothing in its buffer to write")?,
            Probe::New => {
                self.unset(run, Why::New);
                let pointer = self.checker.heap.make(address, second, third, self.place);
                self.checker.shadow.set(first, pointer);
            }
            Probe::Dispose => {
                self.dispose(pointer, second, name)?;
                // The library's lists of free cells are no pointers to the variable.
                self.checker.shadow.set(first, State::Set);
            }
            Probe::Whole => self.reach(pointer, name).and_then(|()| self.whole(pointer, name))?,
            Probe::Variant => {
                self.reach(pointer, name).and_then(|()| self.field(pointer, address, second, third, name))?
            }
            Probe::Tag => self.tag(pointer, address, second, name)?,
            Probe::Hold => {
                let address = run.in_cells().address;
                self.checker.holds.add(Hold {
                    address,
                    levels: third,
                    owner: (self.mp, second),
                    name,
                    place: self.place,
                })
            }
            Probe::Release => self.checker.holds.release(self.mp, address),
            Probe::Move => {
                self.not_held(run.in_cells(), i32::MAX, name, "changes its position", "its buffer")?
            }
        }
        Ok(())
    }

    fn text(&self, name: i32) -> String {
        let bytes = (1..=self.constant(name)).map(|index| self.constant(name.wrapping_add(index)) as u8);
        String::from_utf8_lossy(&bytes.take(256).collect::<Vec<_>>()).into()
    }

    pub fn named(&self, name: i32) -> Subject {
        Subject::Name(self.text(name))
    }

    fn unset(&mut self, run: Run, why: Why) {
        self.checker.shadow.fill_run(run, State::Unset(why, self.place));
        if !run.in_bytes {
            self.checker.variants.forget(run.address, run.count);
        }
    }

    /// `address` is the state of the cell that holds the variable's address.
    #[inline]
    fn reach(&self, address: State, name: i32) -> Checked {
        match self.checker.heap.disposal(address) {
            Some(place) => self.named(name).fault("is used after `dispose`", Some(("disposed of", place))),
            None => Ok(()),
        }
    }

    #[inline]
    fn used(&self, run: Run, name: i32) -> Checked {
        for (cell, state) in self.checker.shadow.run(run) {
            if let State::Unset(why, place) = state {
                return self.used_unset(run, name, cell, why, place);
            }
            self.reach(state, name)?;
        }
        Ok(())
    }

    #[cold]
    fn used_unset(&self, run: Run, name: i32, cell: i32, why: Why, place: Place) -> Checked {
        let is_partly_set = self.checker.shadow.run(run).any(|(_, s)| !matches!(s, State::Unset(..)));
        let fault = match (why, &self.checker.variants.switch) {
            (Why::VariantChanged, Some((area, before))) if area.contains(&cell) => {
                return self.inactive(name, "another became active", *before);
            }
            (Why::LoopEnded | Why::FileAtEnd, _) => "has no value",
            _ if is_partly_set => "has an element that was never set",
            _ => "was never set",
        };
        self.named(name).fault(fault, why.cause(place))
    }

    /// Some of the cells must have a value: a record that is partly set will do.
    fn filled(&self, run: Run, name: i32, fault: &str) -> Checked {
        let is_unset = |(_, state)| matches!(state, State::Unset(..));
        // A cell that has any byte with a value will do too.
        let is_blank = |(cell, _)| run.in_bytes || matches!(self.checker.shadow.get(cell), State::Unset(..));
        match self.checker.shadow.run(run).next() {
            Some((_, State::Unset(why, place)))
                if self.checker.shadow.run(run).all(|it| is_unset(it) && is_blank(it)) =>
            {
                self.named(name).fault(fault, why.cause(place))
            }
            _ => Ok(()),
        }
    }

    pub fn not_held(&self, cells: Run, levels: i32, name: i32, change: &str, what: &str) -> Checked {
        let Some(hold) = self.checker.holds.within(cells, levels) else { return Ok(()) };
        let (holder, cause) = match hold.owner {
            (_, 0) => ("the `var` parameter ", "declared"),
            _ => ("`with` on ", "opened"),
        };
        let fault = format!("{change} while {holder}`{}` refers to {what}", self.text(hold.name));
        self.named(name).fault(fault, Some((cause, hold.place)))
    }

    fn dispose(&mut self, pointer: State, tags: i32, name: i32) -> Checked {
        self.reach(pointer, name)?;
        let Some(variable) = self.checker.heap.variable(pointer) else { return Ok(()) };
        // Equal tables share their cells. The BSI suite lets tags be given only to `dispose`, which does no harm.
        if variable.tags != 0 && variable.tags != tags {
            let fault = "is disposed of with other tags than `new` was given";
            return self.named(name).fault(fault, Why::New.cause(variable.made));
        }
        self.not_held(
            Run::cells(variable.start, variable.cells),
            i32::MAX,
            name,
            "is disposed of",
            "its variable",
        )?;
        self.checker.variants.forget(variable.start, variable.cells);
        self.checker.heap.dispose(pointer, self.place, &mut self.checker.shadow);
        Ok(())
    }

    fn whole(&self, pointer: State, name: i32) -> Checked {
        match self.checker.heap.variable(pointer).filter(|variable| variable.tags != 0) {
            Some(variable) => {
                let fault = "is used as a whole, though `new` was given tags";
                self.named(name).fault(fault, Why::New.cause(variable.made))
            }
            None => Ok(()),
        }
    }
}
