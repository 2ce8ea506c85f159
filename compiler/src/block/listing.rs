//! Prints the stages in the paper's bracket notation.
//!
//! A node that several others lead to is printed once, as `k1 = …`, and named elsewhere. So the
//! text grows in proportion to the source.

use std::collections::VecDeque;
use std::fmt::{self, Write};

use super::combinators::{Node as Combinator, Tree};
use super::distributed::{Action, Code, FunctionId, Instruction, LabelId, Node, NodeId};
use super::syntax::{Mode, Name, RESULT};

/// A term of at most this length stays on one line.
const SHORT: usize = 56;
const MAX_INDENT: usize = 80;

struct Term {
    head: String,
    parts: Vec<usize>,
    /// Its last part is what comes next, and is not indented.
    continues: bool,
}

fn term(head: impl fmt::Display, parts: &[usize]) -> Term {
    Term { head: head.to_string(), parts: parts.into(), continues: false }
}

fn chain(head: impl fmt::Display, parts: &[usize]) -> Term {
    Term { continues: true, ..term(head, parts) }
}

/// Words in brackets, unless there is only one.
fn leaf(words: impl fmt::Display) -> String {
    let words = words.to_string();
    if words.contains(' ') { format!("[{words}]") } else { words }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Self::Const(value) => return write!(f, "const {value}"),
            Self::Check(n) => return write!(f, "check {n}"),
            Self::Apply(n) => return write!(f, "apply {n}"),
            Self::Operate(operator) => {
                let arity = if operator.operands() == 1 { "un" } else { "bin" };
                let kind = if operator.is_predicate() { "pred" } else { "op" };
                return write!(f, "{arity}{kind} {}", operator.name());
            }
            Self::Fetch => "fetch",
            Self::Store => "store",
            Self::Read => "do-read",
            Self::Print => "do-print",
            Self::Goto => "goto",
            Self::Pass(Mode::Var) => "L-pass",
            Self::Pass(Mode::Value) => "E-pass",
            Self::Pass(Mode::Result) => "I-pass",
            Self::Pass(Mode::Fun) => "F-pass",
            Self::Pass(Mode::Label) => "G-pass",
        })
    }
}

/// The names from last to first, as `ext` takes them.
fn reversed<'a>(names: impl DoubleEndedIterator<Item = &'a Name>) -> String {
    names.rev().flat_map(|name| [" ", &name.text]).collect()
}

pub fn of_tree(tree: &Tree<'_>) -> String {
    let terms = tree.nodes.iter().map(|node| match *node {
        Combinator::D(first, next) => chain("D", &[first.0, next.0]),
        Combinator::P(first, next) => chain("P", &[first.0, next.0]),
        Combinator::T(next) => chain("T", &[next.0]),
        Combinator::Pass(n, next) => chain(format_args!("pass {n}"), &[next.0]),
        Combinator::B(body, environment) => term("B", &[body.0, environment.0]),
        Combinator::Test(yes, no) => term("test", &[yes.0, no.0]),
        Combinator::Wloop(turn) => term("wloop", &[turn.0]),
        Combinator::Wtest(body) => term("wtest", &[body.0]),
        Combinator::Block(n, body) => term(format_args!("block {n}"), &[body.0]),
        Combinator::Function(n, body) => term(format_args!("function {n}"), &[body.0]),
        Combinator::ExtFun(function, value) => {
            term(format_args!("ext-fun {}", function.name.text), &[value.0])
        }
        Combinator::ExtBlock(block) => {
            let labels = block.labels.iter().map(|label| format!(" [label {}]", label.text));
            term(format_args!("ext{}{}", reversed(block.variables.iter()), labels.collect::<String>()), &[])
        }
        Combinator::ExtParameters(function) => term(
            format_args!("ext{} {RESULT}", reversed(function.parameters.iter().map(|(name, _)| name))),
            &[],
        ),
        Combinator::Return => term("return", &[]),
        Combinator::ReleaseBlock(n) => term(format_args!("release-block {n}"), &[]),
        Combinator::ReleaseFun(n) => term(format_args!("release-fun {n}"), &[]),
        Combinator::Lookup(name, _) => term(format_args!("lookup {}", name.text), &[]),
        Combinator::Label(name) => term(format_args!("label {}", name.text), &[]),
        Combinator::Act(action, _) => term(action, &[]),
    });
    print(&terms.collect::<Vec<_>>(), vec![(String::new(), tree.root.0)])
}

