//! The line of each instruction, and at which of them a run counts as coming to its line.

use std::collections::{BTreeSet, HashMap, HashSet};

use pmachine_assembler::DebugInfo;
use pmachine_assembler::pcode::symbols::Role;
use pmachine_assembler::variables::Variables;
use pmachine_core::Program;
use pmachine_core::format::section;
use pmachine_core::interface::Exported;
use pmachine_core::isa::{self, FETCH, stack};

/// A line, as the number of its file and its number there.
pub type Line = (usize, u32);

/// What is known of an offset in the code. All the bytes of an instruction have the same.
#[derive(Clone, Copy, Default)]
pub struct Spot {
    /// One more than an index into [`CodeMap::places`], or 0.
    pub place: u32,
    /// Whether the source does not show it: it makes the frame, or looks for the next member of a set.
    pub is_hidden: bool,
    /// Whether it is a return that nothing leads to, as at the `end` after an `exit`.
    pub is_dead_end: bool,
    /// Whether it only finishes a statement that began on an earlier line, as the jump over an `else` does.
    pub is_tail: bool,
    /// Whether the host starts a run here.
    pub is_entry: bool,
}

impl Spot {
    /// Whether a debugger that goes by lines may stop here.
    pub fn is_stop(self) -> bool {
        self.place != 0 && !self.is_hidden && !self.is_tail
    }
}

pub struct CodeMap {
    spots: Vec<Spot>,
    /// The lines that have code, in order.
    pub places: Vec<Line>,
    /// The offset of each instruction.
    pub starts: Vec<u32>,
}

impl CodeMap {
    pub fn new(program: &Program<'_>, info: &DebugInfo, variables: &Variables, is_optimised: bool) -> Self {
        let code = program.section(section::CODE).unwrap_or_default();
        let after = |&at: &usize| Some(at + isa::info(*code.get(at)?).map_or(1, |row| row.size));
        let offsets = std::iter::successors(Some(0), after).take_while(|at| at + FETCH < code.len());
        let starts = Vec::from_iter(offsets.map(|at| at as u32));
        let files: HashMap<_, _> = info.files().zip(0..).collect();
        let lines =
            Vec::from_iter(starts.iter().map(|&at| info.place(at).map(|(file, line)| (files[file], line))));
        let places = Vec::from_iter(BTreeSet::from_iter(lines.iter().flatten().copied()));
        let spot = |line: &Option<Line>| Spot {
            place: line.and_then(|line| places.binary_search(&line).ok()).map_or(0, |at| at as u32 + 1),
            ..Spot::default()
        };
        let mut spots = Vec::from_iter(lines.iter().map(spot));

        let functions = program.exports().filter(|export| matches!(export.item, Exported::Function(_)));
        let entries = functions.filter_map(|export| program.code_offset(export.address));
        for entry in entries.chain(program.tasks().map(|task| task.entry)).chain([0]) {
            starts.binary_search(&entry).into_iter().for_each(|number| spots[number].is_entry = true);
        }
        let mut procedures = HashMap::<_, Vec<usize>>::new();
        for (number, &at) in starts.iter().enumerate().filter(|_| !is_optimised) {
            procedures.entry(info.scope(at)).or_default().push(number);
        }
        for body in procedures.values() {
            let instruction = |number: usize| {
                (
                    starts[number],
                    code[starts[number] as usize..].first_chunk().expect("the code ends in zeros"),
                )
            };
            mark_silent(body, &lines, instruction, &mut spots);
            mark_dead_end(body, &lines, instruction, &mut spots);
        }
        let hidden =
            variables.blocks.iter().flat_map(|block| &block.names).filter(|name| name.role == Role::Hidden);
        let (mut ranges, mut done) = (Vec::from_iter(hidden.filter_map(|name| name.range)), 0);
        ranges.sort_unstable();
        for (from, to) in ranges {
            let [from, to] = [from, to].map(|offset| starts.partition_point(|&start| start < offset));
            spots.iter_mut().take(to).skip(from.max(done)).for_each(|spot| spot.is_hidden = true);
            done = done.max(to);
        }
        let ends = starts.iter().skip(1).copied().chain([code.len() as u32]);
        let sizes = starts.iter().zip(ends).map(|(start, end)| (end - start) as usize);
        let spots =
            spots.into_iter().zip(sizes).flat_map(|(spot, size)| std::iter::repeat_n(spot, size)).collect();
        Self { spots, places, starts }
    }

