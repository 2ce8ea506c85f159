//! The settings that the desktop has changed, kept in RAM so that a rollback does not lose them.

use core::ops::Range;

use heapless::Vec;
use pmachine_core::Program;

use crate::Setting;

/// Names and values in postcard, oldest first. The oldest make room when it is full.
#[derive(Default)]
pub struct Changes {
    script: u32,
    bytes: Vec<u8, 512>,
}

impl Changes {
    #[inline(never)]
    pub fn note(&mut self, program: &Program<'_>, name: &str, value: Setting<'_>) {
        if core::mem::replace(&mut self.script, program.id()) != program.id() {
            self.clear();
        }
        let same = self.entries().find(|(_, (known, _))| known.eq_ignore_ascii_case(name)).map(|(at, _)| at);
        self.bytes.drain(same.unwrap_or(0..0));
        let mut entry = [0; crate::wire::frame::MAX_FRAME];
        // It came in a frame, so it fits.
        let Ok(entry) = postcard::to_slice(&(name, value), &mut entry) else { return };
        while self.bytes.extend_from_slice(entry).is_err() {
            let oldest = self.entries().next().map_or(0..self.bytes.len(), |(at, _)| at);
            self.bytes.drain(oldest);
        }
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
    }

    /// The changes, if they were made to this program.
    pub fn of(&self, program: &Program<'_>) -> impl Iterator<Item = (&str, Setting<'_>)> {
        let is_same = self.script == program.id();
        self.entries().filter(move |_| is_same).map(|(_, change)| change)
    }

    fn entries(&self) -> impl Iterator<Item = (Range<usize>, (&str, Setting<'_>))> {
        let mut end = 0;
        core::iter::from_fn(move || {
            let (change, rest) = postcard::take_from_bytes(&self.bytes[end..]).ok()?;
            let start = core::mem::replace(&mut end, self.bytes.len() - rest.len());
            Some((start..end, change))
        })
    }
}