pub fn of_code(code: &Code) -> String {
    let function = |id: FunctionId| format!("{}.{}", code[id].name.text, id.0 + 1);
    let label = |id: LabelId| format!("{}.{}", code[id].name, id.0 + 1);
    let instruction = |instruction| match instruction {
        Instruction::Act(action, _) => leaf(action),
        Instruction::Selec(frame, offset) => format!("[selec {} {offset}]", code[frame].level),
        Instruction::MkFun(id) => format!("[mk-fun {} {}]", code[code[id].frame].level - 1, function(id)),
        Instruction::MkLabel(id) => format!("[mk-label {} {}]", code[code[id].frame].level, label(id)),
        Instruction::Label(id) => format!("[label {}]", label(id)),
    };
    // The terms that are no node of their own come after those that are.
    let mut inner_terms = vec![];
    let mut inner = |head: String, body: NodeId| {
        inner_terms.push(term(head, &[body.0]));
        code.nodes.len() + inner_terms.len() - 1
    };
    let node = |node: &Node| match *node {
        Node::S(first, next) => chain(format_args!("S {}", instruction(first)), &[next.0]),
        Node::Block { frame, body, next } => {
            chain("S", &[inner(format!("block {}", code[frame].locations.len()), body), next.0])
        }
        Node::Wloop { turn, next } => chain("S", &[inner("wloop".into(), turn), next.0]),
        Node::Wtest(body) => term("wtest", &[body.0]),
        Node::Test(yes, no) => term("test", &[yes.0, no.0]),
        Node::Pass(offset, next) => chain(format_args!("pass {offset}"), &[next.0]),
        Node::Return => term("return", &[]),
        Node::ReleaseBlock(n) => term(format_args!("release-block {n}"), &[]),
        Node::ReleaseFun(n) => term(format_args!("release-fun {n}"), &[]),
    };
    let mut terms: Vec<Term> = code.nodes.iter().map(node).collect();
    let mut roots = vec![(String::new(), code.start.0)];
    for id in (0..code.functions.len()).map(FunctionId) {
        roots.push((function(id), inner(format!("function {}", code.arity(id)), code[id].body)));
    }
    terms.append(&mut inner_terms);
    print(&terms, roots)
}

/// Each root under its name, followed by the shared terms that it leads to.
fn print(terms: &[Term], roots: Vec<(String, usize)>) -> String {
    let mut uses = vec![0; terms.len()];
    terms.iter().flat_map(|term| &term.parts).for_each(|&part| uses[part] += 1);
    let numbers = vec![0; terms.len()];
    let mut printer =
        Printer { terms, uses, numbers, named: 0, pending: VecDeque::new(), out: String::new() };
    for (name, root) in roots {
        printer.definition(&name, root);
        while let Some(shared) = printer.pending.pop_front() {
            printer.definition(&format!("k{}", printer.numbers[shared]), shared);
        }
    }
    printer.out
}

struct Printer<'a> {
    terms: &'a [Term],
    uses: Vec<u32>,
    /// The number in the name of each shared term, or 0 before it is first met.
    numbers: Vec<usize>,
    named: usize,
    pending: VecDeque<usize>,
    out: String,
}

enum Task {
    /// A part of a term: on a new line if `breaks`, and with its own parts indented from `indent`.
    Part {
        id: usize,
        indent: usize,
        breaks: bool,
    },
    Close,
}

impl Printer<'_> {
    fn is_shared(&self, id: usize) -> bool {
        self.uses[id] > 1 && !self.terms[id].parts.is_empty()
    }

    /// What is left of `room` once a term is written on one line.
    fn room_after(&self, id: usize, room: usize) -> Option<usize> {
        let term = &self.terms[id];
        let room = room.checked_sub(term.head.len() + "[] ".len())?;
        term.parts.iter().try_fold(room, |room, &part| match self.is_shared(part) {
            true => room.checked_sub(" k1".len()),
            false => self.room_after(part, room),
        })
    }

    fn definition(&mut self, name: &str, root: usize) {
        if !name.is_empty() {
            self.out.extend(["\n", name, " =\n"]);
        }
        let mut tasks = vec![];
        self.open(root, 0, &mut tasks);
        while let Some(task) = tasks.pop() {
            let Task::Part { id, indent, breaks } = task else {
                self.out.push(']');
                continue;
            };
            self.out.push(if breaks { '\n' } else { ' ' });
            self.out.extend(std::iter::repeat_n(' ', if breaks { indent.min(MAX_INDENT) } else { 0 }));
            if self.is_shared(id) { self.refer_to(id) } else { self.open(id, indent, &mut tasks) }
        }
        self.out.push('\n');
    }

    fn refer_to(&mut self, id: usize) {
        if self.numbers[id] == 0 {
            self.named += 1;
            self.numbers[id] = self.named;
            self.pending.push_back(id);
        }
        write!(self.out, "k{}", self.numbers[id]).expect("a string takes any text");
    }

    /// Writes the head of a term, and leaves the rest of it as tasks.
    fn open(&mut self, id: usize, indent: usize, tasks: &mut Vec<Task>) {
        let term = &self.terms[id];
        if term.parts.is_empty() {
            return self.out.push_str(&leaf(&term.head));
        }
        self.out.extend(["[", &term.head]);
        let is_long = self.room_after(id, SHORT).is_none();
        tasks.push(Task::Close);
        for (at, &id) in term.parts.iter().enumerate().rev() {
            tasks.push(if term.continues && at + 1 == term.parts.len() {
                Task::Part { id, indent, breaks: is_long }
            } else if at == 0 && term.head.len() == 1 {
                // A combinator's first part stands beside its letter.
                Task::Part { id, indent: indent + "[D ".len(), breaks: false }
            } else {
                Task::Part { id, indent: indent + if term.head.len() == 1 { 3 } else { 2 }, breaks: is_long }
            });
        }
    }
}
