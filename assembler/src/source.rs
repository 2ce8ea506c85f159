//! Source text of any language: decoding what editors save, and finding lines in it.

use std::path::Path;

use crate::diagnostic::{Diagnostic, Diagnostics};

/// The largest source file, in bytes.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// How deep the constructs of a source language may nest.
pub const MAX_NESTING: usize = 256;

/// The most files that a source may have, with its units and what it includes.
pub const MAX_FILES: usize = 256;

/// A line of a source of several files has the index of its file above this many bits.
const LINE_BITS: u32 = 24;

/// The last line that a file can have in a source of several.
pub(crate) const MAX_LINE: u32 = (1 << LINE_BITS) - 1;

/// The number of a line, counted from 1, of the file with that index. Those of the first file are as they are.
#[doc(hidden)]
pub fn line_in(file: usize, line: u32) -> u32 {
    (file as u32) << LINE_BITS | line
}

/// The reverse of [`line_in`], for a source that has so many files.
#[doc(hidden)]
pub fn file_and_line(line: u32, files: usize) -> (usize, u32) {
    let file = (line >> LINE_BITS) as usize;
    if file < files { (file, line - line_in(file, 0)) } else { (0, line) }
}

/// A range of bytes in [`Source::text`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The smallest span that covers both.
    #[must_use]
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

/// A named text whose lines all end in `\n`, however it was saved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// The first is the source itself; the text of any others follows its text.
    files: Vec<File>,
    text: String,
    line_starts: Vec<u32>,
    latin1: bool,
    /// Whether its name is only for messages, even if a file has it.
    detached: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct File {
    name: String,
    /// An index into the starts of the lines.
    first_line: usize,
}

impl Source {
    /// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Latin-1.
    ///
    /// # Errors
    /// The file is too large, empty, or not text.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Diagnostics> {
        let refuse = |message: &str| Diagnostics::about_file(name, Diagnostic::without_span(message));
        if bytes.len() > MAX_SOURCE_BYTES {
            return Err(refuse("the source is larger than the limit of 16 MiB"));
        }
        let (text, latin1) = characters(bytes).ok_or_else(|| refuse(BINARY))?;
        // DOS editors end a file with Ctrl-Z.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        if text.contains('\0') {
            return Err(refuse(BINARY));
        }
        if text.trim().is_empty() {
            return Err(refuse("the file is empty"));
        }
        Ok(Self { latin1, ..Self::new(name, text) })
    }

    /// A source from text that is already decoded.
    pub fn new(name: &str, text: &str) -> Self {
        let mut text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        if !text.ends_with('\n') {
            text.push('\n');
        }
        let later_lines = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let mut line_starts: Vec<u32> = std::iter::once(0).chain(later_lines).collect();
        line_starts.pop();
        let files = vec![File { name: name.to_owned(), first_line: 0 }];
        Self { files, text, line_starts, latin1: false, detached: false }
    }

    /// The same text, known not to come from a file. Units and included files are otherwise looked for beside the
    /// file that has the source's name, so use this where the name is not yours to trust.
    #[must_use]
    pub fn detached(self) -> Self {
        Self { detached: true, ..self }
    }

    /// The folder of the file that it is, if it is one.
    #[doc(hidden)]
    pub fn folder(&self) -> Option<&Path> {
        let path = Path::new(self.name());
        path.parent().filter(|_| !self.detached && path.is_file())
    }

    /// The name that messages give the file.
    pub fn name(&self) -> &str {
        &self.files[0].name
    }

    /// Appends a file, such as a unit, and gives the offset of its first byte. None if that would pass
    /// [`MAX_FILES`] or [`MAX_SOURCE_BYTES`].
    #[doc(hidden)]
    pub fn append(&mut self, file: &Source) -> Option<u32> {
        if self.files.len() == MAX_FILES || self.text.len() + file.text.len() >= MAX_SOURCE_BYTES {
            return None;
        }
        let start = self.text.len() as u32;
        self.files.push(File { name: file.name().to_owned(), first_line: self.line_starts.len() });
        self.line_starts.extend(file.line_starts.iter().map(|line| start + line));
        self.text.push_str(&file.text);
        Some(start)
    }

    /// Its own name, and those of the files that were appended.
    #[doc(hidden)]
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| file.name.as_str())
    }

    /// The file of a line, and its number there.
    #[doc(hidden)]
    pub fn locate(&self, line: u32) -> (&str, u32) {
        let (file, line) = file_and_line(line, self.files.len());
        (&self.files[file].name, line)
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line, counted from 1, that holds the byte at `offset`; see [`line_in`].
    #[doc(hidden)]
    pub fn line_of(&self, offset: u32) -> u32 {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let file = self.files.partition_point(|file| file.first_line < line) - 1;
        line_in(file, (line - self.files[file].first_line) as u32)
    }

    /// The text of a line, counted from 1, without its line end.
    pub fn line(&self, line: u32) -> Option<&str> {
        let span = self.line_span(line)?;
        Some(&self.text[span.start as usize..span.end as usize])
    }

    /// The same for a line of the file with this name, which may be one that was appended.
    #[doc(hidden)]
    pub fn line_of_file(&self, name: &str, line: u32) -> Option<&str> {
        let file = self.files().position(|known| known == name).filter(|_| line <= MAX_LINE)?;
        self.line(line_in(file, line))
    }

    /// Where a line, counted from 1, lies, without its line end.
    #[doc(hidden)]
    pub fn line_span(&self, line: u32) -> Option<Span> {
        let (file, line) = file_and_line(line, self.files.len());
        let index = self.files[file].first_line + (line as usize).checked_sub(1)?;
        let is_in_file = self.files.get(file + 1).is_none_or(|next| index < next.first_line);
        let start = *self.line_starts.get(index).filter(|_| is_in_file)?;
        let next = self.line_starts.get(index + 1).map_or(self.text.len() as u32, |&next| next);
        Some(Span { start, end: next - 1 })
    }

    /// The bytes that `text`, a part of a string literal, stands for: those of the file if it is
    /// Latin-1, and otherwise UTF-8.
    #[doc(hidden)]
    pub fn literal_bytes(&self, text: &str) -> Vec<u8> {
        if self.latin1 { text.chars().map(|c| c as u8).collect() } else { text.as_bytes().to_vec() }
    }
}

