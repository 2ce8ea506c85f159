//! The F-chain: sections 5 to 7. It is the dynamic chain, except that a procedure called through a
//! parameter is linked to the area that first passed it.

use std::collections::HashMap;

use pmachine_compiler::block::syntax::Name;

use super::prepass::BlockName;
use super::stack::{Area, Stack};
use super::{Entry, Model};

/// Section 5.1: a name, made unique by the depth of its block, is in the first area of the F-chain that has it.
#[derive(Default)]
pub struct Search;

impl Model for Search {
    fn find(&self, stack: &Stack, name: &Name) -> usize {
        let depth = stack.prepass.home(name).depth;
        let mut at_that_depth = stack.chain(stack.top()).filter(|&area| stack.scope(area).depth == depth);
        at_that_depth.find_map(|area| stack.local(area, name)).expect("it is on the chain")
    }

    fn carry(&self, stack: &Stack, _: usize) -> Vec<usize> {
        vec![stack.top()]
    }

    fn open(&mut self, stack: &mut Stack, entry: Entry<'_>) {
        match entry {
            Entry::Procedure(_, Some(&[first_passer])) => stack.link_to(first_passer),
            // F is Ω: the area before it comes next, and that takes no step to say.
            _ => stack.newest().link = stack.top() - 1,
        }
    }
}

/// Section 6.1: the display has an area for each block name, and is made anew whenever BL changes.
#[derive(Default)]
pub struct Display(HashMap<BlockName, usize>);

impl Display {
    /// `upd-disp1`: each block on the F-chain gets its first area there.
    fn retrace(&mut self, stack: &Stack) {
        let chain: Vec<usize> = stack.chain(stack.top()).collect();
        self.0.extend(chain.into_iter().rev().map(|area| (stack.areas[area].block, area)));
    }

    /// `rev-disp`.
    fn renew(&mut self, stack: &Stack) {
        self.0.clear();
        self.retrace(stack);
    }
}

impl Model for Display {
    fn find(&self, stack: &Stack, name: &Name) -> usize {
        stack.declared(self.0[&stack.prepass.reference(name).block], name)
    }

    fn carry(&self, stack: &Stack, declared_in: usize) -> Vec<usize> {
        Search.carry(stack, declared_in)
    }

    fn open(&mut self, stack: &mut Stack, entry: Entry<'_>) {
        Search.open(stack, entry);
        self.renew(stack);
    }

    fn close(&mut self, stack: &Stack, _: Area) {
        self.renew(stack);
    }
}

/// Section 7 and Appendix II: only a call through a parameter, its return and a jump retrace the chain.
#[derive(Default)]
pub struct OptimisedDisplay(Display);

impl Model for OptimisedDisplay {
    fn find(&self, stack: &Stack, name: &Name) -> usize {
        self.0.find(stack, name)
    }

    fn carry(&self, stack: &Stack, declared_in: usize) -> Vec<usize> {
        Search.carry(stack, declared_in)
    }

    fn open(&mut self, stack: &mut Stack, entry: Entry<'_>) {
        Search.open(stack, entry);
        if stack.newest().via_parameter {
            return self.0.retrace(stack);
        }
        let (Display(elements), block) = (&mut self.0, stack.newest().block);
        let before = elements.insert(block, stack.top());
        stack.step(1);
        if stack.prepass.is_recursive(block) {
            stack.step(1);
            stack.newest().saved.extend(before);
        }
    }

    fn close(&mut self, stack: &Stack, closed: Area) {
        if closed.via_parameter {
            self.0.retrace(stack);
        } else if stack.prepass.is_recursive(closed.block) {
            let Display(elements) = &mut self.0;
            stack.step(1);
            elements.extend(closed.saved.first().map(|&area| (closed.block, area)));
        }
    }

    fn jump(&mut self, stack: &mut Stack, target: usize) {
        stack.cut_back(target);
        self.0.retrace(stack);
    }
}
