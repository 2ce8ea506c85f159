//! Threads and their frames, and the numbers by which the client knows frames and values during one stop.

use pmachine_assembler::diagnostic::printable;
use pmachine_debugger::{Frame, Machine};
use pmachine_desktop::Script;
use serde_json::{Value as Json, json};

use super::adapter::Adapter;
use super::request::{Arguments, Reply};
use super::variables::Container;

/// That of the main program, and of the host's calls. Those of the tasks follow it.
const MAIN_THREAD: usize = 1;

/// No more frames are given at once.
const MAX_FRAMES: usize = 10_000;

/// A frame, with the task whose it is.
#[derive(Clone)]
pub struct Site {
    pub task: Option<usize>,
    pub frame: Frame,
}

/// Numbers things from 1. A number is never used again, so one from an earlier stop is refused.
pub struct Numbered<T> {
    expired: usize,
    items: Vec<T>,
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Self { expired: 0, items: Vec::new() }
    }
}

impl<T: Clone> Numbered<T> {
    pub fn add(&mut self, item: T) -> usize {
        self.items.push(item);
        self.expired + self.items.len()
    }

    /// What the argument `name` stands for.
    pub fn get(&self, arguments: Arguments<'_>, name: &str) -> Reply<T> {
        let number: usize = arguments.required(name)?;
        let item = number.checked_sub(self.expired + 1).and_then(|index| self.items.get(index));
        item.cloned().ok_or_else(|| format!("the `{name}` {number} is unknown, or of an earlier stop"))
    }

    fn expire(&mut self) {
        self.expired += std::mem::take(&mut self.items).len();
    }
}

#[derive(Default)]
pub struct Handles {
    pub frames: Numbered<Site>,
    pub containers: Numbered<(Site, Container)>,
}

impl Handles {
    pub fn expire(&mut self) {
        self.frames.expire();
        self.containers.expire();
    }
}

pub fn thread_of(task: Option<usize>) -> usize {
    task.map_or(MAIN_THREAD, |task| MAIN_THREAD + 1 + task)
}

/// The task of the argument `threadId`.
pub fn task_of(script: &Script, arguments: Arguments<'_>) -> Reply<Option<usize>> {
    let thread: usize = arguments.required("threadId")?;
    let mut all = [None].into_iter().chain((0..script.program().tasks().len()).map(Some));
    all.find(|&task| thread_of(task) == thread).ok_or_else(|| format!("there is no thread {thread}"))
}

pub fn threads(script: &Script, is_alive: impl Fn(usize) -> bool) -> Json {
    let tasks = script.program().tasks().enumerate().filter(|&(index, _)| is_alive(index));
    let named = tasks.map(|(index, task)| (Some(index), format!("task {}", printable(task.name))));
    let all = [(None, "main program".into())].into_iter().chain(named);
    json!({"threads": Vec::from_iter(all.map(|(task, name)| json!({"id": thread_of(task), "name": name})))})
}

impl Adapter {
    pub(super) fn stack_trace(&mut self, machine: &Machine<'_>, arguments: Arguments<'_>) -> Reply {
        let (task, start) =
            (task_of(self.script, arguments)?, arguments.optional("startFrame")?.unwrap_or(0));
        let levels =
            arguments.optional("levels")?.filter(|&levels| levels > 0).unwrap_or(MAX_FRAMES).min(MAX_FRAMES);
        let (mut frames, origin) = (self.debugger.inspect(machine).frames(task), self.breakpoints.origin);
        // Between calls there is no frame, and the globals are still to be seen.
        frames.extend((frames.is_empty() && task.is_none()).then(Frame::of_globals));
        let total = frames.len();
        let shown = frames.into_iter().skip(start).take(levels).map(|frame| {
            let mut shown = json!({"name": printable(&frame.procedure), "line": 0, "column": 0});
            if let Some((file, line)) = &frame.place {
                (shown["source"], shown["line"]) =
                    (self.sources.source(file), origin.client_line(*line).into());
                shown["column"] = origin.column.into();
            }
            if let Some(offset) = self.debugger.instruction_at(frame.offset) {
                shown["instructionPointerReference"] = super::code::address(offset).into();
            }
            shown["id"] = self.handles.frames.add(Site { task, frame }).into();
            shown
        });
        Ok(json!({"stackFrames": Vec::from_iter(shown), "totalFrames": total}))
    }
}
