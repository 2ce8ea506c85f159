//! Distributes the symbol table to the instructions: `distr`, of section 5, by Tables 10 and 14.

use pmachine_assembler::diagnostic::Diagnostic;

use super::combinators::{Id, Node as Combinator, Tree, Use};
use super::distributed::{
    Action, Code, Frame, FrameId, Function, FunctionId, Instruction, Label, LabelId, Node, NodeId,
};
use super::symbols::{Symbol, Symbols};
use super::syntax::{self, Mode, Name, RESULT};

/// `distr[B dag table0]`.
pub fn distribute(dag: &Tree<'_>) -> Result<Code, Vec<Diagnostic>> {
    let mut distribution = Distribution {
        dag,
        code: Code::default(),
        symbols: Symbols::default(),
        level: 0,
        function: None,
        seen: vec![false; dag.nodes.len()],
        done: vec![NodeId::default(); dag.nodes.len()],
    };
    let start = distribution.sequence(dag.root, None);
    let errors = distribution.symbols.into_errors();
    if errors.is_empty() { Ok(Code { start, ..distribution.code }) } else { Err(errors) }
}

struct Distribution<'t, 'a> {
    dag: &'t Tree<'a>,
    code: Code,
    symbols: Symbols<'a>,
    /// The length of the display.
    level: usize,
    function: Option<FunctionId>,
    seen: Vec<bool>,
    /// What each node of the dag has become.
    done: Vec<NodeId>,
}