const BINARY: &str = "this is a binary file, not source text";

/// The characters of a file, and whether it was read as Latin-1.
fn characters(bytes: &[u8]) -> Option<(String, bool)> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, []) = bytes.as_chunks() else { return None };
        let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
        Some((text.ok()?, false))
    };
    match bytes {
        [0xff, 0xfe, ..] | [b'\t'..=b'~', 0, b'\t'..=b'~', 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, b'\t'..=b'~', 0, b'\t'..=b'~', ..] => utf16(u16::from_be_bytes),
        _ => {
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            Some(match str::from_utf8(bytes) {
                Ok(text) => (text.to_owned(), false),
                Err(_) => (bytes.iter().map(|&byte| char::from(byte)).collect(), true),
            })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        let files: [Vec<u8>; 7] = [
            "ab\né".into(),
            "\u{feff}ab\r\né\r\n".into(),
            b"ab\r\xe9\r".into(),
            b"ab\n\xe9\n\x1a".into(),
            utf16("\u{feff}ab\né", u16::to_le_bytes),
            utf16("\u{feff}ab\né", u16::to_be_bytes),
            utf16("ab\né", u16::to_le_bytes),
        ];
        for file in files {
            let source = Source::decode("f", &file).unwrap();
            assert_eq!(source.text(), "ab\né\n");
            assert_eq!((source.line_of(2), source.line_of(3), source.line(2)), (1, 2, Some("é")));
        }
    }

    #[test]
    fn what_is_not_source_is_refused_by_name() {
        let message = |bytes: &[u8]| Source::decode("f", bytes).unwrap_err().to_string();
        assert!(message(b" \n").contains("empty"));
        assert!(message(b"\x7fELF\x02\0\0").contains("binary"));
        assert!(message(&vec![b' '; MAX_SOURCE_BYTES + 1]).contains("16 MiB"));
    }
}
