//! The three optimisations of section 4, and the P-machine's way. In all, only procedures are on the
//! static chain, and a block's names have offsets in the area of its procedure.

use pmachine_compiler::block::syntax::Name;

use super::stack::{Area, Stack};
use super::static_chain::trace;
use super::{Entry, Model};

/// The area of a procedure for each depth, starting with the dummy around the program.
struct Elements(Vec<usize>);

impl Default for Elements {
    fn default() -> Self {
        Self(vec![0])
    }
}

impl Elements {
    /// `dd`.
    fn find(&self, stack: &Stack, name: &Name) -> usize {
        cell(stack, self.0[stack.prepass.home(name).procedure_depth], name)
    }

    /// `rev-disp`.
    fn retrace(&mut self, stack: &Stack) {
        self.0 = trace(stack, stack.procedure_of(stack.top()));
    }

    /// Puts the newest area at its depth.
    fn install(&mut self, stack: &Stack) {
        stack.step(1);
        self.0.truncate(stack.scope(stack.top()).procedure_depth);
        self.0.push(stack.top());
    }
}

fn cell(stack: &Stack, procedure: usize, name: &Name) -> usize {
    stack.step(1);
    stack.areas[procedure].base + stack.prepass.reference(name).offset
}

/// Section 4.1: the display is made anew when a procedure is entered or left.
#[derive(Default)]
pub struct Display(Elements);

impl Model for Display {
    fn find(&self, stack: &Stack, name: &Name) -> usize {
        self.0.find(stack, name)
    }

    fn open(&mut self, stack: &mut Stack, entry: Entry<'_>) {
        if let Entry::Procedure(..) = entry {
            CountedLinks.open(stack, entry);
            self.0.retrace(stack);
        }
    }

    fn close(&mut self, stack: &Stack, closed: Area) {
        if closed.is_procedure {
            self.0.retrace(stack);
        }
    }
}

/// Section 4.2 and Appendix I: a direct call changes one element, and a jump retraces once.
#[derive(Default)]
pub struct DirectDisplay(Display);

impl Model for DirectDisplay {
    fn find(&self, stack: &Stack, name: &Name) -> usize {
        self.0.find(stack, name)
    }

    fn open(&mut self, stack: &mut Stack, entry: Entry<'_>) {
        let Entry::Procedure(_, None) = entry else { return self.0.open(stack, entry) };
        let Display(elements) = &mut self.0;
        stack.link_to(elements.0[stack.scope(stack.top()).procedure_depth - 1]);
        elements.install(stack);
    }

    fn close(&mut self, stack: &Stack, closed: Area) {
        self.0.close(stack, closed);
    }

    fn jump(&mut self, stack: &mut Stack, target: usize) {
        let Display(elements) = &mut self.0;
        stack.cut_back(target);
        elements.retrace(stack);
    }
}

/// Section 4.3: there is no chain. A call saves what it overwrites, and a procedure that is passed
/// carries its display.
#[derive(Default)]
pub struct SavedDisplay(Elements);

impl Model for SavedDisplay {
    fn find(&self, stack: &Stack, name: &Name) -> usize {
        self.0.find(stack, name)
    }

    fn carry(&self, stack: &Stack, declared_in: usize) -> Vec<usize> {
        self.0.0[1..=stack.scope(declared_in).procedure_depth].into()
    }

    fn open(&mut self, stack: &mut Stack, entry: Entry<'_>) {
        let Entry::Procedure(_, carried) = entry else { return };
        let (Elements(elements), depth) = (&mut self.0, stack.scope(stack.top()).procedure_depth);
        let saved = elements.split_off(if carried.is_some() { 1 } else { depth });
        elements.extend(carried.unwrap_or_default());
        stack.step(saved.len() + carried.unwrap_or_default().len());
        stack.newest().saved = saved;
        self.0.install(stack);
    }

    fn close(&mut self, stack: &Stack, closed: Area) {
        if closed.is_procedure {
            let (Elements(elements), caller) = (&mut self.0, stack.scope(stack.top()));
            stack.step(closed.saved.len());
            elements.truncate(caller.procedure_depth + 1 - closed.saved.len());
            elements.extend(closed.saved);
        }
    }
}

/// The chain of section 4.1 with no display, as the P-machine has it: the compiler counts the links
/// to follow, and the main program's names have fixed addresses.
#[derive(Default)]
pub struct CountedLinks;

impl Model for CountedLinks {
    fn find(&self, stack: &Stack, name: &Name) -> usize {
        let (here, depth) = (stack.procedure_of(stack.top()), stack.prepass.home(name).procedure_depth);
        if depth == 0 {
            return cell(stack, 0, name);
        }
        let links = stack.scope(here).procedure_depth - depth;
        stack.step(links);
        cell(stack, (0..links).fold(here, |area, _| stack.areas[area].link), name)
    }

    fn open(&mut self, stack: &mut Stack, entry: Entry<'_>) {
        if let Entry::Procedure(declared_in, _) = entry {
            stack.link_to(stack.procedure_of(declared_in));
        }
    }
}
