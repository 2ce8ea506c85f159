//! A device's last crash, led back to its source.

use std::fmt;

use pmachine_assembler::diagnostic::printable;
use pmachine_assembler::{DebugInfo, Frame};
use pmachine_compiler::{NEWEST_MACHINE, Options};
use pmachine_desktop::{Script, ScriptFile, TrapReport};
use pmachine_update::Crash;

use crate::{Error, Result};

/// The images that a file may have been uploaded as: optimised or at `-O0`, and for either machine.
pub fn possible_builds(file: &ScriptFile, options: Options) -> Result<Vec<Script>> {
    let build = |optimise, machine| {
        let mut options = options;
        (options.optimise, options.machine) = (optimise, machine);
        file.clone().build(&options)
    };
    let mut builds = vec![build(true, NEWEST_MACHINE)?, build(false, NEWEST_MACHINE)?];
    builds.extend([true, false].into_iter().filter_map(|optimise| build(optimise, 1).ok()));
    Ok(builds)
}

/// A crash, with what its script tells of it. It prints as whole lines.
#[derive(Debug)]
pub struct Postmortem {
    pub crash: Crash,
    /// Only if the script that crashed was at hand.
    pub report: Option<TrapReport>,
    /// Where each of [`Crash::other_tasks`] was, if the script tells.
    pub other_tasks: Vec<Option<Frame>>,
    /// The name and id of a script that was given, if none of them is the one that crashed.
    stranger: Option<(String, u32)>,
}

impl Postmortem {
    /// It takes its lines from the one of `scripts` that crashed.
    pub fn new(crash: Crash, scripts: &[&Script]) -> Self {
        let script = scripts.iter().find(|script| script.program().id() == crash.script());
        let report = script.map(|script| {
            let offsets = crash.backtrace().iter().copied();
            TrapReport::with_message(script, crash.kind(), crash.message().into(), offsets)
        });
        let debug = script.and_then(|script| DebugInfo::of(&script.program()));
        let place = |&offset: &u32| debug.as_ref()?.backtrace([offset]).pop();
        let other_tasks = crash.other_tasks().iter().map(place).collect();
        let stranger = scripts.first().filter(|_| script.is_none());
        let stranger = stranger.map(|other| (printable(other.name()), other.program().id()));
        Self { crash, report, other_tasks, stranger }
    }

    /// Refuses if scripts were given, and none of them is the one that crashed.
    pub fn check_script(&self) -> Result {
        let Some((name, id)) = &self.stranger else { return Ok(()) };
        Err(Error::Refused(format!(
            "{name}: this is script {id:08x}, not the one that crashed, so its lines would mislead"
        )))
    }

    /// The task that had the turn, if one did, and the message without its name.
    pub fn task_and_message(&self) -> (Option<&str>, &str) {
        let message = self.crash.message();
        let parts = message.strip_prefix("task ").and_then(|rest| rest.split_once(": "));
        parts.map_or((None, message), |(task, rest)| (Some(task), rest))
    }

    /// The crash in one line.
    pub fn summary(&self) -> String {
        let label = if self.crash.kind().is_some() { "trap: " } else { "" };
        format!("script {:08x}: {label}{}", self.crash.script(), printable(self.crash.message()))
    }

    /// A line for the calls that the backtrace lacks, if there are any.
    pub(crate) fn left_out(&self) -> String {
        match self.crash.depth().saturating_sub(self.crash.backtrace().len()) {
            0 => String::new(),
            calls => format!("  … {calls} more, which the device does not keep\n"),
        }
    }
}

impl fmt::Display for Postmortem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(report) = &self.report {
            writeln!(f, "{report}")?;
        } else {
            writeln!(f, "{}\nbacktrace:", self.summary())?;
            self.crash.backtrace().iter().try_for_each(|offset| writeln!(f, "  at code offset {offset}"))?;
        }
        f.write_str(&self.left_out())?;
        self.other_tasks.iter().zip(self.crash.other_tasks()).try_for_each(|(frame, offset)| match frame {
            Some(Frame { procedure, file, line, .. }) => {
                writeln!(f, "{}", printable(&format!("the task `{procedure}` was at {file}:{line}")))
            }
            None => writeln!(f, "another task was at code offset {offset}"),
        })
    }
}
