//! `--trace`: each instruction, with the registers and the stack as it leaves them.

use std::collections::HashSet;

use pmachine_assembler::DebugInfo;
use pmachine_assembler::diagnostic::printable;
use pmachine_compiler::{Cell, Listing};
use pmachine_core::Registers;
use pmachine_core::format::section;
use pmachine_core::isa::stack::Stp;

/// How many cells from the top of the stack are shown.
const SHOWN: i32 = 6;

/// How many different reals are remembered.
const MAX_REALS: usize = 1 << 16;

pub struct Tracer<'a> {
    listing: Listing<'a>,
    code: &'a [u8],
    /// The offset of the author's instruction that has begun and not ended. One may be many of the machine's.
    begun: Option<u32>,
    debug: Option<DebugInfo>,
    started: bool,
    /// The file of the last line that was shown, once one was not in the source itself.
    file: Option<String>,
    task_names: Vec<&'a str>,
    task: Option<usize>,
    /// The task of the last instruction that was shown.
    shown_task: Option<usize>,
    /// Cells have no tags, so a real is known again by its bits, wherever it was moved to.
    reals: HashSet<i32>,
}

impl<'a> Tracer<'a> {
    pub fn new(listing: Listing<'a>) -> Self {
        let program = listing.program();
        Self {
            listing,
            code: program.section(section::CODE).unwrap_or_default(),
            begun: None,
            debug: DebugInfo::of(&program),
            started: false,
            file: None,
            task_names: program.tasks().map(|task| task.name).collect(),
            task: None,
            shown_task: None,
            reals: HashSet::new(),
        }
    }

    /// The rows for the instruction at `offset`, which has just run. There are none until it ends one of the author's.
    pub fn after(&mut self, offset: u32, after: Registers, store: &[i32]) -> String {
        if self.listing.mnemonic(offset).is_some() {
            self.begun = Some(offset);
        }
        let has_ended =
            self.listing.is_between(after.pc) || self.code.get(offset as usize) == Some(&Stp::OPCODE);
        let Some(offset) = self.begun.take_if(|_| has_ended) else { return String::new() };
        let instruction = self.listing.instruction(offset).unwrap_or_default();
        let (after, [sp, ep, cells]) = if self.listing.is_stack_form() {
            let after = self.listing.registers(after, store);
            (
                after,
                [after.sp.to_string(), after.ep.to_string(), self.top_of_stack(&instruction, after, store)],
            )
        } else {
            // Slot form keeps neither SP nor EP, so its slots are shown instead.
            (after, ["-".into(), "-".into(), slot_values(&instruction, after, store)])
        };
        self.rows(offset, &instruction, [&sp, &after.mp.to_string(), &ep, &after.np.to_string(), &cells])
    }

    /// Says whose instruction comes next.
    pub fn turn_to(&mut self, task: Option<usize>) {
        self.task = task;
    }

    /// The same, with what came of it in place of the registers.
    pub fn noted(&mut self, offset: u32, note: &str) -> String {
        let offset = self.begun.take().unwrap_or(offset);
        self.rows(offset, &self.listing.instruction(offset).unwrap_or_default(), ["", "", "", "", note])
    }

    fn rows(&mut self, offset: u32, instruction: &str, state: [&str; 5]) -> String {
        let mut text = String::new();
        if !std::mem::replace(&mut self.started, true) {
            let cells = if self.listing.is_stack_form() { "stack, top last" } else { "slots" };
            text += &row(["line", "PC", "instruction"], ["SP", "MP", "EP", "NP", cells]);
        }
        if std::mem::replace(&mut self.shown_task, self.task) != self.task {
            let name = self.task.and_then(|task| self.task_names.get(task));
            text += &name.map_or("main program:\n".into(), |name| format!("task {}:\n", printable(name)));
        }
        let place = self.debug.as_ref().and_then(|debug| debug.place(offset));
        let last = self.file.as_deref().or(self.debug.as_ref().map(DebugInfo::source));
        if let Some((file, _)) = place.filter(|&(file, _)| Some(file) != last) {
            text += &format!("in {}:\n", printable(file));
            self.file = Some(file.into());
        }
        let line = place.map(|(_, line)| line.to_string());
        let pc = self.listing.number(offset).unwrap_or(offset as usize);
        text + &row([&line.unwrap_or_default(), &pc.to_string(), &printable(instruction)], state)
    }

