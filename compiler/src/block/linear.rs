//! Lays the distributed dag out as the linear code of section 8, with jumps for its loops and joins.

use super::distributed::{Code, FrameId, FunctionId, Instruction, Node, NodeId};

/// A place in the linear code. Each belongs to a node of the dag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Point {
    Before(NodeId),
    /// The θ of a loop.
    LoopStart(NodeId),
    /// Where a loop's `wtest` goes when its condition fails.
    LoopEnd(NodeId),
}

#[derive(Clone, Copy, Debug)]
pub enum Linear {
    /// The paper's `STORE`, `FETCH` and so on: an instruction that has taken in its `S`.
    Do(Instruction),
    Pass(usize),
    Place(Point),
    /// `TEST`: jumps if the condition is false.
    Test(Point),
    Cont(Point),
    Block(FrameId),
    ReleaseBlock,
    ReleaseFun,
}

/// The main program, or a function.
pub struct Routine {
    pub function: Option<FunctionId>,
    pub code: Vec<Linear>,
}

/// The main program, then the functions in the order of the source: each after the one around it.
pub fn linearise(code: &Code) -> Vec<Routine> {
    let nodes = code.nodes.len();
    let mut layout = Layout { code, waiting: vec![0; nodes], jumped_to: vec![false; nodes], out: vec![] };
    for next in code.nodes.iter().flat_map(|node| node.successors()) {
        layout.waiting[next.0] += 1;
    }
    let mut functions: Vec<_> = (0..code.functions.len()).map(FunctionId).collect();
    functions.sort_by_key(|&function| code[function].name.span.start);
    let routine = |function: Option<FunctionId>| {
        layout.sequence(function.map_or(code.start, |function| code[function].body));
        Routine { function, code: std::mem::take(&mut layout.out) }
    };
    [None].into_iter().chain(functions.into_iter().map(Some)).map(routine).collect()
}

struct Layout<'a> {
    code: &'a Code,
    /// For each node, how many of the edges to it are not laid out yet. It follows the last of them.
    waiting: Vec<u32>,
    jumped_to: Vec<bool>,
    out: Vec<Linear>,
}

impl Layout<'_> {
    /// Lays out a sequence up to its last node, to which all its branches lead, and gives that node.
    fn sequence(&mut self, start: NodeId) -> NodeId {
        let (mut at, mut else_branches) = (start, vec![]);
        loop {
            if self.jumped_to[at.0] {
                self.out.push(Linear::Place(Point::Before(at)));
            }
            let Some(next) = self.node(at, &mut else_branches) else { return at };
            at = if self.is_last_edge(next) {
                next
            } else {
                self.jump(Linear::Cont, next);
                else_branches.pop().expect("the other edge comes from a branch that is yet to be laid out")
            };
        }
    }

    /// Lays out one node, and gives the one that it falls through to.
    fn node(&mut self, at: NodeId, else_branches: &mut Vec<NodeId>) -> Option<NodeId> {
        match self.code[at] {
            Node::S(instruction, _) => self.out.push(Linear::Do(instruction)),
            Node::Pass(offset, _) => self.out.push(Linear::Pass(offset)),
            Node::Test(_, no) => {
                self.jump(Linear::Test, no);
                else_branches.extend(self.is_last_edge(no).then_some(no));
            }
            // `S(block α, β) = BLOCK(back α β)`.
            Node::Block { frame, body, .. } => {
                self.out.push(Linear::Block(frame));
                self.sequence(body);
            }
            // `label θ. D(x, test(D(y, θ), z))`.
            Node::Wloop { turn, .. } => {
                self.out.push(Linear::Place(Point::LoopStart(at)));
                let test = self.sequence(turn);
                let Node::Wtest(body) = self.code[test] else {
                    unreachable!("a loop's condition ends in `wtest`")
                };
                self.out.push(Linear::Test(Point::LoopEnd(at)));
                self.sequence(body);
                self.out.extend([Linear::Cont(Point::LoopStart(at)), Linear::Place(Point::LoopEnd(at))]);
            }
            Node::ReleaseBlock(_) => self.out.push(Linear::ReleaseBlock),
            Node::ReleaseFun(_) => self.out.push(Linear::ReleaseFun),
            Node::Wtest(_) | Node::Return => {}
        }
        self.code[at].successors().next()
    }

    fn is_last_edge(&mut self, to: NodeId) -> bool {
        self.waiting[to.0] -= 1;
        self.waiting[to.0] == 0
    }

    fn jump(&mut self, jump: fn(Point) -> Linear, to: NodeId) {
        self.jumped_to[to.0] = true;
        self.out.push(jump(Point::Before(to)));
    }
}
