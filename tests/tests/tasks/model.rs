//! Tasks as the manual describes them, on lists of steps: no stacks in STORE, no fuel, and no short cuts.

use std::fmt::Write;

/// The variables that tasks share. The last is the length of a string.
pub const SHARED: usize = 6;

/// How often the host lets the tasks wait.
pub const WAITS: i32 = 8;

#[derive(Clone, Copy)]
pub enum Step {
    Push(i32),
    Shared(usize),
    SetShared(usize),
    Local(usize),
    SetLocal(usize),
    /// The sum, modulo this.
    Add(i32),
    Less,
    JumpUnless(usize),
    Jump(usize),
    /// Calls a routine with one argument. It leaves one result.
    Call(usize),
    Drop,
    Emit,
    Yield,
    /// If the condition is false, it is tested again from that step.
    Await(usize),
    /// An import that gives its argument, after that many waits modulo 3.
    Slow,
    Halt,
}

struct Frame {
    routine: usize,
    at: usize,
    locals: [i32; 6],
}

#[derive(Default)]
struct Task {
    frames: Vec<Frame>,
    stack: Vec<i32>,
    due: Option<i32>,
    is_waiting: bool,
}

struct Model<'a> {
    routines: &'a [Vec<Step>],
    shared: [i32; SHARED],
    now: i32,
    has_halted: bool,
    text: String,
}

/// What the host sees, if it calls `poke` and advances the clock each time that all tasks wait.
pub fn transcript(routines: &[Vec<Step>], entries: std::ops::Range<usize>) -> String {
    let task = |routine| Task { frames: vec![Frame { routine, at: 0, locals: [0; _] }], ..Task::default() };
    let mut tasks = Vec::from_iter(entries.map(task));
    let mut model = Model { routines, shared: [0; _], now: 0, has_halted: false, text: String::new() };
    while model.now < WAITS {
        while (0..).zip(&mut tasks).filter_map(|(index, task)| model.turn(index, task).then_some(())).count()
            > 0
        {}
        if model.has_halted || tasks.iter().all(|task| task.frames.is_empty()) {
            return model.text + "done";
        }
        model.now += 1;
        model.shared[model.now as usize % 2] = 37 * model.now % 100;
        model.text += "waiting ";
    }
    model.text
}

impl Model<'_> {
    /// Says whether the task got any further.
    fn turn(&mut self, index: usize, task: &mut Task) -> bool {
        let mut has_moved = !task.frames.is_empty() && !self.has_halted && !task.is_waiting;
        while let Some(frame) = task.frames.last_mut().filter(|_| !self.has_halted) {
            let Some(&step) = self.routines[frame.routine].get(frame.at) else {
                task.frames.pop();
                continue;
            };
            frame.at += 1;
            let mut pop = || task.stack.pop().unwrap();
            let pushed = match step {
                Step::Push(value) => Some(value),
                Step::Shared(at) => Some(self.shared[at]),
                Step::Local(at) => Some(frame.locals[at]),
                Step::Add(modulus) => Some((pop() + pop()) % modulus),
                Step::Less => Some((pop() > pop()).into()),
                _ => {
                    match step {
                        Step::SetShared(at) => self.shared[at] = pop(),
                        Step::SetLocal(at) => frame.locals[at] = pop(),
                        Step::JumpUnless(to) => frame.at = if pop() == 0 { to } else { frame.at },
                        Step::Jump(to) => frame.at = to,
                        Step::Call(routine) => {
                            let locals = [pop(), 0, 0, 0, 0, 0];
                            task.frames.push(Frame { routine, at: 0, locals });
                        }
                        Step::Emit => write!(self.text, "{index}:{} ", pop()).unwrap(),
                        Step::Yield => return true,
                        Step::Await(start) => {
                            task.is_waiting = pop() == 0;
                            if task.is_waiting {
                                frame.at = start;
                                return has_moved;
                            }
                            has_moved = true;
                        }
                        Step::Slow => {
                            task.is_waiting =
                                self.now < *task.due.get_or_insert(self.now + task.stack.last().unwrap() % 3);
                            if task.is_waiting {
                                frame.at -= 1;
                                return has_moved;
                            }
                            (task.due, has_moved) = (None, true);
                        }
                        Step::Halt => self.has_halted = true,
                        _ => _ = pop(),
                    }
                    None
                }
            };
            task.stack.extend(pushed);
        }
        has_moved
    }
}
