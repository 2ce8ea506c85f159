//! `--trace`: each instruction, with the registers and the stack as it leaves them.

use std::collections::HashSet;
use std::io::{self, Write};

use pmachine_assembler::diagnostic::printable;
use pmachine_assembler::{DebugInfo, Disassembly};
use pmachine_core::format::section;
use pmachine_core::{Program, Registers};

/// How many cells from the top of the stack are shown.
const SHOWN: usize = 6;

/// How many different reals are remembered.
const MAX_REALS: usize = 1 << 16;

pub struct Tracer<'a> {
    code: Disassembly<'a>,
    debug: Option<DebugInfo>,
    /// Whether code addresses are instruction numbers.
    numbered: bool,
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
    pub fn new(program: Program<'a>) -> Self {
        Self {
            code: Disassembly::new(program),
            debug: DebugInfo::of(&program),
            numbered: program.section(section::NUMBERS).is_some(),
            started: false,
            file: None,
            task_names: program.tasks().map(|task| task.name).collect(),
            task: None,
            shown_task: None,
            reals: HashSet::new(),
        }
    }

    /// Shows the instruction at `offset`, which has just run.
    pub fn show(&mut self, offset: u32, after: Registers, store: &[i32]) -> io::Result<()> {
        let instruction = self.code.instruction(offset).unwrap_or_default();
        let [sp, ep, cells] = if self.numbered {
            let stack = store.get(..after.sp.wrapping_add(1) as usize).unwrap_or_default();
            [after.sp.to_string(), after.ep.to_string(), self.top_of_stack(&instruction, stack)]
        } else {
            // Slot form keeps neither SP nor EP, so its slots are shown instead.
            ["-".into(), "-".into(), slot_values(&instruction, after, store)]
        };
        self.write(offset, &instruction, [&sp, &after.mp.to_string(), &ep, &after.np.to_string(), &cells])
    }

    /// Says whose instruction comes next.
    pub fn turn_to(&mut self, task: Option<usize>) {
        self.task = task;
    }

    /// Shows the instruction at `offset`, with what came of it in place of the registers.
    pub fn show_note(&mut self, offset: u32, note: &str) -> io::Result<()> {
        self.write(offset, &self.code.instruction(offset).unwrap_or_default(), ["", "", "", "", note])
    }

    fn write(&mut self, offset: u32, instruction: &str, state: [&str; 5]) -> io::Result<()> {
        let mut text = String::new();
        if !std::mem::replace(&mut self.started, true) {
            let cells = if self.numbered { "stack, top last" } else { "slots" };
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
        let pc = self.code.number(offset).filter(|_| self.numbered).unwrap_or(offset as usize);
        text += &row([&line.unwrap_or_default(), &pc.to_string(), instruction], state);
        io::stderr().write_all(text.as_bytes())
    }

    fn top_of_stack(&mut self, instruction: &str, stack: &[i32]) -> String {
        if self.reals.len() == MAX_REALS {
            self.reals.clear();
        }
        match (stack.last(), leaves_a_real(instruction)) {
            (Some(&top), Some(true)) if top != 0 => _ = self.reals.insert(top),
            (Some(top), Some(false)) => _ = self.reals.remove(top),
            _ => {}
        }
        let text = |cell: &i32| match self.reals.contains(cell) {
            true => format!("{:?}", f32::from_bits(*cell as u32)),
            false => cell.to_string(),
        };
        let cells: Vec<_> = stack[stack.len().saturating_sub(SHOWN)..].iter().map(text).collect();
        format!("[{}{}]", if stack.len() > SHOWN { "… " } else { "" }, cells.join(" "))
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
