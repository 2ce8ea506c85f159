//! `--trace`: each instruction, with the registers and the stack as it leaves them.

use std::io::{self, Write};

use pmachine_assembler::{DebugInfo, Disassembly};
use pmachine_core::format::section;
use pmachine_core::{Program, Registers};

/// How many cells from the top of the stack are shown.
const SHOWN: usize = 6;

pub struct Tracer<'a> {
    code: Disassembly<'a>,
    debug: Option<DebugInfo>,
    /// Whether code addresses are instruction numbers.
    numbered: bool,
    started: bool,
}

impl<'a> Tracer<'a> {
    pub fn new(program: Program<'a>) -> Self {
        let numbered = program.section(section::NUMBERS).is_some();
        Self { code: Disassembly::new(program), debug: DebugInfo::of(&program), numbered, started: false }
    }

    /// Shows the instruction at `offset`, which has just run.
    pub fn show(&mut self, offset: u32, after: Registers, store: &[i32]) -> io::Result<()> {
        let mut text = String::new();
        if !std::mem::replace(&mut self.started, true) {
            text +=
                &row(["line", "PC", "instruction", "SP", "MP", "EP", "NP", "stack, top last"]
                    .map(String::from));
        }
        let line = self.debug.as_ref().and_then(|debug| debug.line(offset)).map(|line| line.to_string());
        let pc = self.code.number(offset).filter(|_| self.numbered).unwrap_or(offset as usize);
        let instruction = self.code.instruction(offset).unwrap_or_default();
        let (sp, ep, cells) =
            match instruction.split(' ').filter_map(|word| word.strip_prefix('s')?.parse().ok()) {
                // Slot form keeps neither SP nor EP, so its slots are shown instead.
                slots if !self.numbered => ("-".into(), "-".into(), slot_values(slots, after, store)),
                _ => (after.sp.to_string(), after.ep.to_string(), top_of_stack(after, store)),
            };
        let (mp, np) = (after.mp.to_string(), after.np.to_string());
        text += &row([line.unwrap_or_default(), pc.to_string(), instruction, sp, mp, ep, np, cells]);
        io::stderr().write_all(text.as_bytes())
    }
}

fn row([line, pc, instruction, sp, mp, ep, np, cells]: [String; 8]) -> String {
    format!("{line:>5} {pc:>5}  {instruction:<24} {sp:>5} {mp:>5} {ep:>5} {np:>7}  {cells}")
        .trim_end()
        .to_owned()
        + "\n"
}

fn top_of_stack(registers: Registers, store: &[i32]) -> String {
    let stack = store.get(..registers.sp.wrapping_add(1) as usize).unwrap_or_default();
    let cells: Vec<_> = stack[stack.len().saturating_sub(SHOWN)..].iter().map(i32::to_string).collect();
    format!("[{}{}]", if stack.len() > SHOWN { "… " } else { "" }, cells.join(" "))
}

fn slot_values(slots: impl Iterator<Item = usize>, registers: Registers, store: &[i32]) -> String {
    let mut slots: Vec<_> = slots.collect();
    slots.dedup();
    let value =
        |slot| Some(format!("s{slot}={}", store.get((registers.window as usize).checked_add(slot)?)?));
    slots.into_iter().filter_map(value).collect::<Vec<_>>().join(" ")
}
