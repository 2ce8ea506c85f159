//! The passes over the code. Each translates all of it in the same way, and keeps one part of the result.
//!
//! ```text
//! ┌──────────┬──────────────────┬──────────┬───────────┐
//! │ routines │ table of entries │ hot code │ cold code │
//! └──────────┴──────────────────┴──────────┴───────────┘
//! ```
//!
//! The table has a halfword for each byte of the code. Cold code is where a failed check goes.

use pmachine_core::Program;
use pmachine_core::format::section;
use pmachine_core::isa::{FETCH, is_stack_form};
use pmachine_core::native::{Load, Terms};

use crate::labels::{Labels, fetch};
use crate::output::{Output, checksum};
use crate::thumb;
use crate::translate::{Script, Translator};
use crate::{CompileError, Memory, templates};

/// What was written to a memory.
pub struct Made {
    pub terms: Terms,
    pub words: usize,
    pub left_out: usize,
    sum: u32,
}

impl Made {
    pub fn is_in(&self, words: &[u32]) -> bool {
        words.iter().fold(0, checksum) == self.sum
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Measure,
    Table,
    Hot,
    Cold,
}

pub fn compile(program: &Program<'_>, memory: &mut dyn Memory) -> Result<Made, CompileError> {
    let section = |tag| program.section(tag).unwrap_or_default();
    let (code, mut output) = (section(section::CODE), Output::new(memory));
    let whole = code.len().saturating_sub(FETCH);
    let (words, bytes) = (section(section::WORDS).as_chunks().0, section(section::BYTES));
    let cells = program.layout().globals.min(pmachine_core::MAX_STORE_CELLS as u32);
    let mut script = Script { code, words, bytes, cells, end: whole.min(thumb::REACH / 2) };
    if !section(section::NUMBERS).is_empty() {
        return Err(CompileError::StackForm);
    }
    let (cold, total) = loop {
        let (cold, cold_length) = run(Pass::Measure, &script, 0, &mut output);
        if cold <= thumb::TABLE + thumb::REACH && cold + cold_length <= output.room() {
            break (cold, cold + cold_length);
        }
        script.end = script.end * 7 / 8;
        if script.end == 0 {
            return Err(CompileError::NoRoom);
        }
    };
    output.erase(total);
    thumb::put_routines(&script, &mut output);
    // The translator's registers and branches rest on the table, so a pass that strays from it must not be run.
    for (pass, length) in
        [(Pass::Table, thumb::hot_start(script.end)), (Pass::Hot, cold), (Pass::Cold, total)]
    {
        run(pass, &script, cold, &mut output);
        output.has_failed |= output.length != length;
    }
    while !output.length.is_multiple_of(Output::BLOCK_HALFWORDS) {
        output.put(0);
    }
    let terms = Terms { load: Load::of(program), cells, end: script.end as u32 };
    let made = Made { terms, words: output.length / 2, left_out: whole - script.end, sum: output.sum };
    if output.has_failed { Err(CompileError::Memory) } else { Ok(made) }
}

/// Gives the addresses after the hot code and after the cold code, which begins at `cold`.
#[inline(never)]
fn run(pass: Pass, script: &Script<'_>, cold: usize, output: &mut Output<'_>) -> (usize, usize) {
    let mut labels = Labels::new(script.code, script.end);
    let mut translator = Translator::new(script, thumb::hot_start(script.end), cold);
    let (mut next, mut is_reached) = (0, true);
    for at in 0..=script.end {
        let (marks, begins) = (labels.at(at), at == next);
        let opcode = fetch(script.code, at)[0];
        if begins {
            next += templates::size(opcode);
        }
        let is_wanted = marks != 0 || begins && (is_reached || !is_stack_form(opcode)) || at == script.end;
        // A jump into an instruction makes the interpreter run both.
        let is_whole =
            is_wanted && begins && next <= script.end && (at + 1..next).all(|at| labels.at(at) == 0);
        if marks != 0 || begins && !is_whole {
            translator.registers.forget();
        }
        let is_entry = is_wanted && translator.registers.is_empty();
        let entry = thumb::entry(is_entry.then_some(translator.emitter.here()), script.end);
        if is_wanted {
            translator.emitter.begin(at);
            is_reached = is_whole && !is_stack_form(opcode) || pmachine_core::isa::is_for_tasks(opcode);
            if is_whole {
                let target = crate::labels::target(script.code, at).filter(|&to| to < script.end);
                let address = target.map(|to| thumb::address(output.get(thumb::TABLE + to)));
                output.has_failed |= pass == Pass::Hot && address == Some(thumb::no_entry(script.end));
                translator.instruction(at, marks & Labels::LOOP != 0, address);
            } else {
                translator.emitter.leave_for(at as i32);
            }
        }
        output.has_failed |= translator.emitter.has_overflowed();
        let (hot, cold) = translator.emitter.take();
        match pass {
            Pass::Measure => {}
            Pass::Table => output.put(entry),
            Pass::Hot => {
                output.has_failed |= output.get(thumb::TABLE + at) != entry;
                hot.iter().for_each(|&halfword| output.put(halfword));
            }
            Pass::Cold => cold.iter().for_each(|&halfword| output.put(halfword)),
        }
    }
    if pass == Pass::Table {
        thumb::end_table(script.end, output);
    }
    translator.emitter.ends()
}
