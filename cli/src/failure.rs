//! How a command fails: its message, and its exit status.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use pmachine_assembler::diagnostic::printable;
use pmachine_desktop::{OpenError, TrapReport};

pub const EXIT_STATUSES: &str = "Exit status: 0 done; 1 source or image refused; 2 wrong usage or an unreadable file; 3 trap; 4 out of fuel.";

pub type Outcome<T = ()> = Result<T, Failure>;

pub struct Failure {
    status: u8,
    message: String,
}

impl Failure {
    /// The source or image cannot be run.
    pub fn refused(message: impl std::fmt::Display) -> Self {
        Self { status: 1, message: format!("error: {message}") }
    }

    /// The arguments are wrong, or a file cannot be read or written.
    pub fn usage(message: impl std::fmt::Display) -> Self {
        Self { status: 2, message: format!("error: {message}") }
    }

    /// What went wrong has been said already.
    pub fn reported(status: u8) -> Self {
        Self { status, message: String::new() }
    }

    /// Standard output cannot be written. If its reader has merely had enough, that is no failure.
    pub fn output(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self { status: 0, message: String::new() },
            _ => Self::usage(format_args!("cannot write the output: {error}")),
        }
    }

    /// Adds a last line.
    pub fn with_note(self, note: impl std::fmt::Display) -> Self {
        Self { message: format!("{}\n{note}", self.message), ..self }
    }

    /// The exit status, and the message without its colours.
    pub fn into_parts(self) -> (u8, String) {
        (self.status, anstream::adapter::strip_str(&self.message).to_string())
    }

    pub fn report(self) -> ExitCode {
        if !self.message.is_empty() {
            // There is nowhere left to say that this failed.
            let _ = writeln!(anstream::stderr(), "{}", self.message);
        }
        self.status.into()
    }
}

impl From<OpenError> for Failure {
    fn from(error: OpenError) -> Self {
        match error {
            OpenError::Source(diagnostics) => Self { status: 1, message: diagnostics.to_colored_string() },
            OpenError::Image { .. } => Self::refused(error),
            OpenError::UnknownLanguage(_) => Self::usage(format_args!("{error} with --lang")),
            OpenError::Unreadable { .. } | OpenError::Uncheckable(_) | OpenError::TooNew { .. } => {
                Self::usage(error)
            }
        }
    }
}

impl From<TrapReport> for Failure {
    fn from(report: TrapReport) -> Self {
        Self { status: if report.kind.is_some() { 3 } else { 4 }, message: report.to_string() }
    }
}

/// A path, for a message.
pub fn named(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// Says on standard error what the user should know, although the command goes on.
pub fn warn(message: impl std::fmt::Display) {
    // There is nowhere left to say that this failed.
    let _ = writeln!(anstream::stderr(), "warning: {message}");
}

/// Writes what a command was asked for to standard output.
pub fn print(bytes: impl AsRef<[u8]>) -> Outcome {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()).map_err(Failure::output)
}
