//! Checks a property of generated programs, and shrinks a program that lacks it.
//!
//! | variable | |
//! | --- | --- |
//! | `PMACHINE_CASES` | how many seeds to try |
//! | `PMACHINE_SEED` | the first of them |
//! | `PMACHINE_FAILURES` | a folder to write each shrunk failure to, instead of stopping at the first |

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;

use crate::Dice;

/// Whether a program has a property, and if not, how it lacks it.
pub type Verdict = Result<(), String>;

/// The seeds to try: `cases` of them from 0, unless the environment says otherwise.
pub fn seeds(cases: u64) -> Range<u64> {
    let number = |name| {
        let text = std::env::var(name).ok()?;
        Some(text.parse::<u64>().unwrap_or_else(|_| panic!("{name} must be a number, not {text:?}")))
    };
    let first = number("PMACHINE_SEED").unwrap_or(0);
    first..first + number("PMACHINE_CASES").unwrap_or(cases)
}

/// Checks `property` on the program of each seed. A panic in it is a failure like any other.
pub fn for_all(cases: u64, generate: impl Fn(&mut Dice) -> String, property: impl Fn(&str) -> Verdict) {
    let mut failed = Vec::new();
    for seed in seeds(cases) {
        let Err(failure) = quietly(|| property(&generate(&mut Dice::new(seed)))) else { continue };
        let (text, failure) = shrink(seed, failure, &generate, &property);
        let Some(folder) = std::env::var_os("PMACHINE_FAILURES") else {
            let numbered: String =
                text.lines().zip(1..).map(|(line, n)| format!("{n:>4}  {line}\n")).collect();
            panic!("PMACHINE_SEED={seed} fails; shrunk:\n{numbered}\n{failure}");
        };
        let test = std::thread::current().name().unwrap_or("test").replace("::", "-");
        for (extension, content) in [("source", text), ("txt", failure)] {
            let path = Path::new(&folder).join(format!("{test}-{seed}.{extension}"));
            std::fs::write(path, content).expect("PMACHINE_FAILURES names a folder");
        }
        failed.push(seed);
    }
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
}

/// Prunes every part that the failure does not need.
fn shrink(
    seed: u64,
    mut failure: String,
    generate: impl Fn(&mut Dice) -> String,
    property: impl Fn(&str) -> Verdict,
) -> (String, String) {
    let make = |pruned: &HashSet<u64>| {
        let mut dice = Dice::pruned(seed, pruned.clone());
        (generate(&mut dice), dice.into_parts())
    };
    let mut pruned = HashSet::new();
    let (mut text, mut parts) = make(&pruned);
    loop {
        let (before, mut at) = (pruned.len(), 0);
        while let Some(&part) = parts.get(at) {
            pruned.insert(part);
            let (smaller, its_parts) = make(&pruned);
            match (smaller.len() < text.len()).then(|| quietly(|| property(&smaller))) {
                Some(Err(its_failure)) => (text, parts, failure) = (smaller, its_parts, its_failure),
                _ => {
                    pruned.remove(&part);
                    at += 1;
                }
            }
        }
        if pruned.len() == before {
            return (text, failure);
        }
    }
}

/// Turns a panic into a failure. Shrinking repeats it hundreds of times, so it is not printed.
fn quietly(check: impl FnOnce() -> Verdict) -> Verdict {
    thread_local! {
        static QUIET: Cell<bool> = const { Cell::new(false) };
        static MESSAGE: RefCell<String> = const { RefCell::new(String::new()) };
    }
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| match QUIET.get() {
            true => MESSAGE.set(info.to_string()),
            false => usual(info),
        }));
    });
    QUIET.set(true);
    let verdict = panic::catch_unwind(AssertUnwindSafe(check));
    QUIET.set(false);
    verdict.unwrap_or_else(|_| Err(MESSAGE.take()))
}

/// Fails unless two things, each with its name, are equal.
pub fn same<T: PartialEq + std::fmt::Debug>(first: (&str, T), second: (&str, T)) -> Verdict {
    if first.1 == second.1 {
        return Ok(());
    }
    Err(format!("{:>10}: {:?}\n{:>10}: {:?}", first.0, first.1, second.0, second.1))
}
