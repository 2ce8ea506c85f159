//! Rotates a tree of combinators into an almost linear dag: `rot`, of Table 8.
//!
//! A continuation is rotated before what leads to it. So each node is rotated once, and both
//! branches of a `test` lead to the same nodes.

use super::combinators::{Id, Node, Tree};

/// `rot[D tree return]`.
pub fn rotate<'a>(tree: &Tree<'a>) -> Tree<'a> {
    let mut rotation = Rotation { tree, dag: Tree::default() };
    let end = rotation.dag.add(Node::Return);
    let root = rotation.sequence(tree.root, end);
    Tree { root, ..rotation.dag }
}

struct Rotation<'t, 'a> {
    tree: &'t Tree<'a>,
    dag: Tree<'a>,
}

impl Rotation<'_, '_> {
    /// `rot α`.
    fn rot(&mut self, alpha: Id) -> Id {
        let mut firsts = vec![];
        let mut last = alpha;
        while let Node::D(first, rest) | Node::P(first, rest) = self.tree[last] {
            firsts.push(first);
            last = rest;
        }
        let last = match self.tree[last] {
            Node::B(body, environment) => Node::B(self.rot(body), self.rot(environment)),
            Node::Wloop(turn) => Node::Wloop(self.rot(turn)),
            Node::Wtest(body) => Node::Wtest(self.rot(body)),
            Node::Block(n, body) => Node::Block(n, self.rot(body)),
            Node::Function(n, body) => Node::Function(n, self.rot(body)),
            Node::ExtFun(function, value) => Node::ExtFun(function, self.rot(value)),
            instruction => instruction,
        };
        let last = self.dag.add(last);
        firsts.into_iter().rev().fold(last, |rest, first| self.sequence(first, rest))
    }

    /// `rot[D α γ]`, given `rot γ`. It is `rot[P α γ]` too: a `P` that has gone through every `pass` is a `D`.
    fn sequence(&mut self, alpha: Id, mut gamma: Id) -> Id {
        enum Task {
            Prefix(Id),
            WrapInPass(usize),
        }
        let mut tasks = vec![Task::Prefix(alpha)];
        while let Some(task) = tasks.pop() {
            let alpha = match task {
                Task::Prefix(alpha) => alpha,
                Task::WrapInPass(n) => {
                    gamma = self.dag.add(Node::Pass(n, gamma));
                    continue;
                }
            };
            match self.tree[alpha] {
                // Properties 1, 2 and 3.
                Node::D(first, second) | Node::P(first, second) => {
                    tasks.extend([Task::Prefix(first), Task::Prefix(second)]);
                }
                // Property 4.
                Node::T(rest) => tasks.push(Task::Prefix(rest)),
                // Property 5.
                Node::Return => {}
                // Property 6.
                Node::Pass(n, rest) => tasks.extend([Task::WrapInPass(n), Task::Prefix(rest)]),
                // Property 7.
                Node::Test(yes, no) => {
                    let test = Node::Test(self.sequence(yes, gamma), self.sequence(no, gamma));
                    gamma = self.dag.add(test);
                }
                _ => {
                    let first = self.rot(alpha);
                    gamma = self.dag.add(Node::D(first, gamma));
                }
            }
        }
        gamma
    }
}
