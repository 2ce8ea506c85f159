//! `pmachine device`: talks to running firmware over a serial port.

mod crash;
mod port;
mod revert;
mod settings;
mod status;
mod upload;

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;

use pmachine_assembler::diagnostic::printable;
use pmachine_update::{Client, ClientError, Key};

use self::port::Port;
use crate::failure::{Failure, Outcome, warn};
use crate::key_file::KeyFile;
use crate::source_args::{FolderArgs, SourceArgs};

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
    #[arg(long, global = true, default_value_t = 115_200, value_parser = port::baud)]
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
            self.port.ok_or_else(|| Failure::usage(format_args!("give --port PORT; {}", port::known())))?;
        let key = self.key.as_deref().map(KeyFile::private).transpose()?;
        let connect = || Connection::open(&port, self.baud, key.clone(), self.product.as_deref());
        let connect_to_change = |is_signed: bool| connect()?.warn_if_open(is_signed || key.is_some());
        match self.action {
            Action::Upload(source) => {
                let (file, package) = source.read_with_package()?;
                let script = file.clone().build(&source.options())?;
                let mut device = connect_to_change(package.is_some())?;
                upload::upload(
                    &upload::suited(script, file, &source, &mut device)?,
                    package.as_ref(),
                    &mut device,
                )
            }
            Action::Status => status::show(&mut connect()?),
            Action::Get { name } => settings::get(&mut connect()?, &name),
            Action::Set { name, value, temporary } => {
                settings::set(&mut connect_to_change(false)?, &name, &value, temporary)
            }
            Action::Unset { name } => connect_to_change(false)?.ask(|client| client.unset(&name)),
            Action::Revert { built_in } => revert::revert(&mut connect_to_change(false)?, built_in),
            Action::Crash { file, folders } => {
                crash::show(crash::builds(file.as_deref(), folders.options())?, &mut connect()?)
            }
        }
    }
}

/// A client, and what its messages need.
struct Connection {
    name: String,
    has_key: bool,
    client: Client<Port>,
}

type LinkError = ClientError<std::io::Error>;

impl Connection {
    fn open(name: &str, baud: u32, key: Option<Key>, product: Option<&str>) -> Outcome<Self> {
        let (sequence, has_key) = (RandomState::new().hash_one(name) as u32, key.is_some());
        let client = key.into_iter().fold(Client::new(Port::open(name, baud)?, sequence), Client::with_key);
        Ok(Self {
            name: printable(name),
            has_key,
            client: product.into_iter().fold(client, Client::only_for),
        })
    }

    /// Whoever signs expects a device to insist on it.
    fn warn_if_open(mut self, is_signed: bool) -> Outcome<Self> {
        if is_signed && self.ask(Client::details)?.is_none_or(|details| details.terms.is_none()) {
            warn(format_args!(
                "{}: the device is open: it checks no signature, and anyone may change it",
                self.name
            ));
        }
        Ok(self)
    }

    /// Makes a request, and puts its error into words.
    fn ask<'a, T>(
        &'a mut self,
        request: impl FnOnce(&'a mut Client<Port>) -> Result<T, LinkError>,
    ) -> Outcome<T> {
        request(&mut self.client).map_err(|error| {
            let message = format!("{}: {}", self.name, printable(&error.to_string()));
            match error {
                ClientError::Refused(reason)
                    if !self.has_key && reason.as_str().starts_with("it is unsigned") =>
                {
                    Failure::refused(message + "; give it with --key FILE")
                }
                ClientError::Refused(_)
                | ClientError::OtherProduct(_)
                | ClientError::TooLong
                | ClientError::Unsupported => Failure::refused(message),
                ClientError::Silent => {
                    Failure::usage(message + "; check the cable, --baud, and that the firmware is running")
                }
                _ => Failure::usage(message),
            }
        })
    }

    /// As [`Self::ask`], for what is worth showing but is not what the user asked for.
    fn ask_if_allowed<'a, T>(
        &'a mut self,
        request: impl FnOnce(&'a mut Client<Port>) -> Result<T, LinkError>,
    ) -> Outcome<Option<T>> {
        self.ask(|client| match request(client) {
            Err(ClientError::Refused(_) | ClientError::Unsupported) => Ok(None),
            answer => answer.map(Some),
        })
    }
}
