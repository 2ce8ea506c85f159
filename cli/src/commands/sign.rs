//! `pmachine sign`.

use std::path::{Path, PathBuf};

use ed25519_compact::reexports::ct_codecs::{Base64, Decoder, Hex};
use pmachine_remote::{KeyFile, read_small, text_of};
use pmachine_update::{Statement, Warrant};

use crate::failure::{Failure, Outcome, named};
use crate::output_file;
use crate::source_args::SourceArgs;

const AFTER_HELP: &str = "Example:
  pmachine sign thermostat.pas --product thermostat --version 12 --key owner.pem

With a key that is kept elsewhere:
  pmachine sign thermostat.pas --product thermostat --version 12 --message -o message
  openssl pkeyutl -sign -rawin -inkey owner.pem -in message -out signature
  pmachine sign thermostat.pas --product thermostat --version 12 --signature signature --key public.pem";

/// Make a signed package of a script, for `pmachine device upload`
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Sign {
    #[command(flatten)]
    source: SourceArgs,
    /// The product that it is for, as its firmware names it
    #[arg(long, value_name = "NAME")]
    product: String,
    /// A whole number; a device refuses a lower one than it has confirmed
    #[arg(long, value_name = "N")]
    version: u32,
    /// The private key; with --signature, the public one will do
    #[arg(long, value_name = "FILE", required_unless_present = "message")]
    key: Option<PathBuf>,
    /// Make no package, but write the message that is to be signed elsewhere
    #[arg(long, conflicts_with_all = ["key", "signature"])]
    message: bool,
    /// The Ed25519 signature of that message: 64 bytes, or their Base64 or hexadecimal
    #[arg(long, value_name = "FILE")]
    signature: Option<PathBuf>,
    /// Where to write; `-` is standard output [default: FILE with .pmp; for --message, standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Sign {
    pub fn execute(self) -> Outcome {
        let script = self.source.open()?;
        let image = pmachine_assembler::strip(&script.program());
        let statement = Statement::new(&self.product, self.version, &image)
            .map_err(|reason| Failure::usage(format_args!("--product: {reason}")))?;
        let mut inputs = self.source.inputs(script.source());
        inputs.extend(self.key.iter().chain(&self.signature).cloned());
        let warrant = match (&self.key, &self.signature) {
            (Some(key), Some(signature)) => join(statement, key, signature)?,
            (Some(key), None) => statement.signed_by(&KeyFile::private(key)?),
            (None, _) => {
                return output_file::write(
                    self.output.as_deref(),
                    statement.as_bytes(),
                    Some("a message"),
                    &inputs,
                );
            }
        };
        let beside = (!self.source.is_standard_input()).then(|| self.source.file.with_extension("pmp"));
        let package = [warrant.as_bytes(), &image].concat();
        output_file::write(
            self.output.as_ref().or(beside.as_ref()).map(PathBuf::as_path),
            &package,
            Some("a package"),
            &inputs,
        )
    }
}

/// Checks a signature that was made elsewhere, so that a wrong one is found here and not on a device.
fn join(statement: Statement, key: &Path, file: &Path) -> Outcome<Warrant> {
    let bytes = read_small(file)?;
    let (text, blanks) = (text_of(&bytes), Some(&b" \t\r\n"[..]));
    let forms = [Ok(bytes), Hex::decode_to_vec(&text, blanks), Base64::decode_to_vec(&text, blanks)];
    let Some(signature) = forms.into_iter().find_map(|form| form.ok()?.try_into().ok()) else {
        return Err(Failure::refused(format_args!(
            "{}: it is not an Ed25519 signature, which has 64 bytes, or is their Base64 or hexadecimal",
            named(file)
        )));
    };
    statement.with_signature(KeyFile::open(key)?.public(), signature).ok_or_else(|| {
        Failure::refused(format_args!(
            "{}: it is not the signature of {} on this script, product and version",
            named(file),
            named(key)
        ))
    })
}
