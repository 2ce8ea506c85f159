//! The P-code of a program as `pmachine dis -O0` lists it, in rows that know their instruction and source line.

use pmachine_assembler::diagnostic::printable;
use pmachine_compiler::Language;
use serde::Serialize;

use crate::loaded::Loaded;

/// What stands before an instruction in the assembler's listing.
const INDENT: &str = "        ";

#[derive(Serialize)]
pub struct Row {
    text: String,
    /// The instruction's number, which is its code address. Labels, comments and directives have none.
    number: Option<u32>,
    /// The line in the editor that it comes from.
    line: Option<u32>,
}

impl Row {
    fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), number: None, line: None }
    }
}

pub fn rows(loaded: &Loaded<'_>) -> Vec<Row> {
    if loaded.author.course.is_some() { as_written(loaded) } else { disassembled(loaded) }
}

/// A course's own instructions, without the code that carries them out.
fn as_written(loaded: &Loaded<'_>) -> Vec<Row> {
    let listing = &loaded.author.listing;
    let row = |&offset: &u32| {
        listing.mnemonic(offset)?;
        let (text, number) =
            (format!("  {}", printable(&listing.instruction(offset)?)), listing.number(offset)?);
        Some(Row { text, number: Some(number as u32), line: loaded.own_line(offset) })
    };
    loaded.debugger.instructions().iter().filter_map(row).collect()
}

/// The code, and then the constants and declarations. Compiled code has its source lines as comments.
fn disassembled(loaded: &Loaded<'_>) -> Vec<Row> {
    let (Loaded { script, program, debug, .. }, code) = (loaded, loaded.author.listing.disassembly());
    let (mut rows, mut directives) = (Vec::<Row>::new(), Vec::new());
    let (mut number, mut was_library) = (0, false);
    let place = format!("; {}:", script.name());
    for text in code.listing(script.source_for(debug)).lines() {
        if text.starts_with('.') {
            directives.push(Row::plain(text));
        } else if text.starts_with(';') {
            let quote = text
                .strip_prefix(&place)
                .map_or(text.into(), |rest| format!("; {}", rest.replacen("  ", ": ", 1)));
            rows.extend((loaded.language != Language::Pcode).then(|| Row::plain(quote)));
        } else if let Some(offset) = program.code_offset(number as i32).filter(|_| text.starts_with(INDENT)) {
            let is_library = debug.place(offset).is_none();
            if !std::mem::replace(&mut was_library, is_library) && is_library {
                let labels = rows.iter().rev().take_while(|row| row.number.is_none()).count();
                rows.insert(rows.len() - labels, Row::plain("; run-time library"));
            }
            let text = format!("  {}", code.instruction(offset).unwrap_or_default());
            rows.push(Row { text, number: Some(number), line: loaded.own_line(offset) });
            number += 1;
        } else {
            rows.push(Row::plain(text));
        }
    }
    rows.extend(directives);
    rows
}