    /// A `|` stands before each cell that begins the frame of a call.
    fn top_of_stack(
        &mut self,
        instruction: &str,
        Registers { sp, mp, .. }: Registers,
        store: &[i32],
    ) -> String {
        if self.reals.len() == MAX_REALS {
            self.reals.clear();
        }
        match (store.get(sp as usize), leaves_a_real(&instruction.to_ascii_lowercase())) {
            (Some(&top), Some(true)) if top != 0 => _ = self.reals.insert(top),
            (Some(top), Some(false)) => _ = self.reals.remove(top),
            _ => {}
        }
        let first = sp.saturating_sub(SHOWN - 1).max(0);
        let frames = Vec::from_iter(self.listing.frames(store, mp).take_while(|&frame| frame >= first));
        let text = |address| {
            let bar = if frames.contains(&address) { "| " } else { "" };
            Some(match self.listing.cell(store, address)? {
                Cell::Integer(bits) if self.reals.contains(&(bits as i32)) => {
                    format!("{bar}{:?}", f32::from_bits(bits as u32))
                }
                cell => format!("{bar}{cell}"),
            })
        };
        let cells = Vec::from_iter((first..=sp).map_while(text));
        format!("[{}{}]", if first > 0 { "… " } else { "" }, cells.join(" "))
    }
}

/// Whether the value that an instruction leaves on top is a real, if its text says.
fn leaves_a_real(instruction: &str) -> Option<bool> {
    match instruction.split(' ').collect::<Vec<_>>()[..] {
        ["sqrt" | "sin" | "cos" | "atan" | "exp" | "ln"] => Some(true),
        ["conv", _, ty]
        | ["add" | "sub" | "mul" | "div" | "neg" | "abs" | "inc" | "dec", ty, ..]
        | ["ldc" | "ldo" | "lod" | "ind" | "in", ty, ..] => Some(ty == "r"),
        _ => None,
    }
}

fn row([line, pc, instruction]: [&str; 3], [sp, mp, ep, np, cells]: [&str; 5]) -> String {
    let row = format!("{line:>5} {pc:>5}  {instruction:<24} {sp:>5} {mp:>5} {ep:>5} {np:>7}  {cells}");
    format!("{}\n", row.trim_end())
}

fn slot_values(instruction: &str, registers: Registers, store: &[i32]) -> String {
    let mut seen = HashSet::new();
    let slots = instruction.split(' ').filter_map(|word| word.strip_prefix('s')?.parse().ok());
    let value =
        |slot| Some(format!("s{slot}={}", store.get((registers.window as usize).checked_add(slot)?)?));
    slots.filter(|&slot| seen.insert(slot)).filter_map(value).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use pmachine_compiler::{Language, Options, Source};
    use pmachine_core::Machine;
    use pmachine_desktop::{ScriptFile, allocate_store};

    use super::*;

    /// The rows after the heading, for lines that `|` separates, with one space between columns.
    fn trace(lines: &str, cells: usize) -> Vec<String> {
        let mut options = Options::default();
        options.optimise = false;
        let source = Source::new("a.p", &lines.replace('|', "\n"));
        let script = ScriptFile::Source(source, Language::Pcode).build(&options).unwrap();
        let mut machine = Machine::new(script.program(), allocate_store(cells).unwrap()).unwrap();
        let (mut tracer, mut text) = (Tracer::new(script.listing()), String::new());
        while machine.is_busy() {
            let offset = machine.registers().pc;
            text += &match machine.step() {
                Ok(_) => tracer.after(offset, machine.registers(), machine.store()),
                Err(trap) => tracer.noted(trap.address(), "trap"),
            };
        }
        text.lines().skip(1).map(|row| Vec::from_iter(row.split_whitespace()).join(" ")).collect()
    }

    #[test]
    fn labels_are_the_authors() {
        let rows = ["1 0 ujp l2 -1 0 0 9 []", "2 1 ujp l1 -1 0 0 9 []", "3 2 stp -1 0 0 9 []"];
        assert_eq!(trace("ujp l2|l2: ujp l1|other: l1: stp", 9), rows);
    }

    #[test]
    fn a_row_is_one_of_haifas_instructions_with_its_cells() {
        let rows = [
            "1 0 ldc 2.5 0 0 0 100 [2.5]",
            "2 1 mst 0 5 0 0 100 [2.5 0 0 0 0 0]",
            "3 2 CUP 0 F 5 1 0 100 [2.5 | 0 0 0 0 3]",
            "5 4 ldc true 6 1 0 100 [… | 0 0 0 0 3 true]",
            "6 5 retp 0 0 0 100 [2.5]",
            "4 3 add trap",
        ];
        assert_eq!(trace("ldc 2.5|mst 0|CUP 0 F|add|f: ldc true|retp", 528), rows);
    }

    #[test]
    fn a_row_is_one_of_madrids_instructions() {
        let rows = [
            "1 0 ldc -7 0 0 -1 9 [-7]",
            "1 1 ldc 2 1 0 -1 9 [-7 2]",
            "2 2 div 0 0 -1 9 [-4]",
            "2 3 stp 0 0 -1 9 [-4]",
        ];
        assert_eq!(trace("ldc -7; ldc 2;|div; stp;", 9), rows);
    }
}
