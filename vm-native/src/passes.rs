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
use pmachine_core::native::{Load, Terms};

use crate::output::{Output, checksum};
use crate::script::Script;
use crate::translate::Translator;
use crate::{CompileError, Memory, thumb};

/// What was written to a memory.
pub struct Made {
    pub terms: Terms,
    pub words: usize,
    pub left_out: usize,
    sum: u32,
}

impl Made {
    pub fn is_in(&self, words: &[u32]) -> bool {
        checksum(0, words) == self.sum
    }
}

#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
enum Pass {
    Measure,
    Table,
    Hot,
    Cold,
}

pub fn compile(program: &Program<'_>, memory: &mut dyn Memory) -> Result<Made, CompileError> {
    let (mut script, mut output) =
        (Script::new(program).ok_or(CompileError::StackForm)?, Output::new(memory));
    let whole = script.end;
    script.end = whole.min(thumb::REACH / 2);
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
    run(Pass::Table, &script, cold, &mut output);
    thumb::end_table(script.end, &mut output);
    output.expect(output.length, thumb::hot_start(script.end));
    run(Pass::Hot, &script, cold, &mut output);
    output.expect(output.length, cold);
    run(Pass::Cold, &script, cold, &mut output);
    output.expect(output.length, total);
    while !output.length.is_multiple_of(Output::BLOCK_HALFWORDS) {
        output.put(0);
    }
    let terms = Terms { load: Load::of(program), cells: script.cells, end: script.end as u32 };
    let made = Made { terms, words: output.length / 2, left_out: whole - script.end, sum: output.sum };
    if output.has_failed() { Err(CompileError::Memory) } else { Ok(made) }
}

/// Gives the addresses after the hot code and after the cold code, which begins at `cold`.
#[inline(never)]
fn run(pass: Pass, script: &Script<'_>, cold: usize, output: &mut Output<'_>) -> (usize, usize) {
    let mut translator = Translator::new(script);
    translator.emitter.start(thumb::hot_start(script.end), cold);
    for at in 0..script.end + 1 {
        let entry = thumb::entry(translator.offset(at, output));
        let code = translator.emitter.code(pass == Pass::Cold);
        if pass == Pass::Hot {
            output.expect(translator.jumps_to_no_entry().into(), 0);
            output.expect(output.get(thumb::TABLE + at), entry.into());
        }
        match (pass, code) {
            (Pass::Measure, _) => {}
            (Pass::Table, _) => output.put(entry),
            (_, Some(code)) => output.put_all(code),
            (_, None) => output.fail(),
        }
    }
    translator.emitter.ends()
}
