//! Writing a file that a command has made, so that nothing is lost by it.

use std::fs;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use crate::failure::{Failure, Outcome, named, print};

/// Writes to a file; or to standard output, for none or `-`. `binary` says what the bytes are, if they are not
/// text. Neither one of `inputs` nor a private key is overwritten.
pub fn write(path: Option<&Path>, bytes: &[u8], binary: Option<&str>, inputs: &[PathBuf]) -> Outcome {
    let Some(path) = path.filter(|&path| path != Path::new("-")) else {
        return match binary {
            Some(what) if io::stdout().is_terminal() => {
                Err(Failure::usage(format_args!("{what} is not text; name a file with -o")))
            }
            _ => print(bytes),
        };
    };
    let is_at = |input: &PathBuf| {
        input.canonicalize().is_ok_and(|input| path.canonicalize().is_ok_and(|path| path == input))
    };
    let victim = if inputs.iter().any(is_at) {
        Some("the input")
    } else {
        is_private_key(path).then_some("a private key")
    };
    if let Some(victim) = victim {
        return Err(Failure::usage(format_args!(
            "{}: the output would overwrite {victim}; name another with -o",
            named(path)
        )));
    }
    replace(path, bytes)
        .map_err(|error| Failure::usage(format_args!("{}: cannot write it: {error}", named(path))))
}

#[derive(clap::Args)]
pub struct Depfile {
    /// Also write the files that were read as a rule for Make or Ninja; it needs -o
    #[arg(long, value_name = "FILE", requires = "output")]
    depfile: Option<PathBuf>,
}

impl Depfile {
    pub fn write(&self, output: Option<&Path>, inputs: &[PathBuf]) -> Outcome {
        let Some((depfile, output)) = self.depfile.as_ref().zip(output) else { return Ok(()) };
        // The units that come with the compiler are not files.
        let sources = std::collections::BTreeSet::from_iter(
            inputs.iter().map(PathBuf::as_path).filter(|it| it.is_file()),
        );
        let words = [output].into_iter().chain(sources).map(|path| {
            let path = std::path::absolute(path).unwrap_or(path.into());
            let is_plain = |text: &&str| !text.contains(|c: char| c.is_control() || ";|=".contains(c));
            let text =
                path.to_str().filter(is_plain).map(|text| text.replace(std::path::MAIN_SEPARATOR, "/"));
            let text = text.ok_or_else(|| {
                Failure::usage(format_args!("{}: a rule for Make cannot have this name", named(&path)))
            })?;
            Ok(text.replace('$', "$$").replace(' ', "\\ ").replace('#', "\\#"))
        });
        let words = words.collect::<Outcome<Vec<_>>>()?;
        let kept = [inputs, &[output.into()]].concat();
        write(Some(depfile), format!("{}: {}\n", words[0], words[1..].join(" ")).as_bytes(), None, &kept)
    }
}

fn is_private_key(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_read = path.is_file()
        && fs::File::open(path).and_then(|file| file.take(4096).read_to_end(&mut start)).is_ok();
    let is_opening =
        |line: &str| line.contains("-----BEGIN ") && line.trim_end().ends_with("PRIVATE KEY-----");
    is_read && String::from_utf8_lossy(&start).lines().any(is_opening)
}

/// Writes a new file beside `path` and renames it, so that a full disk or a kill leaves the old one whole.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe must not be replaced by a file.
        return fs::write(path, bytes);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let folder = path.parent().unwrap_or(Path::new("."));
    let create = |path: &Path| fs::File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".pmachine").make_in(folder, create)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
