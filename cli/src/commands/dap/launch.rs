//! The arguments of `launch`. Those that `pmachine run` has too are handed to it as its options.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use clap::{ArgAction, Args, FromArgMatches};
use serde_json::Value as Json;

use super::request::{Arguments, Reply};
use crate::commands::run::{Ready, Run};
use crate::failure::named;

/// No snapshot is larger: STORE has at most 2²⁸ cells.
const MAX_SNAPSHOT_BYTES: u64 = 1 << 31;

pub struct Launch {
    pub ready: Ready,
    pub input: Box<dyn Read>,
    pub stops_on_entry: bool,
    pub has_snapshot: bool,
    /// False for the editor's "run without debugging".
    pub is_debugging: bool,
}

/// A path that cannot be taken for an option, or for a standard stream.
fn as_file(path: &str) -> String {
    if path.starts_with('-') { format!("./{path}") } else { path.into() }
}

/// The options of `run` as its command line has them.
fn words(command: &clap::Command, arguments: Arguments<'_>) -> Reply<Vec<String>> {
    let mut words = Vec::new();
    for (name, option) in command.get_arguments().filter_map(|option| Some((option.get_long()?, option))) {
        match (option.get_action(), &arguments.0[name]) {
            (ArgAction::SetTrue, _) => {
                words.extend(arguments.optional(name)?.unwrap_or(false).then(|| format!("--{name}")))
            }
            (_, Json::Number(number)) => words.push(format!("--{name}={number}")),
            _ => words.extend(arguments.optional(name)?.map(|text| format!("--{name}={}", as_file(text)))),
        }
    }
    let paths = |name| {
        Ok::<_, String>(arguments.optional::<Vec<_>>(name)?.unwrap_or_default().into_iter().map(as_file))
    };
    words.extend(arguments.optional::<bool>("optimise")?.map(|wanted| format!("-O{}", u8::from(wanted))));
    words.extend(paths("paths")?.flat_map(|folder| ["-I".into(), folder]));
    words.extend([as_file(arguments.required("program")?), "--".into()]);
    words.extend(paths("files")?);
    Ok(words)
}

fn open(path: &str) -> Reply<File> {
    File::open(path).map_err(|error| format!("{}: cannot read it: {error}", named(Path::new(path))))
}

impl Launch {
    /// Compiles the script, and runs nothing yet.
    pub fn new(arguments: Arguments<'_>) -> Reply<Self> {
        if let Some(folder) = arguments.optional::<&str>("cwd")? {
            std::env::set_current_dir(folder)
                .map_err(|error| format!("`cwd`: {}: {error}", named(Path::new(folder))))?;
        }
        let command = Run::augment_args(clap::Command::new("launch").no_binary_name(true));
        let words = words(&command, arguments)?;
        let run = command.try_get_matches_from(words).and_then(|matches| Run::from_arg_matches(&matches));
        let run =
            run.map_err(|error| error.to_string().split("\n\n").next().unwrap_or_default().to_owned())?;
        let input: Box<dyn Read> =
            match (arguments.optional::<&str>("input")?, arguments.optional("inputFile")?) {
                (Some(_), Some(_)) => return Err("give `input` or `inputFile`, not both".into()),
                (_, Some(path)) => Box::new(open(path)?),
                (text, None) => Box::new(Cursor::new(text.unwrap_or_default().to_owned())),
            };
        let snapshot = arguments.optional("snapshot")?.map(|path: &str| {
            let mut bytes = Vec::new();
            let read = open(path)?.take(MAX_SNAPSHOT_BYTES).read_to_end(&mut bytes);
            read.map(|_| (path.into(), bytes))
                .map_err(|error| format!("{}: cannot read it: {error}", named(Path::new(path))))
        });
        let snapshot = snapshot.transpose()?;
        let is_debugging = !arguments.optional("noDebug")?.unwrap_or(false);
        let (stops_on_entry, has_snapshot) =
            (arguments.optional("stopOnEntry")?.unwrap_or(false), snapshot.is_some());
        let ready = run.prepare(!is_debugging, snapshot).map_err(|failure| failure.into_parts().1)?;
        Ok(Self { ready, input, stops_on_entry, has_snapshot, is_debugging })
    }
}
