//! The display machine of section 6 and Table 11, with the standard display of section 7. It runs the
//! compiler's distributed code.
//!
//! Where Table 11 leaves out a check that Table 5 makes, the check is made.

use pmachine_compiler::block::distributed::{
    Action, Code, FrameId, FunctionId, Instruction, LabelId, Node, NodeId,
};
use pmachine_compiler::block::syntax::Mode;

use crate::answer::{Answer, Fault, Steps, Tapes, UNINITIALIZED, WRONG_NUMBER, operate};

/// What the machine does next.
#[derive(Clone, Copy)]
pub enum Control {
    Sequence(NodeId),
    /// `[wloop turn]`, without the `S` around it.
    Wloop(NodeId),
    Function(FunctionId),
}

/// An element of the display.
#[derive(Clone, Copy)]
struct Base {
    location: usize,
    /// How many `retpt`s the continuation had in its block, and that block's code. A jump goes back to them.
    continuation: usize,
    body: NodeId,
}

#[derive(Clone)]
enum Value {
    Uninitialized,
    Integer(i32),
    Location(usize),
    Function(FunctionId, Vec<Base>),
    Label(LabelId, Vec<Base>),
    Loop(Control),
}

struct Retpt {
    control: Control,
    display: Vec<Base>,
    registers: Vec<Value>,
    /// The line of the call, if it is one.
    line: u32,
}

struct Machine<'a> {
    code: &'a Code,
    display: Vec<Base>,
    /// The innermost last; `init-cont` when it is empty.
    continuation: Vec<Retpt>,
    registers: Vec<Value>,
    store: Vec<Value>,
    tapes: Tapes,
    steps: Steps,
}

/// What comes next, or the end with its fault, if any.
type Next = Result<Control, Option<Fault>>;

/// Runs the code, and shows each step to `watch` first.
pub fn run(code: &Code, input: &[i32], mut watch: impl FnMut(Control)) -> (Answer, Steps) {
    let (tapes, steps) = (Tapes::new(input), Steps::default());
    let mut machine = Machine {
        code,
        display: vec![],
        continuation: vec![],
        registers: vec![],
        store: vec![],
        tapes,
        steps,
    };
    let mut control = Control::Sequence(code.start);
    loop {
        watch(control);
        match machine.step(control) {
            Ok(next) => control = next,
            Err(fault) => return (machine.tapes.answer(fault), machine.steps),
        }
    }
}

