//! STORE as the page draws it: a row for each cell that matters, folds for the rest, and a brace for each frame.

mod cell;
mod change;
mod choice;
mod heap;
mod layout;
mod names;

use std::ops::Range;

use pmachine_assembler::diagnostic::printable;

use pmachine_core::Registers;
use serde::Serialize;

use self::cell::Cell;
pub use self::change::Before;
use self::layout::{Frame, Layout, Stack};
use self::names::Names;
use crate::author::Memory;
use crate::loaded::Loaded;
use crate::run::State;
use crate::session::Session;

/// What a picture is made from.
struct Scene<'s> {
    loaded: &'s Loaded<'s>,
    state: &'s State<'s>,
    memory: Memory<'s>,
    layout: &'s Layout,
    names: Names<'s>,
    before: Option<&'s Before>,
    /// The frames of the run-time library that are folded.
    library: Range<i32>,
}

impl Scene<'_> {
    fn fold(&self, cells: Range<i32>) -> Row {
        let stack = self.layout.stack_at(cells.start);
        let below =
            |address| stack.map_or(0, |it| it.frames.partition_point(|frame| frame.cells.start < address));
        let Registers { sp, ep, .. } = self.memory.registers;
        let hides = match stack {
            Some(stack) if stack.frame_at(cells.end - 1).is_none() => Hidden::Record,
            Some(_) if self.library.contains(&cells.start) => Hidden::Library,
            None if sp < cells.start && cells.end <= ep => Hidden::Reserved,
            None if !self.layout.heap.contains(&cells.start) => Hidden::Free,
            _ => Hidden::Live,
        };
        Row::Fold { frames: below(cells.end) - below(cells.start), hides, start: cells.start, end: cells.end }
    }

    /// PC counts instructions. After the end it stays at the `stp`, as in the command's `--dump`.
    fn registers(&self) -> [Register; 5] {
        let now = self.memory.registers;
        let old = self.before.map_or(now, |before| before.registers);
        let offset = self.loaded.offset().unwrap_or(now.pc.saturating_sub(1));
        let pc = self.loaded.author.listing.number(offset).unwrap_or(0) as i32;
        [
            ("PC", pc, pc),
            ("SP", now.sp, old.sp),
            ("MP", now.mp, old.mp),
            ("EP", now.ep, old.ep),
            ("NP", now.np, old.np),
        ]
        .map(|(name, value, old)| Register { name, value, is_changed: value != old })
    }

    fn brace(&self, stack: &Stack, frame: &Frame) -> Brace {
        let (program, debug) = (&self.loaded.program, &self.loaded.debug);
        let is_first = stack.frames[0].cells == frame.cells;
        let task = stack.task.and_then(|task| program.tasks().nth(task));
        let (title, start) = match task {
            Some(task) if is_first => (format!("task {}", task.name), stack.cells.start),
            None if is_first => ("main program".into(), stack.cells.start),
            _ => (frame.offset.and_then(|at| debug.procedure(at)).unwrap_or("?").into(), frame.cells.start),
        };
        let place =
            frame.offset.map(|offset| debug.line(offset).map_or("library".into(), |it| format!("line {it}")));
        let is_current = frame.cells.start == self.memory.registers.mp && self.state.offset().is_some();
        Brace { title: printable(&title), place, start, end: frame.cells.end, is_current }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Hidden {
    Free,
    /// Between SP and EP.
    Reserved,
    /// A task's registers.
    Record,
    Library,
    Live,
}

#[derive(Serialize)]
#[serde(tag = "is", rename_all = "camelCase", rename_all_fields = "camelCase")]
enum Row {
    Cell(Cell),
    /// Cells that are not drawn, and how many frames begin among them.
    Fold {
        start: i32,
        end: i32,
        frames: usize,
        hides: Hidden,
    },
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Brace {
    title: String,
    place: Option<String>,
    start: i32,
    end: i32,
    is_current: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Register {
    name: &'static str,
    value: i32,
    is_changed: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Picture {
    cells: i32,
    /// The address above the highest stack.
    stack_end: i32,
    registers: Vec<Register>,
    /// From address 0 up.
    rows: Vec<Row>,
    braces: Vec<Brace>,
}

impl Picture {
    pub fn of(session: &Session<'_>, before: Option<&Before>) -> Self {
        let Session { loaded, opened, .. } = session;
        let state = loaded.run.now();
        let layout = &Layout::of(loaded);
        let memory = loaded.memory();
        let top = memory.registers.sp + 1;
        let caller = session.library_call().and_then(|(_, mp)| layout.stack_at(mp)?.frame_at(mp));
        let library = caller.map_or(top, |frame| frame.cells.end)..top;
        let scene =
            Scene { memory, library, loaded, state, layout, names: Names::new(loaded, layout), before };
        let (mut rows, mut braces, mut next) = (Vec::new(), Vec::new(), 0);
        for address in choice::shown(&scene, opened) {
            rows.extend((next < address).then(|| scene.fold(next..address)));
            rows.push(Row::Cell(Cell::at(&scene, address)));
            if let Some(stack) = layout.stack_at(address) {
                let frame = stack.frame_at(address).filter(|frame| frame.cells.start == address);
                braces.extend(frame.map(|frame| scene.brace(stack, frame)));
            }
            if let Some(block) = scene.names.heap.get(&address) {
                let (title, place) = (printable(&block.path), Some("on the heap".into()));
                braces.push(Brace { title, place, start: address, end: block.end, is_current: false });
            }
            next = address + 1;
        }
        if let Range { start, end } = layout.heap
            && start < end
            && scene.names.heap.is_empty()
        {
            braces.push(Brace { title: "heap".into(), place: None, start, end, is_current: false });
        }
        let stack_end = layout.stacks.last().map_or(0, |stack| stack.cells.end);
        Self { cells: layout.heap.end, stack_end, registers: scene.registers().into(), rows, braces }
    }
}
