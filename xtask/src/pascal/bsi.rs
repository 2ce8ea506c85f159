//! `cargo xtask bsi`: scores a copy of the BSI Pascal Validation Suite 5.7.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use crate::product;

/// No test of the suite needs more, and one that loops must end.
const FUEL: &str = "200000000";

/// Score the BSI Pascal Validation Suite under `--std iso`
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  cargo xtask bsi ../validation-suite --verbose\n  cargo xtask bsi ../validation-suite -- -O0"
)]
pub struct Bsi {
    /// The folder that holds CONFORM, DEVIANCE, LEVEL1 and ERROR
    suite: PathBuf,
    /// Show the message that stopped each test, to judge whether it is the right one
    #[arg(long)]
    verbose: bool,
    /// Run each test with `--check`, which must catch more of the errors
    #[arg(long)]
    check: bool,
    /// More options for `pmachine run`
    #[arg(last = true)]
    options: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Conformance,
    Deviance,
    Pretest,
    Error,
}

/// Each row of the score: a folder, a class of tests in it, and how many must come out right.
const ROWS: [(&str, Class, &str, usize); 6] = [
    ("CONFORM", Class::Conformance, "pass", 221),
    ("DEVIANCE", Class::Deviance, "refused or trapped", 260),
    ("LEVEL1", Class::Conformance, "conformance tests pass", 16),
    ("LEVEL1", Class::Deviance, "deviance tests stopped", 26),
    ("ERROR", Class::Pretest, "pretests pass", 88),
    ("ERROR", Class::Error, "errors caught", 45),
];

/// How many of the errors `--check` must catch.
const CAUGHT_BY_CHECK: usize = 75;

/// What the comment at the head of a test says that it is. One conformance test has no comment at all.
fn class_of(text: &str) -> Option<Class> {
    if !text.contains("CLASS=") {
        return Some(Class::Conformance);
    }
    let marks = [
        ("{ PRETEST", Class::Pretest),
        ("CLASS=CONFORMANCE", Class::Conformance),
        ("CLASS=DEVIANCE", Class::Deviance),
        ("CLASS=ERRORHANDLING", Class::Error),
    ];
    marks.into_iter().find(|(mark, _)| text.contains(mark)).map(|(_, class)| class)
}

fn is_right(class: Class, status: Option<i32>, output: &str) -> bool {
    // The verdict begins a line. The test of `page` has both words in a sentence, after a form feed.
    let says = |verdict: &str| output.lines().any(|line| line.trim_start().starts_with(verdict));
    let paged = output.contains('\x0c') && output.contains("THEN PASS");
    let is_stopped = matches!(status, Some(1 | 3));
    match class {
        Class::Conformance => {
            status == Some(0) && !says("FAIL") && (says("PASS") || paged || output.is_empty())
        }
        Class::Deviance => is_stopped && !says("DEVIATES"),
        Class::Pretest => status == Some(0) && says("PRETEST"),
        Class::Error => is_stopped && !says("ERROR NOT DETECTED"),
    }
}

impl Bsi {
    pub fn execute(self) -> Result<()> {
        let (pmachine, mut is_reached) = (product::pmachine("dev")?, true);
        for (folder, class, what, target) in ROWS {
            let target = if self.check && class == Class::Error { CAUGHT_BY_CHECK } else { target };
            let (mut count, mut wrong) = (0, Vec::new());
            for path in super::sources(&self.suite.join(folder))? {
                if class_of(&String::from_utf8_lossy(&std::fs::read(&path)?)) == Some(class) {
                    count += 1;
                    if !self.judge(&pmachine, &path, class)? {
                        wrong.extend(path.file_stem().map(|name| name.to_string_lossy().into_owned()));
                    }
                }
            }
            let right = count - wrong.len();
            println!("{folder:<9} {right:>3} of {count:>3} {what} (target {target})");
            if !wrong.is_empty() {
                println!("          not: {}", wrong.join(" "));
            }
            is_reached &= right >= target;
        }
        ensure!(is_reached, "a target is not reached");
        Ok(())
    }

    fn judge(&self, pmachine: &Path, test: &Path, class: Class) -> Result<bool> {
        let mut run = Command::new(pmachine);
        run.arg("run").arg(test).args(["--std", "iso", "--fuel", FUEL]).args(&self.options);
        run.args(self.check.then_some("--check"));
        let ran = run.stdin(Stdio::null()).output()?;
        if let Some(message) = String::from_utf8_lossy(&ran.stderr).lines().next().filter(|_| self.verbose) {
            println!("  {}: {message}", test.display());
        }
        Ok(is_right(class, ran.status.code(), &String::from_utf8_lossy(&ran.stdout)))
    }
}
