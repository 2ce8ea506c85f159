//! `--dump`: the registers and the live cells of a machine, in the addresses and instruction numbers of its author.

use std::collections::HashSet;
use std::ops::Range;

use pmachine_compiler::Listing;
use pmachine_core::Registers;

use crate::Script;

type Machine<'a> = pmachine_core::Machine<'a, Vec<i32>>;

const LINKS: [&str; 5] =
    ["result; a frame begins", "static link", "dynamic link", "saved EP", "return address"];

/// From this length on, a run of equal cells has one row.
const LONG_RUN: i32 = 32;

/// A region shows no more rows than these, from its lowest cell up.
const MAX_ROWS: usize = 10_000;

/// The state of a machine that runs `script`, as lines of text. PC is the instruction at which it stopped or
/// trapped, or else the next.
///
/// Optimised code keeps no SP or EP, so then only the cells of the main program's frame and of the heap are shown.
pub fn dump(script: &Script, machine: &Machine<'_>) -> String {
    let (listing, store) = (script.listing(), machine.store());
    let Registers { sp, mp, ep, np, .. } = listing.registers(machine.registers(), store);
    let cells = listing.cells(store) as i32;
    let (head, end) = match instruction_number(&listing, machine) {
        Some(pc) => {
            (format!("PC = {pc}  SP = {sp}  MP = {mp}  EP = {ep}  NP = {np}\n"), sp.saturating_add(1))
        }
        None => {
            // Haifa's registers are cells, which the optimiser keeps.
            let end =
                if cells as usize == store.len() { script.program().layout().globals as i32 } else { sp + 1 };
            (
                format!(
                    "MP = {mp}  NP = {np}  (optimised code has no PC, SP or EP of the book's; give -O0)\n"
                ),
                end,
            )
        }
    };
    let regions = Regions { listing: &listing, store, frames: listing.frames(store, mp).collect() };
    head + &regions.text("stack", 0..end.min(cells)) + &regions.text("heap", np.max(0)..cells)
}

fn instruction_number(listing: &Listing<'_>, machine: &Machine<'_>) -> Option<usize> {
    let pc = machine.registers().pc;
    // A machine that has stopped has its PC just past the `stp`.
    let stop = (!machine.is_busy() && machine.trap().is_none()).then(|| pc.saturating_sub(1));
    let number = stop.into_iter().chain(machine.backtrace()).find_map(|offset| listing.number(offset));
    listing.is_stack_form().then(|| number.unwrap_or(0))
}

struct Regions<'a> {
    listing: &'a Listing<'a>,
    store: &'a [i32],
    frames: HashSet<i32>,
}

impl Regions<'_> {
    fn text(&self, name: &str, Range { mut start, end }: Range<i32>) -> String {
        let mut rows = vec![if start < end { format!("{name}:") } else { format!("{name}: empty") }];
        let cell = |address| self.listing.cell(self.store, address);
        while let Some(value) = cell(start).filter(|_| start < end) {
            if rows.len() > MAX_ROWS {
                rows.push(format!("  … {} more cells", end - start));
                break;
            }
            let is_same = |&address: &i32| cell(address) == Some(value) && self.link(address).is_none();
            let run = Some((start..end).take_while(is_same).count() as i32).filter(|&run| run >= LONG_RUN);
            let addresses = run.map_or(start.to_string(), |run| format!("{start}..{}", start + run - 1));
            let row = format!("{addresses:>9}  {value:<11}  {}", self.link(start).unwrap_or_default());
            rows.push(row.trim_end().into());
            start += run.unwrap_or(1);
        }
        rows.join("\n") + "\n"
    }

    /// What a cell is for, if it is one of the first five of a call's frame.
    fn link(&self, address: i32) -> Option<&'static str> {
        (0..).zip(LINKS).find(|(offset, _)| self.frames.contains(&(address - offset))).map(|(_, name)| name)
    }
}
