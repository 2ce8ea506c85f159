//! The models of Henhapl and Jones, *The block concept and some possible implementations, with proofs
//! of equivalence*.
//!
//! One interpreter keeps the dynamic areas and their denotations. A [`Model`] is a way of finding a
//! name in them.

mod copy_rule;
mod f_chain;
mod interpreter;
mod prepass;
mod procedure_chain;
mod stack;
mod static_chain;

use std::rc::Rc;

pub use interpreter::run;
use pmachine_compiler::block::syntax::{Block, Name};
use stack::{Area, Stack};

/// How the newest area came to be.
#[derive(Clone, Copy)]
pub enum Entry<'a> {
    Block,
    /// With the area that declares it and, if it is called through a parameter, what that carried.
    Procedure(usize, Option<&'a [usize]>),
}

pub trait Model {
    /// The cell that a name refers to in the newest area. It may be that of a parameter.
    fn find(&self, stack: &Stack, name: &Name) -> usize;

    /// An area has been pushed.
    fn open(&mut self, _stack: &mut Stack, _entry: Entry<'_>) {}

    /// The text that the new area runs.
    fn rewrite(&mut self, _stack: &Stack, text: Rc<Block>) -> Rc<Block> {
        text
    }

    /// An area has been popped.
    fn close(&mut self, _stack: &Stack, _closed: Area) {}

    /// Leaves all areas after `target`. The paper's ABN takes each through its epilogue.
    fn jump(&mut self, stack: &mut Stack, target: usize) {
        while stack.top() > target {
            let closed = stack.pop();
            self.close(stack, closed);
        }
    }

    /// What a procedure, declared in that area, takes along when it first becomes an argument.
    fn carry(&self, _stack: &Stack, _declared_in: usize) -> Vec<usize> {
        vec![]
    }
}

pub type NewModel = fn() -> Box<dyn Model>;

fn new<M: Model + Default + 'static>() -> Box<dyn Model> {
    Box::<M>::default()
}

/// The definition of the language.
pub const COPY_RULE: NewModel = new::<copy_rule::CopyRule>;

pub const STATIC_SEARCH: NewModel = new::<static_chain::Search>;

pub const MODELS: [(&str, NewModel); 10] = [
    ("copy rule (1)", COPY_RULE),
    ("search of the static chain (2)", STATIC_SEARCH),
    ("its display (3)", new::<static_chain::Display>),
    ("display of procedures alone (4.1)", new::<procedure_chain::Display>),
    ("… set directly by a direct call (4.2, Appendix I)", new::<procedure_chain::DirectDisplay>),
    ("… saved and restored, with no chain (4.3)", new::<procedure_chain::SavedDisplay>),
    ("F-search (5)", new::<f_chain::Search>),
    ("its display (6)", new::<f_chain::Display>),
    ("… optimised (7, Appendix II)", new::<f_chain::OptimisedDisplay>),
    ("static links, counted at compile time (the P-machine)", new::<procedure_chain::CountedLinks>),
];

/// The mistake that section 1 warns of: it takes the last area formed for the declaring block.
pub const MOST_RECENT: NewModel = new::<MostRecent>;

#[derive(Default)]
struct MostRecent;

impl Model for MostRecent {
    fn find(&self, stack: &Stack, name: &Name) -> usize {
        stack.declared(stack.most_recent(stack.prepass.reference(name).block), name)
    }
}
