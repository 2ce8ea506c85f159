//! The kernels in `bench/kernels`: how long each runs, and what it must print.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::rig;

/// A length of run, and the checksum that C, Lua and Pascal agree on for it.
#[derive(Clone, Copy)]
pub struct Workload {
    pub rounds: u32,
    result: i32,
}

pub struct Kernel {
    pub name: &'static str,
    pub desktop: Workload,
    /// Shorter, because an emulator is slow and its count has no noise.
    chip: Option<Workload>,
    /// The feature of the core that it needs and that is off by default. The other kernels run without it.
    pub feature: Option<&'static str>,
}

const fn kernel(name: &'static str, desktop: (u32, i32), chip: (u32, i32)) -> Kernel {
    let desktop = Workload { rounds: desktop.0, result: desktop.1 };
    Kernel { name, desktop, chip: Some(Workload { rounds: chip.0, result: chip.1 }), feature: None }
}

const fn on_the_desktop(name: &'static str, rounds: u32, result: i32) -> Kernel {
    Kernel { name, desktop: Workload { rounds, result }, chip: None, feature: None }
}

pub const ALL: &[Kernel] = &[
    kernel("fib", (400, 278_963), (4, 398_853)),
    kernel("sieve", (1200, 361_123), (12, 712_789)),
    kernel("matrix", (600, 49_527), (6, 523_320)),
    kernel("sort", (300, 586_513), (3, 676_403)),
    kernel("crc", (10_000, 287_256), (100, 700_012)),
    kernel("states", (600, 650_974), (6, 799_618)),
    kernel("filter", (1600, 632_986), (16, 469_973)),
    kernel("pointers", (800, 601_569), (8, 992_385)),
    kernel("nested", (600, 934_181), (6, 407_663)),
    kernel("strings", (30_000, 311_555), (300, 412_085)),
    HOST,
    kernel("parser", (3000, 200_457), (30, 856_051)),
    kernel("pid", (1000, 462_093), (10, 853_817)),
    kernel("message", (40_000, 923_782), (400, 175_987)),
    Kernel { feature: Some("tasks"), ..kernel("scheduler", (600, 379_657), (6, 346_072)) },
    Kernel { feature: Some("int64"), ..kernel("sums", (20_000, 429_149), (200, 125_525)) },
];

/// How many of them, from the first, each try one part of an interpreter. The rest are device scripts.
pub const BASIC: usize = 11;

/// The one with imports.
pub const HOST: Kernel = kernel("host", (4000, 984_065), (40, 389_231));

/// Those that are timed beside Lua 5.4 alone, each with the most that its time ÷ Lua's should be. They are in no mean.
pub const NUMBERS: &[(Kernel, f64)] = &[
    (on_the_desktop("products", 20_000, 409_946), 1.0),
    (on_the_desktop("chain", 30_000_000, 20_085), 1.0),
    (on_the_desktop("reals", 400, 33_075), 1.5),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    ALL.iter().chain(NUMBERS.iter().map(|(kernel, _)| kernel)).map(|kernel| kernel.name)
}

impl Kernel {
    pub fn chip(&self) -> Result<Workload> {
        self.chip.with_context(|| format!("`{}` runs only on the desktop", self.name))
    }

    pub fn source(&self, extension: &str) -> PathBuf {
        Path::new("bench/kernels").join(format!("{}.{extension}", self.name))
    }

    /// The stripped image of the Pascal version, with its constant `rounds` set for `workload`.
    pub fn image(&self, compiler: &rig::Compiler, workload: Workload) -> Result<PathBuf> {
        let path = self.source("pas");
        let text = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let declaration = |workload: Workload| format!("rounds = {};", workload.rounds);
        let stated = declaration(self.desktop);
        ensure!(text.contains(&stated), "{} must declare `{stated}`", path.display());
        let copy = rig::directory()?.join(format!("{}-{}.pas", self.name, workload.rounds));
        fs::write(&copy, text.replacen(&stated, &declaration(workload), 1))?;
        compiler.image(&copy, true)
    }

    /// Checks what `runner` printed.
    pub fn check(&self, workload: Workload, runner: &str, printed: &str) -> Result<()> {
        let (name, printed, result) = (self.name, printed.trim(), workload.result);
        ensure!(printed.parse() == Ok(result), "`{name}` in {runner} printed {printed:?}, not {result}");
        Ok(())
    }
}