    #[inline]
    pub fn spot(&self, offset: u32) -> Spot {
        self.spots.get(offset as usize).copied().unwrap_or_default()
    }

    /// The size of the code.
    pub fn len(&self) -> usize {
        self.spots.len()
    }

    /// The first place of a file from a line on, as a [`Spot`] numbers it, and its line.
    pub fn place_from(&self, info: &DebugInfo, file: &str, line: u32) -> Option<(u32, u32)> {
        let file = info.files().position(|known| known == file)?;
        let at = self.places.partition_point(|&place| place < (file, line));
        self.places.get(at).filter(|place| place.0 == file).map(|place| (at as u32 + 1, place.1))
    }
}

/// Finds the prologue and the tails among the instructions of one procedure in stack form.
fn mark_silent<'a>(
    body: &[usize],
    lines: &[Option<Line>],
    instruction: impl Fn(usize) -> (u32, &'a [u8; FETCH]),
    spots: &mut [Spot],
) {
    let opcode = |number| instruction(number).1[0];
    let ready = body.iter().position(|&number| opcode(number) == stack::Sep::OPCODE).unwrap_or(0);
    body[..ready].iter().for_each(|&number| spots[number].is_hidden = lines[number] == lines[body[ready]]);

    let jumps_back = |&number: &usize| match instruction(number) {
        (at, bytes @ [stack::Ujp::OPCODE, ..]) => stack::Ujp::operands(bytes).0 <= at,
        (at, bytes @ [stack::Fjp::OPCODE, ..]) => stack::Fjp::operands(bytes).0 <= at,
        _ => false,
    };
    let (mut seen, mut last) = (HashSet::new(), None);
    for run in body.chunk_by(|&one, &other| lines[one] == lines[other]) {
        let line = lines[run[0]];
        let is_back =
            line.zip(last).is_some_and(|(line, last): (Line, Line)| line.0 == last.0 && line.1 < last.1);
        // The test at the foot of a loop is a step of its own.
        let tests =
            run.iter().any(jumps_back) && run.iter().any(|&number| opcode(number) == stack::Fjp::OPCODE);
        if is_back && !tests && seen.contains(&line) {
            run.iter().for_each(|&number| spots[number].is_tail = true);
        } else if run.iter().any(|&number| !spots[number].is_hidden) {
            seen.insert(line);
            last = line;
        }
    }
}

/// Finds the last line of a procedure, if it only returns and no instruction that can run leads to it.
fn mark_dead_end<'a>(
    body: &[usize],
    lines: &[Option<Line>],
    instruction: impl Fn(usize) -> (u32, &'a [u8; FETCH]),
    spots: &mut [Spot],
) {
    let (mut targets, mut goes_on, mut dead) = (HashSet::new(), true, 0);
    for &number in body {
        let (at, bytes) = instruction(number);
        // A table of jumps is entered by its index, and a far label by its address.
        let is_live = goes_on
            || targets.contains(&at)
            || matches!(bytes[0], stack::Ssp::OPCODE)
            || targets.contains(&u32::MAX);
        dead = if is_live { 0 } else { dead + 1 };
        targets.extend(is_live.then(|| match bytes[0] {
            stack::Ujp::OPCODE => stack::Ujp::operands(bytes).0,
            stack::Fjp::OPCODE => stack::Fjp::operands(bytes).0,
            stack::Ixj::OPCODE => u32::MAX,
            _ => at,
        }));
        goes_on = is_live
            && ![stack::Ujp::OPCODE, stack::Retf::OPCODE, stack::Retp::OPCODE, stack::Stp::OPCODE]
                .contains(&bytes[0]);
    }
    let last = body.last().and_then(|&number| lines[number]);
    let ending = body.iter().rev().take(dead).take_while(|&&number| lines[number] == last);
    ending.for_each(|&number| spots[number].is_dead_end = true);
}
