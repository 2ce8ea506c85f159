//! Which routines and variables of the user's units the program can reach. The others are left out.

use std::collections::{HashMap, HashSet};

use super::Checker;
use super::units::PROGRAM;
use crate::pascal::typed::{Author, Callee, Declaration, Export, MAIN, Uses, VariableId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Item {
    /// The program, all of which is kept.
    Program,
    Callee(Callee),
    Variable(VariableId),
}

#[derive(Default)]
pub struct Links {
    mentions: HashMap<Item, Vec<Item>>,
    /// What is declared at the outermost level of a unit.
    optional: HashSet<Item>,
    uses: HashMap<Item, Uses>,
}

fn item_of(declaration: &Declaration) -> Option<Item> {
    match *declaration {
        // Only an `optional` variable is exported without being mentioned.
        Declaration::Variable(variable, _) | Declaration::Export(_, Export::Variable(_, variable)) => {
            Some(Item::Variable(variable))
        }
        Declaration::Heading(routine) | Declaration::Body(routine) => {
            Some(Item::Callee(Callee::Routine(routine)))
        }
        Declaration::RunTimeArrays(..) | Declaration::Export(..) => None,
    }
}

impl Checker<'_> {
    /// Adds to the declarations of the current block. The outermost ones that are not the user's belong to none.
    pub(super) fn note(&mut self, declaration: Declaration) {
        if self.current() == MAIN && self.author() != Author::User {
            return;
        } else if self.current() == MAIN && self.units.at != PROGRAM {
            self.links.optional.extend(item_of(&declaration));
        }
        self.routine().block.declarations.push(declaration);
    }

    /// The outermost routine around here, if that is in a unit.
    fn mentioner(&self) -> Option<Item> {
        let frame = self.frames.get(1).filter(|frame| self.units.at != PROGRAM && frame.routine != MAIN)?;
        Some(Item::Callee(Callee::Routine(frame.routine)))
    }

    fn add_mention(&mut self, from: Item, to: Item) {
        if self.author() == Author::User && !self.links.optional.is_empty() {
            self.links.mentions.entry(from).or_default().push(to);
        }
    }

    /// What the code at hand does, which counts if that code is kept.
    pub(super) fn uses(&mut self) -> &mut Uses {
        let user = self.mentioner().unwrap_or(Item::Program);
        self.links.uses.entry(user).or_default()
    }

    pub(super) fn mention_variable(&mut self, variable: VariableId) {
        self.add_mention(self.mentioner().unwrap_or(Item::Program), Item::Variable(variable));
    }

    pub(super) fn mention_callee(&mut self, callee: Callee) {
        self.add_mention(self.mentioner().unwrap_or(Item::Program), Item::Callee(callee));
    }

    /// A routine in a unit's own table is needed only if a value of its type, which is `through`, is called.
    pub(super) fn mention_address(&mut self, routine: Callee, through: Callee) {
        let outside = if self.units.at == PROGRAM { Item::Program } else { Item::Callee(through) };
        self.add_mention(self.mentioner().unwrap_or(outside), Item::Callee(routine));
    }

    pub(super) fn drop_unused(&mut self) {
        let (mut unused, mut work) = (std::mem::take(&mut self.links.optional), vec![Item::Program]);
        while let Some(item) = work.pop() {
            unused.remove(&item);
            self.tree.uses.add(self.links.uses.remove(&item).unwrap_or_default());
            work.extend(self.links.mentions.remove(&item).into_iter().flatten());
        }
        let is_used = |item| !unused.contains(&item);
        self.tree.routines[MAIN.0].block.declarations.retain(|it| item_of(it).is_none_or(is_used));
        for ty in &mut self.tree.routine_types {
            ty.members.retain(|&(_, callee)| is_used(Item::Callee(callee)));
        }
    }
}
