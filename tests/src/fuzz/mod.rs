//! What each fuzz target does with an input, and the inputs that it starts from.
//!
//! It is here, and not in `fuzz/`, so that `cargo test` can run the inputs that once failed.

mod dialects;
mod differential;
mod image;
mod snapshot;
mod source;
mod wire;

use std::fs;
use std::path::PathBuf;

pub use image::{STORE, exercise, inspect, seal};
use pmachine_compiler::Language;

use crate::{files_under, repository};

/// Something to fuzz.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// The loader, the interpreter, the host interface and the disassembler.
    Image,
    /// Restoring a snapshot, and running on from it.
    Snapshot,
    /// Both ends of a field update.
    Wire,
    /// A front end, through to an image and its run.
    Source(Language),
    /// P-code in each dialect, and what a debugger is shown of it.
    Dialects,
    /// Optimised code against `-O0`.
    Optimiser,
}

impl Target {
    /// Every target.
    pub fn all() -> impl Iterator<Item = Self> {
        let others = [Self::Image, Self::Snapshot, Self::Wire, Self::Dialects, Self::Optimiser];
        others.into_iter().chain(Language::all().map(Self::Source))
    }

    /// The name of its executable, and of the folders of its inputs.
    pub fn name(self) -> &'static str {
        match self {
            Self::Image => "image",
            Self::Snapshot => "snapshot",
            Self::Wire => "wire",
            Self::Source(language) => language.name(),
            Self::Dialects => "dialects",
            Self::Optimiser => "optimiser",
        }
    }

    /// Panics if the input shows a fault.
    pub fn check(self, input: &[u8]) {
        match self {
            Self::Image => image::check(input),
            Self::Snapshot => snapshot::check(input),
            Self::Wire => wire::check(input),
            Self::Source(language) => source::check(input, language, &Default::default()),
            Self::Dialects => dialects::check(input),
            Self::Optimiser => differential::check(input),
        }
    }

    /// Inputs that get far, made from the programs in the repository.
    pub fn seeds(self) -> Vec<Vec<u8>> {
        match self {
            Self::Image => source::images(),
            Self::Snapshot => snapshot::seeds(),
            Self::Wire => wire::seeds(),
            Self::Source(language) => source::samples(language),
            Self::Dialects => dialects::seeds(),
            Self::Optimiser => differential::seeds(),
        }
    }

    /// The files of the inputs that once showed a fault.
    pub fn findings(self) -> Vec<PathBuf> {
        files_under(&repository("tests/tests/hostile/findings").join(self.name()))
    }

    /// Puts the seeds where `cargo fuzz` looks for them, unless they are there.
    pub fn write_corpus(self) {
        let folder = repository("fuzz/corpus").join(self.name());
        if folder.join("seed-0").exists() {
            return;
        }
        fs::create_dir_all(&folder).expect("the corpus can be made");
        for (number, seed) in self.seeds().iter().enumerate() {
            fs::write(folder.join(format!("seed-{number}")), seed).expect("the corpus can be written");
        }
    }
}
