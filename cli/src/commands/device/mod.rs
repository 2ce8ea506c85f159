//! `pmachine device`: talks to running firmware over a serial port.

mod crash;
mod port;
mod settings;
mod status;
mod upload;

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;

use pmachine_assembler::diagnostic::printable;
use pmachine_update::{Client, ClientError};

use self::port::Port;
use crate::failure::{Failure, Outcome};
use crate::source_args::SourceArgs;

const AFTER_HELP: &str = "Example:
  pmachine device --port /dev/ttyACM0 upload thermostat.pas

Exit status: 0 done; 1 refused; 2 wrong usage, or no answer on the port; 3 the new script trapped on
trial; 4 it hung on trial.";

/// Talk to running firmware: replace its script, and read or change its settings
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Device {
    /// The serial port, such as /dev/ttyACM0 or COM3 (required)
    #[arg(long, global = true)]
    port: Option<String>,
    /// The speed of the port
    #[arg(long, global = true, default_value_t = 115_200, value_parser = clap::value_parser!(u32).range(300..))]
    baud: u32,
    #[command(subcommand)]
    action: Action,
}

fn example(action: &str) -> String {
    format!("Example:\n  pmachine device --port /dev/ttyACM0 {action}")
}

#[derive(clap::Subcommand)]
enum Action {
    /// Send a source file or an image, and wait until the device has confirmed it or rolled it back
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
    /// Change an exported variable
    #[command(after_help = example("set setpoint 21.5"))]
    Set {
        /// Its name, or a part of it such as `week[2].start`
        name: String,
        /// A number, true or false, a character, a string, or a name of an enumeration
        #[arg(allow_negative_numbers = true)]
        value: String,
    },
    /// Show why a script was last stopped
    #[command(after_help = example("crash thermostat.pas"))]
    Crash {
        /// The script's source or unstripped image, to show lines
        file: Option<PathBuf>,
    },
}

impl Device {
    pub fn execute(self) -> Outcome {
        let port =
            self.port.ok_or_else(|| Failure::usage(format_args!("give --port PORT; {}", port::known())))?;
        let connect = || Connection::open(&port, self.baud);
        match self.action {
            Action::Upload(source) => upload::upload(&source.open()?, &mut connect()?),
            Action::Status => status::show(&mut connect()?),
            Action::Get { name } => settings::get(&mut connect()?, &name),
            Action::Set { name, value } => settings::set(&mut connect()?, &name, &value),
            Action::Crash { file } => crash::show(crash::builds(file.as_deref())?, &mut connect()?),
        }
    }
}

/// A client, and the name of its port for messages.
struct Connection {
    name: String,
    client: Client<Port>,
}

type LinkError = ClientError<std::io::Error>;

impl Connection {
    fn open(name: &str, baud: u32) -> Outcome<Self> {
        let sequence = RandomState::new().hash_one(name) as u32;
        Ok(Self { name: printable(name), client: Client::new(Port::open(name, baud)?, sequence) })
    }

    /// Makes a request, and puts its error into words.
    fn ask<'a, T>(
        &'a mut self,
        request: impl FnOnce(&'a mut Client<Port>) -> Result<T, LinkError>,
    ) -> Outcome<T> {
        request(&mut self.client).map_err(|error| {
            let message = format!("{}: {}", self.name, printable(&error.to_string()));
            match error {
                ClientError::Refused(_) | ClientError::TooLong => Failure::refused(message),
                ClientError::Silent => {
                    Failure::usage(message + "; check the cable, --baud, and that the firmware is running")
                }
                _ => Failure::usage(message),
            }
        })
    }
}
