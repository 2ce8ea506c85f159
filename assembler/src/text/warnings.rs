//! Finds what is right in P-code, but probably not what its author meant.

use super::fields::Fields;
use super::parser::is_instruction;
use crate::source::Source;

/// Of each kind, no more are told.
const MAX_WARNINGS: usize = 5;

/// Each warning, after its line.
pub fn warnings(source: &Source) -> Vec<(u32, String)> {
    let (mut comments, mut characters) = (Vec::new(), Vec::new());
    let lines = (1..).map_while(|line| Some((line, source.line(line)?, source.line_span(line)?)));
    for (line, text, span) in lines.filter(|(_, text, _)| text.contains(';') || !text.is_ascii()) {
        let mut fields = Fields::new(text, span);
        while fields.label().is_some() {}
        let fields = Vec::from_iter(fields);
        let Some(last) = fields.last() else { continue };
        if comments.len() < MAX_WARNINGS
            && !fields[0].text.starts_with('.')
            && let Some(hidden) = hidden_instruction(&text[(last.span.end - span.start) as usize..])
        {
            let message =
                format!("`;` starts a comment, so `{hidden}` does not run; give each instruction a line");
            comments.push((line, message));
        }
        let quoted = fields.iter().filter_map(|field| field.text.strip_prefix('\'')?.strip_suffix('\''));
        let found = quoted.filter_map(|character| more_than_a_byte(character, source));
        characters.extend(found.take(MAX_WARNINGS - characters.len()).map(|message| (line, message)));
    }
    comments.extend(characters);
    comments.sort_by_key(|&(line, _)| line);
    comments
}

/// The instruction that begins a comment. `rest` is what follows the instruction of its line.
fn hidden_instruction(rest: &str) -> Option<&str> {
    let mut parts = rest.split(';').map(str::trim).skip(1);
    let (first, more) = (parts.next()?, parts.next().is_some());
    // A word such as `copy` or `round` is as likely to be a remark, unless it is set as the book sets instructions.
    let is_remark = !first.contains(char::is_whitespace) && !more && !rest.starts_with(';');
    (!is_remark && is_instruction(first)).then_some(first)
}

fn more_than_a_byte(character: &str, source: &Source) -> Option<String> {
    let code = u8::try_from(character.parse::<char>().ok()?).ok()?;
    let &[first, second] = &source.literal_bytes(character)[..] else { return None };
    Some(format!(
        "'{character}' is taken as the one byte {code}, but UTF-8 has two for it; \
         to write it on a terminal, write {first} and then {second}"
    ))
}
