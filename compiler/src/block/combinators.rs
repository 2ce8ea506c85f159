//! The tree of combinators, and the equations of Table 7 that make it.

use std::ops::Index;

use super::distributed::Action;
use super::syntax::{Block, Expression, Function, Mode, Name, Operation, Statement};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id(pub usize);

/// What the place of an identifier asks of it: Table 4's L, F and A, and the operand of `goto`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Variable,
    Function,
    Argument,
    Label,
}

/// As in the paper's figures, the indices that the leaves imply are left out.
#[derive(Clone, Copy, Debug)]
pub enum Node<'a> {
    /// The first, with the second as its continuation.
    D(Id, Id),
    /// The same, where the first has parameters yet to pass.
    P(Id, Id),
    /// The first, in the environment that the second makes.
    B(Id, Id),
    /// Keeps an argument while the next ones are evaluated.
    T(Id),
    Return,
    Test(Id, Id),
    Wloop(Id),
    Wtest(Id),
    Block(usize, Id),
    Function(usize, Id),
    /// Takes up the first of the n parameters that are yet to pass.
    Pass(usize, Id),
    ReleaseBlock(usize),
    ReleaseFun(usize),
    /// `ext`, of a block's variables and labels.
    ExtBlock(&'a Block),
    /// `ext`, of `result` and the parameters.
    ExtParameters(&'a Function),
    ExtFun(&'a Function, Id),
    Lookup(&'a Name, Use),
    Label(&'a Name),
    /// With its line.
    Act(Action, u32),
}

/// A node comes after all that it refers to.
#[derive(Default)]
pub struct Tree<'a> {
    pub nodes: Vec<Node<'a>>,
    pub root: Id,
}

impl<'a> Index<Id> for Tree<'a> {
    type Output = Node<'a>;

    fn index(&self, id: Id) -> &Node<'a> {
        &self.nodes[id.0]
    }
}

/// `Bl[p]`.
pub fn translate(program: &Block) -> Tree<'_> {
    let mut tree = Tree::default();
    tree.root = tree.block(program);
    tree
}

impl<'a> Tree<'a> {
    pub fn add(&mut self, node: Node<'a>) -> Id {
        self.nodes.push(node);
        Id(self.nodes.len() - 1)
    }

    /// `D(first, last)`.
    fn then(&mut self, first: Id, last: Node<'a>) -> Id {
        let last = self.add(last);
        self.add(Node::D(first, last))
    }

    /// `D(first, rest)`.
    fn before(&mut self, first: Node<'a>, rest: Id) -> Id {
        let first = self.add(first);
        self.add(Node::D(first, rest))
    }

    /// `B(body, environment)`.
    fn within(&mut self, body: Node<'a>, environment: Node<'a>) -> Id {
        let node = Node::B(self.add(body), self.add(environment));
        self.add(node)
    }

    /// `Bl`. A block with labels has a place in the display even without variables: a jump names it.
    fn block(&mut self, block: &'a Block) -> Id {
        let mut body = self.statements(&block.statements);
        if let Some(function) = &block.function {
            let value = self.function(function);
            let environment = self.add(Node::ExtFun(function, value));
            body = self.add(Node::B(body, environment));
        }
        if block.variables.is_empty() && block.labels.is_empty() {
            return body;
        }
        let n = block.variables.len();
        let body = self.then(body, Node::ReleaseBlock(n));
        self.within(Node::Block(n, body), Node::ExtBlock(block))
    }

    /// The `f` of a function declaration, with `Ml`.
    fn function(&mut self, function: &'a Function) -> Id {
        let mut body = self.block(&function.body);
        for (later, (_, mode)) in function.parameters.iter().rev().enumerate() {
            let pass = self.add(Node::Act(Action::Pass(*mode), function.name.line));
            let rest =
                self.add(if *mode == Mode::Result { Node::P(body, pass) } else { Node::D(pass, body) });
            body = self.add(Node::Pass(later + 1, rest));
        }
        let n = function.parameters.len();
        let fetch = self.add(Node::Act(Action::Fetch, function.name.line));
        let exit = self.then(fetch, Node::ReleaseFun(n + 1));
        let body = self.add(Node::P(body, exit));
        self.within(Node::Function(n, body), Node::ExtParameters(function))
    }

    /// `Sl`.
    fn statements(&mut self, statements: &'a [Statement]) -> Id {
        let end = self.add(Node::Return);
        statements.iter().rev().fold(end, |rest, statement| {
            let first = self.statement(statement);
            self.add(Node::D(first, rest))
        })
    }

    /// `S`.
    fn statement(&mut self, statement: &'a Statement) -> Id {
        match statement {
            Statement::Skip => self.add(Node::Return),
            Statement::Assign(name, value) => {
                let value = self.expression(value);
                self.assignment(name, value)
            }
            Statement::If(condition, yes, no) => {
                let (condition, yes, no) =
                    (self.operation(condition), self.statement(yes), self.statement(no));
                self.then(condition, Node::Test(yes, no))
            }
            Statement::While(condition, body) => {
                let (condition, body) = (self.operation(condition), self.statement(body));
                let body = self.then(body, Node::Return);
                let turn = self.then(condition, Node::Wtest(body));
                self.add(Node::Wloop(turn))
            }
            Statement::Read(name) => {
                let value = self.add(Node::Act(Action::Read, name.line));
                self.assignment(name, value)
            }
            Statement::Print(value, line) => {
                let value = self.expression(value);
                self.then(value, Node::Act(Action::Print, *line))
            }
            Statement::Block(block) => self.block(block),
            Statement::Label(name) => self.add(Node::Label(name)),
            Statement::Goto(name) => {
                let label = self.add(Node::Lookup(name, Use::Label));
                self.then(label, Node::Act(Action::Goto, name.line))
            }
        }
    }

    fn assignment(&mut self, name: &'a Name, value: Id) -> Id {
        let rest = self.then(value, Node::Act(Action::Store, name.line));
        self.before(Node::Lookup(name, Use::Variable), rest)
    }

    /// `R`.
    fn expression(&mut self, expression: &'a Expression) -> Id {
        match expression {
            Expression::Name(name) => {
                let location = self.add(Node::Lookup(name, Use::Variable));
                self.then(location, Node::Act(Action::Fetch, name.line))
            }
            Expression::Constant(value, line) => self.add(Node::Act(Action::Const(*value), *line)),
            Expression::Operation(operation) => self.operation(operation),
            Expression::Call(name, arguments) => {
                let (n, arguments) = (arguments.len(), self.arguments(arguments));
                let call = self.then(arguments, Node::Act(Action::Apply(n), name.line));
                let checked = self.before(Node::Act(Action::Check(n), name.line), call);
                self.before(Node::Lookup(name, Use::Function), checked)
            }
        }
    }

    /// `R` of an operator, and `B` of a predicate.
    fn operation(&mut self, operation: &'a Operation) -> Id {
        let operator = self.add(Node::Act(Action::Operate(operation.operator), operation.line));
        operation.operands.iter().rev().fold(operator, |rest, operand| {
            let operand = self.expression(operand);
            self.add(Node::D(operand, rest))
        })
    }

    /// `Al`, with `A`.
    fn arguments(&mut self, arguments: &'a [Expression]) -> Id {
        let end = self.add(Node::Return);
        arguments.iter().rev().fold(end, |rest, argument| {
            let first = match argument {
                Expression::Name(name) => self.add(Node::Lookup(name, Use::Argument)),
                _ => self.expression(argument),
            };
            self.then(first, Node::T(rest))
        })
    }
}
