//! What the models' prepasses add to the text: depths (axiom 3-1), offsets (4-1), block names
//! (6-1, 6-2), and which blocks can be active twice (Appendix II).

use std::collections::HashMap;

use pmachine_compiler::block::syntax::{Block, Expression, Function, Mode, Name, RESULT, Statement};

/// The unique name of a block or a procedure: where its text lies. 0 is the dummy around the program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct BlockName(usize);

impl BlockName {
    pub fn of<T>(text: &T) -> Self {
        Self(std::ptr::from_ref(text).addr())
    }
}

#[derive(Clone, Copy, Default)]
pub struct Scope {
    /// How many blocks and procedures embrace it, and how many procedures; both count itself.
    pub depth: usize,
    pub procedure_depth: usize,
    outer: BlockName,
    /// Its text mentions itself or a formal procedure, so a call of it can lead to another.
    may_call_itself: bool,
    /// The offset after its last name.
    end: usize,
}

#[derive(Clone, Copy)]
pub struct Reference {
    pub block: BlockName,
    /// Among the names of the declaring procedure, with those of its blocks.
    pub offset: usize,
    /// Whether it hides a name of a block around that one.
    pub shadows: bool,
}

#[derive(Default)]
pub struct Prepass {
    scopes: HashMap<BlockName, Scope>,
    /// By the name's place in the source.
    references: HashMap<u32, Reference>,
}

/// The names that a block introduces, in the order of their cells.
pub fn declarations(block: &Block) -> impl Iterator<Item = &Name> {
    block.variables.iter().chain(block.function.iter().map(|function| &function.name)).chain(&block.labels)
}

impl Prepass {
    pub fn new(program: &Block) -> Self {
        let mut walk = Walk::default();
        walk.prepass.scopes.insert(walk.current, Scope::default());
        walk.block(program);
        walk.prepass
    }

    pub fn scope(&self, block: BlockName) -> &Scope {
        &self.scopes[&block]
    }

    pub fn reference(&self, name: &Name) -> Reference {
        self.references[&name.span.start]
    }

    /// The scope that declares a name.
    pub fn home(&self, name: &Name) -> &Scope {
        self.scope(self.reference(name).block)
    }

    /// `is-rec`.
    pub fn is_recursive(&self, block: BlockName) -> bool {
        let scope = self.scope(block);
        scope.depth > 0 && (scope.may_call_itself || self.is_recursive(scope.outer))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Procedure(BlockName),
    FormalProcedure,
    Other,
}

#[derive(Default)]
struct Walk<'a> {
    prepass: Prepass,
    current: BlockName,
    visible: Vec<(&'a str, Kind, Reference)>,
    procedures: Vec<BlockName>,
}

impl<'a> Walk<'a> {
    fn within(
        &mut self,
        block: BlockName,
        is_procedure: bool,
        names: Vec<(&'a str, Kind)>,
        walk: impl Fn(&mut Self),
    ) {
        let (outer, around, visible) = (self.current, *self.prepass.scope(self.current), self.visible.len());
        let first = if is_procedure { 0 } else { around.end };
        let (depth, procedure_depth) = (around.depth + 1, around.procedure_depth + usize::from(is_procedure));
        let scope = Scope { depth, procedure_depth, outer, may_call_itself: false, end: first + names.len() };
        self.prepass.scopes.insert(block, scope);
        for ((name, kind), offset) in names.into_iter().zip(first..) {
            let shadows = name != RESULT && self.visible.iter().any(|known| known.0 == name);
            self.visible.push((name, kind, Reference { block, offset, shadows }));
        }
        self.current = block;
        walk(self);
        self.current = outer;
        self.visible.truncate(visible);
    }

    fn block(&mut self, block: &'a Block) {
        let kind = |name: &Name| match block.function.as_deref() {
            Some(function) if function.name.text == name.text => Kind::Procedure(BlockName::of(function)),
            _ => Kind::Other,
        };
        let names = declarations(block).map(|name| (&*name.text, kind(name))).collect();
        self.within(BlockName::of(block), false, names, |walk| {
            block.function.iter().for_each(|function| walk.function(function));
            block.statements.iter().for_each(|statement| walk.statement(statement));
        });
    }

    fn function(&mut self, function: &'a Function) {
        let kind = |mode| if mode == Mode::Fun { Kind::FormalProcedure } else { Kind::Other };
        let parameters = function.parameters.iter().map(|(name, mode)| (&*name.text, kind(*mode)));
        let names = [(RESULT, Kind::Other)].into_iter().chain(parameters).collect();
        self.procedures.push(BlockName::of(function));
        self.within(BlockName::of(function), true, names, |walk| walk.block(&function.body));
        self.procedures.pop();
    }

    fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Skip | Statement::Label(_) => {}
            Statement::Assign(name, value) => {
                self.name(name);
                self.expression(value);
            }
            Statement::If(condition, yes, no) => {
                self.expressions(&condition.operands);
                self.statement(yes);
                self.statement(no);
            }
            Statement::While(condition, body) => {
                self.expressions(&condition.operands);
                self.statement(body);
            }
            Statement::Read(name) | Statement::Goto(name) => self.name(name),
            Statement::Print(value, _) => self.expression(value),
            Statement::Block(block) => self.block(block),
        }
    }

    fn expressions(&mut self, expressions: &[Expression]) {
        expressions.iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &Expression) {
        match expression {
            Expression::Name(name) => self.name(name),
            Expression::Constant(..) => {}
            Expression::Operation(operation) => self.expressions(&operation.operands),
            Expression::Call(name, arguments) => {
                self.name(name);
                self.expressions(arguments);
            }
        }
    }

    fn name(&mut self, name: &Name) {
        let &(_, kind, reference) =
            self.visible.iter().rfind(|known| known.0 == name.text).expect("it is declared");
        self.prepass.references.insert(name.span.start, reference);
        for &procedure in &self.procedures {
            if kind == Kind::FormalProcedure || kind == Kind::Procedure(procedure) {
                self.prepass.scopes.entry(procedure).or_default().may_call_itself = true;
            }
        }
    }
}
