//! The defining interpreter: section 1.2. Entering a block or a procedure copies its text with unique
//! names, so that one directory serves for all.

use std::collections::HashMap;
use std::rc::Rc;

use pmachine_compiler::block::syntax::{Block, Expression, Name, RESULT, Statement};

use super::Model;
use super::prepass::declarations;
use super::stack::{Denotation, Stack};

#[derive(Default)]
pub struct CopyRule {
    /// DN: the cell of each unique name.
    directory: HashMap<String, usize>,
}

impl Model for CopyRule {
    fn find(&self, stack: &Stack, name: &Name) -> usize {
        stack.step(1);
        self.directory[&name.text]
    }

    /// `mod-b` and `mod-p`: a local name becomes a unique one, and a formal parameter its argument.
    fn rewrite(&mut self, stack: &Stack, mut text: Rc<Block>) -> Rc<Block> {
        let area = &stack.areas[stack.top()];
        let mut changes = HashMap::new();
        for (cell, local) in stack.cells.iter().enumerate().skip(area.base) {
            let cell = if let Denotation::Parameter(passed) = &local.denotation { passed.cell } else { cell };
            let unique = format!("{}#{}", stack.cells[cell].name, stack.cells[cell].area);
            self.directory.insert(unique.clone(), cell);
            changes.insert(&*local.name, unique);
        }
        let copy = Copy { changes, stack };
        if area.is_procedure {
            copy.inner_block(&mut text)
        } else {
            copy.block(&mut text)
        }
        text
    }
}

struct Copy<'a> {
    changes: HashMap<&'a str, String>,
    stack: &'a Stack,
}

impl Copy<'_> {
    /// `is-red`: the changes for a text that introduces these names anew.
    fn without<'n>(&self, names: impl Iterator<Item = &'n str>) -> Self {
        let mut changes = self.changes.clone();
        names.for_each(|name| _ = changes.remove(name));
        Self { changes, stack: self.stack }
    }

    fn inner_block(&self, block: &mut Rc<Block>) {
        self.without(declarations(block).map(|name| &*name.text)).block(block);
    }

    fn block(&self, block: &mut Rc<Block>) {
        if self.changes.is_empty() {
            return;
        }
        let block = Rc::make_mut(block);
        if let Some(function) = &mut block.function {
            let parameters = function.parameters.iter().map(|(name, _)| &*name.text);
            self.without(parameters.chain([RESULT])).inner_block(&mut function.body);
        }
        block.statements.iter_mut().for_each(|statement| self.statement(statement));
    }

    fn statement(&self, statement: &mut Statement) {
        let (name, expressions, statements) = match statement {
            Statement::Block(block) => return self.inner_block(block),
            Statement::Skip | Statement::Label(_) => return,
            Statement::Assign(name, value) => (Some(name), std::slice::from_mut(value), vec![]),
            Statement::If(condition, yes, no) => (None, &mut condition.operands[..], vec![yes, no]),
            Statement::While(condition, body) => (None, &mut condition.operands[..], vec![body]),
            Statement::Read(name) | Statement::Goto(name) => (Some(name), &mut [][..], vec![]),
            Statement::Print(value, _) => (None, std::slice::from_mut(value), vec![]),
        };
        self.parts(name, expressions);
        statements.into_iter().for_each(|statement| self.statement(statement));
    }

    fn parts(&self, name: Option<&mut Name>, expressions: &mut [Expression]) {
        if let Some(name) = name {
            self.stack.step(1);
            if let Some(unique) = self.changes.get(&*name.text) {
                name.text.clone_from(unique);
            }
        }
        for expression in expressions {
            match expression {
                Expression::Name(name) => self.parts(Some(name), &mut []),
                Expression::Constant(..) => {}
                Expression::Operation(operation) => self.parts(None, &mut operation.operands),
                Expression::Call(name, arguments) => self.parts(Some(name), arguments),
            }
        }
    }
}
