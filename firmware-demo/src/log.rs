//! A script's lines on their way to the firmware's log, which it can neither flood nor garble.

use heapless::Vec;

const LINES_PER_TICK: u32 = 10;

#[derive(Default)]
pub struct Log {
    line: Vec<u8, 80>,
    lines: u32,
}

impl Log {
    pub fn begin_tick(&mut self) {
        self.lines = 0;
    }

    /// Adds a byte to the line, which a line feed ends. A long line is cut.
    pub fn put(&mut self, byte: u8) {
        if byte == b'\n' {
            self.end_line();
        } else {
            let _ = self.line.push(byte);
        }
    }

    pub fn line(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| _ = self.line.push(byte));
        self.end_line();
    }

    fn end_line(&mut self) {
        match (self.lines, plain_text(&self.line)) {
            (..LINES_PER_TICK, Some(text)) => defmt::info!("script: {=str}", text),
            (..LINES_PER_TICK, _) => defmt::info!("script: {=[u8]:a}", self.line),
            (LINES_PER_TICK, _) => defmt::warn!("the script's other lines of this tick are dropped"),
            _ => {}
        }
        self.lines += 1;
        self.line.clear();
    }
}

/// The bytes as text, if they are UTF-8 with no control character. `from_utf8` and `chars` would take more flash.
fn plain_text(bytes: &[u8]) -> Option<&str> {
    let text = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let mut before = 0;
    let is_control =
        |byte| matches!((core::mem::replace(&mut before, byte), byte), (_, ..0x20 | 0x7f) | (0xc2, ..0xa0));
    (text.len() == bytes.len() && !text.bytes().any(is_control)).then_some(text)
}
