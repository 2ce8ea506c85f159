//! `pmachine key`.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use ed25519_compact::KeyPair;
use pmachine_remote::KeyFile;

use crate::failure::{Failure, Outcome, named, print};
use crate::{key_file, output_file};

/// Make a key to sign scripts with, or give its public half
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pmachine key new owner.pem")]
pub struct Key {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Make an Ed25519 key in a PEM file that only you can read, and print its public half
    #[command(after_help = "Example:\n  pmachine key new owner.pem")]
    New {
        /// Where to write it; nothing may be there yet
        file: PathBuf,
    },
    /// Give the public half of a key
    #[command(after_help = "Example:\n  pmachine key public owner.pem --raw -o owner.raw")]
    Public {
        /// A private key, or a public one
        file: PathBuf,
        /// Give the 32 bytes that firmware includes, instead of PEM
        #[arg(long)]
        raw: bool,
        /// Where to write [default: standard output]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
    },
}

impl Key {
    pub fn execute(self) -> Outcome {
        match self.action {
            Action::New { file } => {
                let pair = KeyPair::generate();
                create(&file, &pair.sk.to_pem()).map_err(|error| match error.kind() {
                    ErrorKind::AlreadyExists => Failure::refused(format_args!(
                        "{}: it exists, and a new key never replaces a file",
                        named(&file)
                    )),
                    _ => Failure::usage(format_args!("{}: cannot write it: {error}", named(&file))),
                })?;
                print(key_file::public_pem(*pair.pk))
            }
            Action::Public { file, raw, output } => {
                let key = KeyFile::open(&file)?.public();
                let bytes = if raw { key.into() } else { key_file::public_pem(key).into_bytes() };
                output_file::write(output.as_deref(), &bytes, raw.then_some("a raw key"), &[file])
            }
        }
    }
}

/// The file is private from the start, and is whole or absent.
fn create(path: &Path, pem: &str) -> std::io::Result<()> {
    let mut options = std::fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = options.write(true).create_new(true).open(path)?;
    file.write_all(pem.as_bytes())
        .and_then(|()| file.sync_all())
        .inspect_err(|_| _ = std::fs::remove_file(path))
}
