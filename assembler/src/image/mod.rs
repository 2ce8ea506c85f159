//! Images: putting one together from its parts, and taking one apart.

pub(crate) mod debug;
pub(crate) mod disassembler;
pub mod interface;
pub(crate) mod sizes;
pub(crate) mod spelling;
pub(crate) mod stream;
pub mod variables;

use std::collections::HashSet;

use pmachine_core::format::{self, Layout, section};
use pmachine_core::{Features, isa};

use self::debug::{DebugInfo, Scope};
use self::sizes::Occupant;
use self::stream::{Mark, Stream};
use crate::bound::Bound;
use crate::code::Code;
use crate::flow::Procedures;
use crate::pcode::Exported;
use crate::tasks::{self, Places, Stack};

/// The most entries of a `switch`, so that each can reach a `ujp` behind the last.
pub(crate) const MAX_SWITCH: usize = 1024;

/// What the back end has made of a program.
pub(crate) struct Assembly {
    pub stream: Stream,
    pub scopes: Vec<Scope>,
    /// The cells of the main program's variables.
    pub globals: u32,
    /// See [`Layout::live_above_window`].
    pub live_above_window: u32,
    pub bound: Bound,
    /// One for each task.
    pub stacks: Vec<Stack>,
    /// The largest variables that are left in STORE.
    pub sizes: Vec<Occupant>,
    /// In slot form, the first cell of each global that is left in STORE.
    pub kept_globals: HashSet<i32>,
}

pub(crate) fn to_postcard(value: &impl serde::Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("a vector has room, and every list has a length")
}

/// The bytes of the image. It is given the procedures unless it is to be stripped.
pub(crate) fn write(
    code: &Code<'_>,
    assembly: Assembly,
    places: &Places,
    procedures: Option<&Procedures>,
) -> Vec<u8> {
    let Assembly { stream, scopes, globals, live_above_window, bound, sizes, kept_globals, .. } = assembly;
    let globals = places.last().map_or(globals, |&[_, end]| end);
    let (program, encoded) = (code.program, stream.encode());
    let exports = program.exports.iter().flat_map(|export| match &export.item {
        Exported::Function(signature, entry) => {
            interface::function_bytes(&export.name, encoded.address(Mark::of(code.target(*entry))), signature)
        }
        Exported::Variable(ty, address) => interface::variable_bytes(&export.name, *address, ty),
    });
    let numbers = if encoded.numbered { &encoded.offsets[..] } else { &[] };

    let mut body = Vec::new();
    push_section(&mut body, section::CODE, &encoded.code);
    push_section(
        &mut body,
        section::WORDS,
        &code.words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>(),
    );
    push_section(&mut body, section::BYTES, &code.bytes);
    push_section(
        &mut body,
        section::IMPORTS,
        &program.imports.iter().flat_map(interface::import_bytes).collect::<Vec<_>>(),
    );
    push_section(&mut body, section::EXPORTS, &exports.collect::<Vec<_>>());
    push_section(
        &mut body,
        section::NUMBERS,
        &numbers.iter().flat_map(|offset| offset.to_le_bytes()).collect::<Vec<_>>(),
    );
    let entries = program.tasks.iter().map(|task| encoded.offset(Mark::of(code.target(task.entry))));
    push_section(&mut body, section::TASKS, &tasks::section(program, places, entries));
    let store_bound = bound.as_ref().map_or(0, |known| known.cells);
    let layout = Layout { id: format::crc32(&[&body]), globals, store_bound, live_above_window };
    push_section(&mut body, section::LAYOUT, &to_postcard(&layout));

    if let Some(procedures) = procedures {
        let names = procedures.list.iter().map(|procedure| procedure.name.clone()).collect();
        let mut rows: Vec<_> =
            encoded.offsets.iter().copied().zip(encoded.positions.iter().copied()).collect();
        let spellings = spelling::section(rows.iter().map(|(offset, position)| (*offset, position.spelling)));
        rows.dedup_by_key(|(_, position)| *position);
        let (deepest_calls, unbounded_because) = match bound {
            Ok(known) => (known.calls, None),
            Err(reason) => (vec![], Some(reason)),
        };
        let source = program.source.clone();
        let files = Vec::from_iter(code.files[1..].iter().map(|&name| name.to_owned()));
        let file_names = debug::files_section(&files);
        let debug = DebugInfo { source, files, names, scopes, rows, deepest_calls, unbounded_because };
        push_section(&mut body, section::DEBUG, &debug.into_section());
        push_section(&mut body, section::SIZES, &sizes::section(&sizes));
        push_section(&mut body, section::SPELLINGS, &spellings);
        push_section(&mut body, section::FILES, &file_names);
        let variables = variables::section(code, procedures, &encoded, &kept_globals);
        push_section(&mut body, section::VARIABLES, &variables);
    }
    let packed = if program.needs_packed() { Features::PACKED.bits() } else { 0 };
    let tasks = if places.is_empty() { 0 } else { Features::TASKS.bits() };
    let has_fused = encoded.offsets.iter().any(|&at| isa::is_fused(encoded.code[at as usize]));
    let fused = if has_fused { Features::FUSED.bits() } else { 0 };
    let declared = program.crossing().fold(packed | tasks | fused, |bits, (_, ty)| bits | ty.features());
    with_header(
        code.instructions.iter().fold(declared, |bits, &instruction| bits | instruction.features()),
        &body,
    )
}

/// An empty section is left out.
fn push_section(body: &mut Vec<u8>, tag: u8, content: &[u8]) {
    if !content.is_empty() {
        body.push(tag);
        body.extend((content.len() as u32).to_le_bytes());
        body.extend(content);
    }
}

fn with_header(features: u16, body: &[u8]) -> Vec<u8> {
    let length = (format::HEADER + body.len()) as u32;
    let header =
        [&format::MAGIC[..], &format::VERSION.to_le_bytes(), &features.to_le_bytes(), &length.to_le_bytes()];
    let header = header.concat();
    [&header[..], &format::crc32(&[&header, body]).to_le_bytes(), body].concat()
}

/// The image of `program` without its optional sections. It has the same [`id`](pmachine_core::Program::id).
pub fn strip(program: &pmachine_core::Program<'_>) -> Vec<u8> {
    let (mut body, mut rest) = (Vec::new(), program.image().get(format::HEADER..).unwrap_or_default());
    while let Some((tag, content, after)) = format::split_section(rest) {
        if tag < section::FIRST_OPTIONAL {
            push_section(&mut body, tag, content);
        }
        rest = after;
    }
    with_header(program.features().bits(), &body)
}
