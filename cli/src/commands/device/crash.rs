//! `pmachine device crash`: the last trap, led back to its source.

use std::path::Path;

use pmachine_assembler::diagnostic::printable;
use pmachine_assembler::{DebugInfo, Frame};
use pmachine_compiler::{NEWEST_MACHINE, Options};
use pmachine_desktop::{Script, ScriptFile, TrapReport};
use pmachine_update::{Client, Crash};

use super::Connection;
use crate::failure::{Failure, Outcome, print};

/// The images that a file may have been uploaded as: optimised or at `-O0`, and for either machine.
pub fn builds(file: Option<&Path>, options: Options) -> Outcome<Vec<Script>> {
    let Some(file) = file.map(|file| ScriptFile::open(file, None)).transpose()? else {
        return Ok(Vec::new());
    };
    let build = |optimise, machine| {
        let mut options = options;
        (options.optimise, options.machine) = (optimise, machine);
        file.clone().build(&options)
    };
    let mut builds = vec![build(true, NEWEST_MACHINE)?, build(false, NEWEST_MACHINE)?];
    builds.extend([true, false].into_iter().filter_map(|optimise| build(optimise, 1).ok()));
    Ok(builds)
}

pub fn show(builds: Vec<Script>, device: &mut Connection) -> Outcome {
    let Some(crash) = device.ask(Client::crash)? else { return print("no script has crashed\n") };
    if let Some(script) = builds.iter().find(|script| script.program().id() == crash.script()) {
        return print(format!(
            "{}\n{}{}",
            report(script, &crash),
            left_out(&crash),
            other_tasks(Some(script), &crash)
        ));
    }
    let offsets = String::from_iter(crash.backtrace().iter().map(|at| format!("  at code offset {at}\n")));
    print(format!(
        "{}\nbacktrace:\n{offsets}{}{}",
        summary(&crash),
        left_out(&crash),
        other_tasks(None, &crash)
    ))?;
    match builds.first() {
        None => print("To see lines, name the script's source or unstripped image after `crash`.\n"),
        Some(other) => Err(Failure::refused(format_args!(
            "{}: this is script {:08x}, not the one that crashed, so its lines would mislead",
            printable(other.name()),
            other.program().id()
        ))),
    }
}

/// The crash of this very script.
pub fn report(script: &Script, crash: &Crash) -> TrapReport {
    TrapReport::with_message(script, crash.kind(), crash.message().into(), crash.backtrace().iter().copied())
}

/// A line for where each other task was.
fn other_tasks(script: Option<&Script>, crash: &Crash) -> String {
    let debug = script.and_then(|script| DebugInfo::of(&script.program()));
    let line = |&offset: &u32| match debug.as_ref().and_then(|debug| debug.backtrace([offset]).pop()) {
        Some(Frame { procedure, file, line, .. }) => {
            printable(&format!("the task `{procedure}` was at {file}:{line}")) + "\n"
        }
        None => format!("another task was at code offset {offset}\n"),
    };
    crash.other_tasks().iter().map(line).collect()
}

/// The crash in one line.
pub fn summary(crash: &Crash) -> String {
    let label = if crash.kind().is_some() { "trap: " } else { "" };
    format!("script {:08x}: {label}{}", crash.script(), printable(crash.message()))
}

/// A line for the calls that the backtrace lacks, if there are any.
pub fn left_out(crash: &Crash) -> String {
    match crash.depth().saturating_sub(crash.backtrace().len()) {
        0 => String::new(),
        calls => format!("  … {calls} more, which the device does not keep\n"),
    }
}
