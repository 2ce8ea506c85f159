//! The end of what a run has written and read, in the order in which a terminal would show it.

use std::collections::VecDeque;

use pmachine_assembler::diagnostic::printable;
use serde::Serialize;

/// So many of the last bytes are kept.
const KEPT: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Voice {
    Output,
    Input,
    /// The standard error, and warnings.
    Error,
}

#[derive(Clone, Default)]
pub struct Transcript {
    tail: VecDeque<(Voice, u8)>,
    length: u64,
}

impl Transcript {
    pub fn push(&mut self, voice: Voice, byte: u8) {
        if self.tail.len() == KEPT {
            self.tail.pop_front();
        }
        self.tail.push_back((voice, byte));
        self.length += 1;
    }

    pub fn say(&mut self, voice: Voice, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.push(voice, byte));
    }

    /// How many bytes are left out, and no more than `most` of the last ones, with control characters spelt out.
    pub fn last(&self, most: usize) -> (u64, Vec<(Voice, String)>) {
        let shown = Vec::from_iter(self.tail.iter().skip(self.tail.len().saturating_sub(most)).copied());
        let text = |run: &[(Voice, u8)]| {
            let bytes = Vec::from_iter(run.iter().map(|&(_, byte)| byte));
            let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
            (run[0].0, Vec::from_iter(text.split('\n').map(printable)).join("\n"))
        };
        (self.length - shown.len() as u64, shown.chunk_by(|a, b| a.0 == b.0).map(text).collect())
    }
}
