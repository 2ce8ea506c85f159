//! Which cells get a row. The others are folded, so that the picture of a million cells is as small as any.

use std::collections::BTreeSet;
use std::ops::Range;

use pmachine_core::Registers;
use pmachine_core::isa::Type;
use pmachine_core::isa::frame::{MARK, STATIC_LINK};

use super::Scene;
use super::layout::{Frame, Stack};
use crate::run::Kind;

/// Of a deeper stack, so many of the outermost and of the innermost frames are drawn.
const FRAMES: [usize; 2] = [3, 10];

/// So many cells are drawn at each end of a frame, of the heap, and of a variable.
const FRAME_ENDS: i32 = 16;
const HEAP_ENDS: i32 = 24;
const VARIABLE_ENDS: i32 = 5;

/// When stack and heap are as near as this, each cell between them is drawn.
const FEW_FREE: i32 = 8;

const MOST_VARIABLES: usize = 40;
const MOST_CHANGES: usize = 32;

/// A fold takes a row too, so it hides more cells than this.
const LEAST_FOLD: i32 = 2;

/// A picture that has this many rows draws no further frames.
const FULL: usize = 600;

pub fn shown(scene: &Scene<'_>, opened: &[Range<i32>]) -> Vec<i32> {
    let Registers { sp, mp, ep, np, .. } = scene.memory.registers;
    let size = scene.layout.heap.end;
    let mut cells = BTreeSet::from([sp, mp, ep, np, 0, size - 1]);
    cells.extend(scene.state.kinds.strays());
    cells.extend(ends(scene.layout.heap.clone(), HEAP_ENDS));
    if let Some(before) = scene.before {
        let changed = before.overwritten(&scene.memory.cells, scene.layout.live());
        let is_record =
            |cell| scene.layout.stack_at(cell).is_some_and(|stack| stack.frame_at(cell).is_none());
        cells.extend(changed.filter(|&cell| !is_record(cell)).take(MOST_CHANGES));
    }
    let top = scene.layout.stacks.last().map_or(0, |stack| stack.cells.end);
    if np - top <= FEW_FREE {
        cells.extend(top..np);
    }

    let is_running = |stack: &&Stack| stack.cells.contains(&mp);
    let stacks = || scene.layout.stacks.iter();
    for stack in stacks().filter(is_running).chain(stacks().filter(|stack| !is_running(stack))) {
        // A task's record is folded, between the cell below it and its first frame.
        cells.extend([stack.cells.start - 1, stack.cells.end - 1]);
        cells.extend(stack.frames.first().map(|frame| frame.cells.start));
        let (outer, rest) = stack.frames.split_at(FRAMES[0].min(stack.frames.len()));
        let inner = rest.iter().rev().take(FRAMES[1]);
        for frame in inner.chain(outer.iter().rev()).chain(enclosing(scene, stack)) {
            if cells.len() < FULL {
                add_frame(&mut cells, scene, frame);
            }
        }
    }
    cells.retain(|cell| !scene.library.contains(cell));
    // This parts the library's fold from that of the free cells.
    cells.extend((!scene.library.is_empty()).then_some(scene.library.end));
    cells.extend(opened.iter().cloned().flatten());
    let (store, kinds) = (&scene.memory.cells, &scene.state.kinds);
    let addresses = cells
        .range(mp..)
        .take_while(|&&cell| cell <= sp)
        .filter(|&&cell| kinds.of(cell) == Kind::Cell(Type::Address));
    let targets =
        Vec::from_iter(addresses.map(|&cell| store[cell as usize]).filter(|&to| to <= sp || to >= np));
    cells.extend(targets);
    let mut shown: Vec<i32> = Vec::new();
    for cell in cells.into_iter().filter(|cell| (0..size).contains(cell)) {
        let next = shown.last().map_or(cell, |last| last + 1);
        shown.extend(if cell - next <= LEAST_FOLD { next } else { cell }..=cell);
    }
    shown
}

/// The frames that the innermost one's static links lead to.
fn enclosing<'s>(scene: &'s Scene<'_>, stack: &'s Stack) -> impl Iterator<Item = &'s Frame> {
    let outer = |frame: &&Frame| {
        let link = *scene.memory.cells.get(frame.cells.start as usize + STATIC_LINK)?;
        stack.frame_at(link).filter(|_| link < frame.cells.start)
    };
    std::iter::successors(stack.frames.last(), outer).take(FRAMES[1])
}

fn add_frame(cells: &mut BTreeSet<i32>, scene: &Scene<'_>, frame: &Frame) {
    let Range { start, end } = frame.cells;
    let mut unnamed = (start + if frame.has_mark { MARK as i32 } else { 0 }).min(end);
    cells.extend(start..unnamed);
    for variable in scene.names.variables(frame).into_iter().take(MOST_VARIABLES) {
        cells.extend(ends(unnamed..variable.start.min(end), VARIABLE_ENDS));
        cells.extend(ends(variable.start..variable.end.min(end), VARIABLE_ENDS));
        unnamed = unnamed.max(variable.end);
    }
    cells.extend(ends(unnamed..end, FRAME_ENDS));
}

/// So many cells from each end of a range.
fn ends(range: Range<i32>, count: i32) -> impl Iterator<Item = i32> {
    range.clone().take(count as usize).chain(range.rev().take(count as usize))
}
