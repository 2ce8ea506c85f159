//! Finds the text that Pascal's `readln` drops from the end of a number, as it does the `,5` of `3,5`.
//!
//! A script has no standard error, and may import nothing for this. So the Pascal library leaves a sign in a cell
//! of the file's variable while it drops such text, and this looks at that cell for each byte that is read.

use std::collections::HashMap;

use crate::input::MAX_QUOTED;

/// The signs, as in `library/text.pas`. The first shows where the variable `input` is. The lowest byte of the others
/// is a character.
const TEXT_BEGINS: i32 = -0x5EAD_7E00;
const DROPPING_TEXT: i32 = -0x5EAD_7D00;
const REFUSING_TEXT: i32 = -0x5EAD_7C00;

/// The cells of a file variable before its buffer. A file's number is the address of the first.
const FILE_CELLS: usize = 6;

/// A word of the input that begins with a number, and whose end is dropped.
pub struct Dropped {
    /// In words, which quote it.
    pub message: String,
    /// Whether the script is about to trap because of it.
    pub is_refused: bool,
}

/// The last run of bytes of one file that has no blank in it.
#[derive(Default)]
struct Word {
    bytes: Vec<u8>,
    /// Where its dropped part starts.
    dropped_from: Option<usize>,
    /// Whether the sign was there for the last byte.
    had_sign: bool,
}

/// Watches all that one run reads.
#[derive(Default)]
pub struct DropWatch {
    /// Once it was looked for: the address of the sign for standard input, if the script has one.
    input_sign: Option<Option<usize>>,
    input: Word,
    files: HashMap<i32, Word>,
}

impl DropWatch {
    /// Notes a byte that the script reads from its standard input. `None` is the end.
    /// `stack` is STORE up to SP.
    pub fn input_byte(&mut self, stack: &[i32], byte: Option<u8>) -> Option<Dropped> {
        let address = self.input_sign.get_or_insert_with(|| stack.iter().position(|&it| it == TEXT_BEGINS));
        self.input.take(stack.get((*address)?..)?.get(..1)?, byte)
    }

    /// The same for a file.
    pub fn file_byte(&mut self, store: &[i32], file: i32, byte: Option<u8>) -> Option<Dropped> {
        let cells = store.get(usize::try_from(file).ok()?..)?.get(..FILE_CELLS)?;
        self.files.entry(file).or_default().take(cells, byte)
    }
}

impl Word {
    fn take(&mut self, cells: &[i32], byte: Option<u8>) -> Option<Dropped> {
        let sign =
            cells.iter().map(|cell| cell & !0xff).find(|&it| it == DROPPING_TEXT || it == REFUSING_TEXT);
        // The script has looked at the first byte that it drops.
        if !std::mem::replace(&mut self.had_sign, sign.is_some()) && sign.is_some() {
            self.dropped_from = self.bytes.len().checked_sub(1);
        }
        let Some(byte) = byte.filter(|&byte| byte > b' ') else {
            let dropped =
                self.dropped_from.take().map(|from| self.dropped(from, sign == Some(REFUSING_TEXT)));
            self.bytes.clear();
            return dropped;
        };
        match self.dropped_from {
            Some(from) if self.bytes.len() - from > MAX_QUOTED => return None,
            None if self.bytes.len() == 2 * MAX_QUOTED => _ = self.bytes.drain(..MAX_QUOTED),
            _ => {}
        }
        self.bytes.push(byte);
        None
    }

    fn dropped(&self, from: usize, is_refused: bool) -> Dropped {
        let end = self.bytes.len().min(from + MAX_QUOTED);
        let quoted = |start: usize| {
            let text = String::from_utf8_lossy(&self.bytes[start..end]);
            format!(
                "{:?}{}",
                text.trim_start_matches('\u{feff}'),
                if end < self.bytes.len() { "…" } else { "" }
            )
        };
        let (word, part) = (quoted(0), quoted(from));
        let message = match is_refused {
            true => format!("expected a number, found {word}: `readln` would drop the {part}"),
            false => format!("`readln` took a number from {word}, and dropped the {part}"),
        };
        Dropped { message, is_refused }
    }
}
