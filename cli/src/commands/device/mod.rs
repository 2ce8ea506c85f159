//! `pmachine device`: talks to running firmware over a serial port.

mod crash;
mod settings;
mod status;
mod upload;

use std::path::PathBuf;

use pmachine_assembler::diagnostic::printable;
use pmachine_desktop::ScriptFile;
use pmachine_remote::{Connection, DEFAULT_BAUD, Error, KeyFile, known_ports, parse_baud, possible_builds};

use crate::failure::{Failure, Outcome, print, warn};
use crate::source_args::{FolderArgs, PackageFile, SourceArgs};

const AFTER_HELP: &str = "Example:
  pmachine device --port /dev/ttyACM0 --key owner.pem upload thermostat.pas

Exit status: 0 done; 1 refused; 2 wrong usage, or no answer on the port; 3 the new script trapped on
trial; 4 it hung on trial.";

/// Talk to running firmware: replace its script, and read or change its settings
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Device {
    /// The serial port, such as /dev/ttyACM0 or COM3 (required)
    #[arg(long, global = true)]
    port: Option<String>,
    /// The speed of the port; 0 for a pseudo-terminal on macOS
    #[arg(long, global = true, default_value_t = DEFAULT_BAUD, value_parser = parse_baud)]
    baud: u32,
    /// The private key to sign with, for a device that has an owner
    #[arg(long, global = true, value_name = "FILE")]
    key: Option<PathBuf>,
    /// Sign only if the device says that it is this product
    #[arg(long, global = true, value_name = "NAME", requires = "key")]
    product: Option<String>,
    #[command(subcommand)]
    action: Action,
}

fn example(action: &str) -> String {
    format!("Example:\n  pmachine device --port /dev/ttyACM0 {action}")
}

#[derive(clap::Subcommand)]
enum Action {
    /// Send a source file, an image or a package, and wait until the device has confirmed it or rolled it back
    #[command(after_help = example("upload thermostat.pas"))]
    Upload(SourceArgs),
    /// Show the script that runs, and its settings
    #[command(after_help = example("status"))]
    Status,
    /// Print an exported variable
    #[command(after_help = example("get setpoint"))]
    Get {
        /// Its name, or a part of it such as `week[2].start`
        name: String,
    },
    /// Change an exported variable, and have the device store the value
    #[command(after_help = example("set setpoint 21.5"))]
    Set {
        /// Its name, or a part of it such as `week[2].start`
        name: String,
        /// A number, true or false, a character, a string, or a name of an enumeration
        #[arg(allow_negative_numbers = true)]
        value: String,
        /// Store nothing: the value lasts until the script starts again
        #[arg(long)]
        temporary: bool,
    },
    /// Have the device forget a stored value; the script's own is back when it next starts
    #[command(after_help = example("unset setpoint"))]
    Unset {
        /// Its name, as `status` lists it
        name: String,
    },
    /// Go back to the script before this one
    #[command(after_help = example("revert"))]
    Revert {
        /// Go straight to the built-in script
        #[arg(long)]
        built_in: bool,
    },
    /// Show why a script was last stopped
    #[command(after_help = example("crash thermostat.pas"))]
    Crash {
        /// The script's source or unstripped image, to show lines
        file: Option<PathBuf>,
        #[command(flatten)]
        folders: FolderArgs,
    },
}

impl Device {
    pub fn execute(self) -> Outcome {
        let port =
            self.port.ok_or_else(|| Failure::usage(format_args!("give --port PORT; {}", known_ports())))?;
        let key = self.key.as_deref().map(KeyFile::private).transpose()?;
        let connect = || Connection::open(&port, self.baud, key.clone(), self.product.as_deref());
        let connect_to_change = |has_package: bool| -> Outcome<_> {
            let mut device = connect()?;
            device.warning_if_open(has_package)?.into_iter().for_each(warn);
            Ok(device)
        };
        match self.action {
            Action::Upload(source) => {
                let (file, package) = source.read_with_package()?;
                let script = file.clone().build(&source.options())?;
                let mut device = connect_to_change(package.is_some())?;
                let origin = source.machine().is_none().then(|| (file, source.options()));
                let script = device.suit(&script, origin, warn)?.unwrap_or(script);
                upload::upload(&script, package.as_ref().map(PackageFile::package), &mut device)
            }
            Action::Status => status::show(&mut connect()?),
            Action::Get { name } => print(printable(&connect()?.get(&name)?.to_string()) + "\n"),
            Action::Set { name, value, temporary } => {
                settings::set(&mut connect_to_change(false)?, &name, &value, temporary)
            }
            Action::Unset { name } => Ok(connect_to_change(false)?.unset(&name)?),
            Action::Revert { built_in } => {
                let mut device = connect_to_change(false)?;
                print(format!("went back to script {}\n", status::script(&device.revert(built_in)?)))?;
                settings::report_dropped(&mut device)
            }
            Action::Crash { file, folders } => {
                let builds = match file {
                    Some(file) => possible_builds(&ScriptFile::open(&file, None)?, folders.options())?,
                    None => Vec::new(),
                };
                crash::show(&builds, &mut connect()?)
            }
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Refused(message) => Self::refused(message),
            Error::Unreachable(message) => Self::usage(message),
            Error::Script(error) => error.into(),
            Error::Trial { report, verdict, .. } => Self::from(*report).with_note(verdict),
        }
    }
}
