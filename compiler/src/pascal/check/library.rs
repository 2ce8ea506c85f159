//! The run-time library. A declaration of it is checked when it is first named, so an image holds
//! only what its program uses.

use std::collections::HashMap;
use std::rc::Rc;

use super::build::{boolean, node};
use super::routines::Signature;
use super::scope::{Entity, Scope};
use super::{Checker, Frame, Unit, names};
use crate::pascal::Dialect;
use crate::pascal::syntax::{Block, Declaration, Name};
use crate::pascal::token::Symbol;
use crate::pascal::tree::{Argument, Expr, ExprKind, MAIN, Place, RoutineId, Statement, StatementKind};
use crate::pascal::types::VOID;

pub struct Library<'a> {
    pub unit: Unit<'a>,
    /// Whether it is the library's text that is being checked.
    pub is_current: bool,
    declarations: HashMap<Symbol, &'a Declaration>,
    declared: HashMap<Symbol, Entity>,
    /// Bodies wait for the end of the user's program, because they depend on what it uses.
    pub waiting: Vec<(RoutineId, Name, Rc<Signature>, &'a Block)>,
    /// Whether the program opens any file.
    pub uses_files: bool,
    /// Whether it declares a `text`, which it may write to without opening it.
    pub has_text_variables: bool,
}

impl<'a> Library<'a> {
    pub fn new(unit: Unit<'a>) -> Self {
        let mut declarations = HashMap::new();
        for declaration in &unit.1.program.block.declarations {
            let names = match declaration {
                Declaration::Constant(name, ..) => vec![*name],
                Declaration::Types(definitions) => definitions.iter().map(|(name, _)| *name).collect(),
                Declaration::Variables(names, ..) => names.clone(),
                Declaration::Routine(routine) => vec![routine.heading.name],
                Declaration::Labels(_) | Declaration::Exports(_) => vec![],
            };
            declarations.extend(names.iter().map(|name| (name.symbol, declaration)));
        }
        Self {
            unit,
            is_current: false,
            declarations,
            declared: HashMap::new(),
            waiting: Vec::new(),
            uses_files: false,
            has_text_variables: false,
        }
    }
}

impl Checker<'_> {
    /// Runs `check` as if at the outermost level of the library.
    fn in_library<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let scopes = std::mem::replace(&mut self.scopes, vec![Scope::default()]);
        let frames = std::mem::replace(&mut self.frames, vec![Frame::new(MAIN)]);
        let (pointers, was_current) =
            (self.pointers.take(), std::mem::replace(&mut self.library.is_current, true));
        let result = check(self);
        (self.scopes, self.frames, self.pointers, self.library.is_current) =
            (scopes, frames, pointers, was_current);
        result
    }

    pub(super) fn library_entity(&mut self, symbol: Symbol) -> Option<Entity> {
        if let Some(entity) = self.library.declared.get(&symbol) {
            return Some(entity.clone());
        }
        let Some(&declaration) = self.library.declarations.get(&symbol) else { return self.provided(symbol) };
        let names = self.in_library(|checker| {
            checker.declaration(declaration, &mut HashMap::new());
            std::mem::take(&mut checker.scope().names)
        });
        self.library.declared.extend(names.into_iter().map(|(symbol, (entity, _))| (symbol, entity)));
        self.library.declared.get(&symbol).cloned()
    }

    /// The library's intrinsics, and the constants that tell it about the program.
    fn provided(&self, symbol: Symbol) -> Option<Entity> {
        let fact = match self.symbols.text(symbol) {
            "is_iso" => self.dialect == Dialect::Iso,
            "uses_files" => self.library.uses_files,
            "has_text_variables" => self.library.has_text_variables || self.is_linked("standard_output"),
            "uses_input" => self.is_linked("standard_input"),
            "uses_str" => self.is_linked("open_writer"),
            "uses_val" => self.is_linked("open_reader"),
            name => return names::intrinsic(name).map(Entity::Required),
        };
        Some(Entity::Value(boolean(fact)))
    }

    fn is_linked(&self, name: &str) -> bool {
        self.symbols.find(name).is_some_and(|symbol| self.library.declared.contains_key(&symbol))
    }

    pub(super) fn library_name(&mut self, name: &str) -> Entity {
        let entity = self.symbols.find(name).and_then(|symbol| self.library_entity(symbol));
        entity.unwrap_or_else(|| unreachable!("the library has no `{name}`"))
    }

    pub(super) fn library_variable(&mut self, name: &str) -> Place {
        let Entity::Variable(access) = self.library_name(name) else {
            unreachable!("`{name}` is a variable")
        };
        access.place
    }

    /// A call of a function of the library. The arguments are cells, and are not checked.
    pub(super) fn library_function(&mut self, name: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        let Entity::Routine(callee, signature) = self.library_name(name) else {
            unreachable!("`{name}` is a routine")
        };
        let arguments: Vec<_> = arguments.into_iter().map(Argument::Cell).collect();
        debug_assert_eq!(arguments.len(), signature.parameters.len(), "arguments of `{name}`");
        let ty = signature.result.unwrap_or(VOID);
        node(ExprKind::Call(callee, arguments), ty).known(self.types().range(ty))
    }

    pub(super) fn library_procedure(
        &mut self,
        name: &str,
        arguments: impl IntoIterator<Item = Expr>,
    ) -> Statement {
        StatementKind::Do(self.library_function(name, arguments)).into()
    }

    pub(super) fn link_library(&mut self) {
        let openers =
            [("standard_input", "open_input"), ("standard_output", "open_output"), ("allocate", "open_heap")];
        for (name, opener) in openers {
            if self.is_linked(name) {
                let open = self.library_procedure(opener, []);
                self.tree.routines[MAIN.0].prologue.push(open);
            }
        }
        while let Some((routine, name, signature, block)) = self.library.waiting.pop() {
            self.in_library(|checker| checker.routine_block(routine, name, &signature, block));
        }
    }
}