impl Machine<'_> {
    /// `M`.
    fn step(&mut self, control: Control) -> Next {
        let next = match control {
            Control::Wloop(turn) => {
                self.registers.push(Value::Loop(control));
                turn
            }
            Control::Function(function) => {
                let arguments = self.registers.split_off(1);
                self.registers = vec![Value::Location(self.store.len())];
                self.enter(self.code[function].body, [Value::Uninitialized].into_iter().chain(arguments))
            }
            Control::Sequence(at) => match self.code[at] {
                Node::S(instruction, next) => return self.instruction(instruction, next),
                Node::Block { frame, body, next } => {
                    self.steps.calls += self.display.len();
                    self.retpt(Control::Sequence(next), 0);
                    self.enter(body, self.code[frame].locations.iter().map(|_| Value::Uninitialized))
                }
                Node::Wloop { turn, next } => {
                    self.retpt(Control::Sequence(next), 0);
                    return Ok(Control::Wloop(turn));
                }
                Node::Wtest(body) => match (self.integer(), self.pop()) {
                    (1, Value::Loop(theta)) => {
                        self.retpt(theta, 0);
                        body
                    }
                    _ => return self.resume(),
                },
                Node::Test(yes, no) => [no, yes][self.integer() as usize],
                Node::Pass(offset, next) => {
                    let location = self.display[self.display.len() - 1].location + offset;
                    let passed = std::mem::replace(&mut self.store[location], Value::Uninitialized);
                    self.registers.extend([Value::Location(location), passed]);
                    next
                }
                Node::Return => return self.resume(),
                Node::ReleaseBlock(n) | Node::ReleaseFun(n) => {
                    let (value, next) = (self.registers.pop(), self.resume());
                    self.store.truncate(self.store.len() - n);
                    self.registers.extend(value);
                    self.steps.returns += self.display.len();
                    return next;
                }
            },
        };
        Ok(Control::Sequence(next))
    }

    fn instruction(&mut self, instruction: Instruction, next: NodeId) -> Next {
        let level = |frame: FrameId| self.code[frame].level;
        let (value, steps) = match instruction {
            Instruction::Act(action, line) => return self.action(action, line, Control::Sequence(next)),
            Instruction::Label(_) => return Ok(Control::Sequence(next)),
            Instruction::Selec(frame, offset) => {
                (Value::Location(self.display[level(frame) - 1].location + offset), 1)
            }
            Instruction::MkFun(function) => {
                let visible = level(self.code[function].frame) - 1;
                (Value::Function(function, self.display[..visible].into()), visible)
            }
            Instruction::MkLabel(label) => {
                let visible = level(self.code[label].frame);
                (Value::Label(label, self.display[..visible].into()), visible)
            }
        };
        self.registers.push(value);
        self.steps.references += steps;
        Ok(Control::Sequence(next))
    }

    fn action(&mut self, action: Action, line: u32, next: Control) -> Next {
        match action {
            Action::Const(value) => self.registers.push(Value::Integer(value)),
            Action::Fetch => {
                let location = self.location();
                self.registers.push(self.fetch(location, line)?);
            }
            Action::Store => {
                let (value, location) = (self.pop(), self.location());
                self.store[location] = value;
            }
            Action::Read => self.registers.push(Value::Integer(self.tapes.read(line)?)),
            Action::Print => {
                let value = self.integer();
                self.tapes.print(value);
            }
            Action::Operate(operator) => {
                let mut operands: Vec<i32> = (0..operator.operands()).map(|_| self.integer()).collect();
                operands.reverse();
                self.registers.push(Value::Integer(operate(operator, &operands, line)?));
            }
            Action::Check(n) => match self.registers.last() {
                Some(Value::Function(function, _)) if self.code.arity(*function) == n => {}
                _ => return Err(Some(Fault::new(WRONG_NUMBER, line))),
            },
            Action::Apply(n) => {
                let call = self.registers.split_off(self.registers.len() - n - 1);
                let Value::Function(function, display) = call[0].clone() else {
                    panic!("`check` saw a function")
                };
                self.steps.calls += self.display.len() + display.len();
                self.retpt(next, line);
                (self.display, self.registers) = (display, call);
                return Ok(Control::Function(function));
            }
            Action::Pass(mode) => self.pass(mode, line)?,
            Action::Goto => {
                let Value::Label(label, display) = self.pop() else { panic!("only a label is jumped to") };
                return Ok(Control::Sequence(self.goto(label, display)));
            }
        }
        Ok(next)
    }

    fn pass(&mut self, mode: Mode, line: u32) -> Result<(), Fault> {
        let (passed, local) = (self.pop(), self.location());
        let (to, value) = match (mode, passed) {
            (Mode::Result, Value::Location(to)) => (to, self.fetch(local, line)?),
            (Mode::Value, Value::Location(from)) if let Value::Integer(_) = self.store[from] => {
                (local, self.store[from].clone())
            }
            (Mode::Value, passed @ Value::Integer(_))
            | (Mode::Var, passed @ Value::Location(_))
            | (Mode::Fun, passed @ Value::Function(..))
            | (Mode::Label, passed @ Value::Label(..)) => (local, passed),
            _ => return Err(Fault::passing(mode, self.continuation[self.continuation.len() - 1].line)),
        };
        self.store[to] = value;
        Ok(())
    }

    /// Makes the machine what it would be had it come to the label from the start of its block.
    fn goto(&mut self, label: LabelId, display: Vec<Base>) -> NodeId {
        let base = display[display.len() - 1];
        self.steps.jumps += display.len();
        self.continuation.truncate(base.continuation);
        self.store.truncate(base.location + self.code[self.code[label].frame].locations.len());
        (self.display, self.registers) = (display, vec![]);
        let (at, loops) = find_label(self.code, label, base.body).expect("a label is in its block");
        for &(turn, next) in loops.iter().rev() {
            self.retpt(Control::Sequence(next), 0);
            self.retpt(Control::Wloop(turn), 0);
        }
        at
    }

    /// Adds a frame with these contents to the store and the display.
    fn enter(&mut self, body: NodeId, contents: impl Iterator<Item = Value>) -> NodeId {
        self.steps.calls += 1;
        self.display.push(Base { location: self.store.len(), continuation: self.continuation.len(), body });
        self.store.extend(contents);
        body
    }

    fn retpt(&mut self, control: Control, line: u32) {
        let (display, registers) = (self.display.clone(), std::mem::take(&mut self.registers));
        self.continuation.push(Retpt { control, display, registers, line });
    }

    fn resume(&mut self) -> Next {
        let retpt = self.continuation.pop().ok_or(None)?;
        (self.display, self.registers) = (retpt.display, retpt.registers);
        Ok(retpt.control)
    }

    fn fetch(&self, location: usize, line: u32) -> Result<Value, Fault> {
        match &self.store[location] {
            Value::Uninitialized => Err(Fault::new(UNINITIALIZED, line)),
            value => Ok(value.clone()),
        }
    }

    fn pop(&mut self) -> Value {
        self.registers.pop().expect("an instruction has its operands")
    }

    fn integer(&mut self) -> i32 {
        let Value::Integer(integer) = self.pop() else { panic!("the operand is an integer") };
        integer
    }

    fn location(&mut self) -> usize {
        let Value::Location(location) = self.pop() else { panic!("the operand is a location") };
        location
    }
}

/// Where a label is in a sequence, and the `turn` and `next` of the loops around it, innermost first.
fn find_label(code: &Code, label: LabelId, start: NodeId) -> Option<(NodeId, Vec<(NodeId, NodeId)>)> {
    let (mut work, mut seen) = (vec![start], std::collections::HashSet::new());
    while let Some(at) = work.pop() {
        match code[at] {
            Node::S(Instruction::Label(here), _) if here == label => return Some((at, vec![])),
            Node::Wloop { turn, next } if let Some((at, mut loops)) = find_label(code, label, turn) => {
                loops.push((turn, next));
                return Some((at, loops));
            }
            Node::Wtest(body) => work.push(body),
            node => work.extend(node.successors().filter(|&next| seen.insert(next))),
        }
    }
    None
}