impl<'a> Distribution<'_, 'a> {
    fn add(&mut self, node: Node) -> NodeId {
        self.code.nodes.push(node);
        NodeId(self.code.nodes.len() - 1)
    }

    /// The nodes that follow one another from `start`, and so have one environment, last first.
    fn spine(&mut self, start: Id) -> Vec<Id> {
        let (mut spine, mut work) = (vec![], vec![start]);
        while let Some(id) = work.pop() {
            if !std::mem::replace(&mut self.seen[id.0], true) {
                spine.push(id);
                match self.dag[id] {
                    Combinator::D(_, next) | Combinator::Pass(_, next) => work.push(next),
                    Combinator::Test(yes, no) => work.extend([yes, no]),
                    _ => {}
                }
            }
        }
        spine.sort_unstable();
        spine
    }

    /// `B(start, τ)`. With an `exit`, that takes the place of the final `return`.
    fn sequence(&mut self, start: Id, exit: Option<NodeId>) -> NodeId {
        for id in self.spine(start) {
            self.done[id.0] = match self.dag[id] {
                Combinator::D(first, next) => self.prefix(first, self.done[next.0]),
                Combinator::Return => exit.unwrap_or_else(|| self.add(Node::Return)),
                Combinator::Test(yes, no) => self.add(Node::Test(self.done[yes.0], self.done[no.0])),
                Combinator::Wtest(body) => {
                    let body = self.sequence(body, None);
                    self.add(Node::Wtest(body))
                }
                Combinator::Pass(left, next) => {
                    let arity = self.code.arity(self.function.expect("only a function passes parameters"));
                    self.add(Node::Pass(arity + 1 - left, self.done[next.0]))
                }
                Combinator::ReleaseBlock(n) => self.add(Node::ReleaseBlock(n)),
                Combinator::ReleaseFun(n) => self.add(Node::ReleaseFun(n)),
                _ => unreachable!("rotation leaves nothing else in a sequence"),
            };
        }
        self.done[start.0]
    }

    /// `S(B(first, τ), next)`.
    fn prefix(&mut self, first: Id, next: NodeId) -> NodeId {
        match self.dag[first] {
            Combinator::Act(action, line) => self.add(Node::S(Instruction::Act(action, line), next)),
            Combinator::Lookup(name, wanted) => self.lookup(name, wanted, next),
            Combinator::Label(name) => match self.symbols.lookup(name, Use::Label) {
                Some(Symbol::Label(label)) => self.add(Node::S(Instruction::Label(label), next)),
                _ => unreachable!("the parser gives each label to its block"),
            },
            Combinator::Wloop(turn) => {
                let turn = self.sequence(turn, None);
                self.add(Node::Wloop { turn, next })
            }
            Combinator::B(body, environment) => match (self.dag[body], self.dag[environment]) {
                (Combinator::Block(_, body), Combinator::ExtBlock(block)) => self.block(block, body, next),
                (_, Combinator::ExtFun(function, value)) => {
                    // Declaring a function takes no instruction, so its block joins the sequence around it.
                    let scope = self.symbols.enter();
                    self.function(function, value);
                    let body = self.sequence(body, Some(next));
                    self.symbols.leave(scope);
                    body
                }
                _ => unreachable!("Table 7 has no other `B` among statements"),
            },
            _ => unreachable!("rotation leaves nothing else on the left of a `D`"),
        }
    }

    fn lookup(&mut self, name: &'a Name, wanted: Use, mut next: NodeId) -> NodeId {
        let instruction = match self.symbols.lookup(name, wanted) {
            Some(Symbol::Location(frame, offset, mode)) => {
                if let Some(Mode::Var | Mode::Fun | Mode::Label) = mode {
                    next = self.add(Node::S(Instruction::Act(Action::Fetch, name.line), next));
                }
                Instruction::Selec(frame, offset)
            }
            Some(Symbol::Function(function)) => Instruction::MkFun(function),
            Some(Symbol::Label(label)) => Instruction::MkLabel(label),
            None => return next,
        };
        self.add(Node::S(instruction, next))
    }

    /// `new-frame`, and a `table` for each location: its name, where that is declared, and its mode.
    fn new_frame(
        &mut self,
        line: u32,
        locations: impl Iterator<Item = (&'a str, &'a Name, Option<Mode>)>,
    ) -> FrameId {
        let id = FrameId(self.code.frames.len());
        self.level += 1;
        let mut frame =
            Frame { line, level: self.level, function: self.function, locations: vec![], has_labels: false };
        for (offset, (text, at, mode)) in locations.enumerate() {
            self.symbols.declare(text, at, Symbol::Location(id, offset, mode));
            frame.locations.push((text.into(), mode));
        }
        self.code.frames.push(frame);
        id
    }

    fn block(&mut self, block: &'a syntax::Block, body: Id, next: NodeId) -> NodeId {
        let scope = self.symbols.enter();
        let frame = self.new_frame(block.line, block.variables.iter().map(|name| (&*name.text, name, None)));
        for name in &block.labels {
            self.symbols.declare(&name.text, name, Symbol::Label(LabelId(self.code.labels.len())));
            self.code.labels.push(Label { name: name.text.clone(), frame });
            self.code.frames[frame.0].has_labels = true;
        }
        let body = self.sequence(body, None);
        self.symbols.leave(scope);
        self.level -= 1;
        self.add(Node::Block { frame, body, next })
    }

    /// `fun-table`. The function is declared first, since its own body sees it.
    fn function(&mut self, function: &'a syntax::Function, value: Id) {
        let Combinator::B(code, _) = self.dag[value] else {
            unreachable!("a function is bound to its parameters")
        };
        let Combinator::Function(_, body) = self.dag[code] else {
            unreachable!("`ext-fun` holds a function")
        };
        let (id, name) = (FunctionId(self.code.functions.len()), &function.name);
        self.symbols.declare(&name.text, name, Symbol::Function(id));

        let (scope, parent) = (self.symbols.enter(), self.function.replace(id));
        let parameters = function.parameters.iter().map(|(name, mode)| (&*name.text, name, Some(*mode)));
        let frame = self.new_frame(name.line, [(RESULT, name, None)].into_iter().chain(parameters));
        self.code.functions.push(Function { name: name.clone(), parent, frame, body: NodeId::default() });
        self.code.functions[id.0].body = self.sequence(body, None);
        self.symbols.leave(scope);
        (self.level, self.function) = (self.level - 1, parent);
    }
}
