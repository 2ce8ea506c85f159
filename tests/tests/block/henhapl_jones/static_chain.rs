//! The static chain of all blocks and procedures: sections 2 and 3.

use pmachine_compiler::block::syntax::Name;

use super::stack::{Area, Stack};
use super::{Entry, Model};

/// Section 2.1: a name is in the first area of the static chain that has it.
#[derive(Default)]
pub struct Search;

impl Model for Search {
    fn find(&self, stack: &Stack, name: &Name) -> usize {
        stack.chain(stack.top()).find_map(|area| stack.local(area, name)).expect("it is on the chain")
    }

    /// Sets the EPA: the area of the block around it in the text.
    fn open(&mut self, stack: &mut Stack, entry: Entry<'_>) {
        stack.link_to(match entry {
            Entry::Block => stack.top() - 1,
            Entry::Procedure(declared_in, _) => declared_in,
        });
    }
}

/// Section 3.1: the display has the area for each depth, and is made anew whenever BL changes.
#[derive(Default)]
pub struct Display(Vec<usize>);

/// `upd-disp`: the chain from an area, outermost first.
pub fn trace(stack: &Stack, start: usize) -> Vec<usize> {
    let mut display: Vec<usize> = stack.chain(start).chain([0]).collect();
    display.reverse();
    display
}

impl Model for Display {
    fn find(&self, stack: &Stack, name: &Name) -> usize {
        stack.declared(self.0[stack.prepass.home(name).depth], name)
    }

    fn open(&mut self, stack: &mut Stack, entry: Entry<'_>) {
        Search.open(stack, entry);
        self.0 = trace(stack, stack.top());
    }

    fn close(&mut self, stack: &Stack, _: Area) {
        self.0 = trace(stack, stack.top());
    }
}
