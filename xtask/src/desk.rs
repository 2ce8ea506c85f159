//! An emulated device on a desk: its log, its reset button, and the real `pmachine device` on its port.

use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::qemu::{Chip, Qemu};
use crate::{product, root};

/// Far longer than anything takes, even on a busy machine.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Desk {
    chip: Chip,
    pmachine: PathBuf,
    /// Every line of the log that has been read.
    log: Vec<String>,
    /// What `pmachine device` signs with.
    key: Option<String>,
    /// Where it is run.
    scripts: PathBuf,
}

impl Desk {
    pub fn new(qemu: Qemu) -> Result<Self> {
        let pmachine = product::pmachine("dev")?;
        Ok(Self {
            chip: qemu.with_serial_port().start()?,
            pmachine,
            log: Vec::new(),
            key: None,
            scripts: root().join("firmware-demo/scripts"),
        })
    }

    /// For scripts other than the demo's.
    pub fn with_scripts(self, scripts: PathBuf) -> Self {
        Self { scripts, ..self }
    }

    pub fn sign_with(&mut self, key: String) {
        self.key = Some(key);
    }

    pub fn port(&self) -> Result<&str> {
        self.chip.port()
    }

    pub fn log(&self) -> &[String] {
        &self.log
    }

    pub fn reset(&mut self) -> Result<()> {
        println!("(reset)");
        self.chip.reset()
    }

    /// Resets the chip, and reads the log up to the first script's start.
    pub fn restart(&mut self) -> Result<()> {
        self.reset()?;
        self.expect("this device")?;
        self.expect("starting script").map(drop)
    }

    /// Prints the log up to the next line that has `text`, and gives what follows that in the line.
    pub fn expect(&mut self, text: &str) -> Result<String> {
        let deadline = Instant::now() + PATIENCE;
        loop {
            let line =
                self.chip.next_line(deadline).and_then(|line| line.context("the firmware has stopped"));
            let line = line.with_context(|| format!("waiting for {text:?} in the log"))?;
            println!("    {line}");
            let rest = line.split_once(text).map(|(_, rest)| rest.to_string());
            self.log.push(line);
            if let Some(rest) = rest {
                return Ok(rest);
            }
        }
    }

    /// `pmachine`, in the directory of the scripts.
    pub fn pmachine(&self) -> Command {
        let mut command = Command::new(&self.pmachine);
        command.current_dir(&self.scripts);
        command
    }

    /// Starts `pmachine device` with these arguments.
    pub fn start(&self, arguments: &[&str]) -> Result<Child> {
        let port = self.chip.port()?;
        println!("$ pmachine device --port {port} {}", arguments.join(" "));
        let mut command = self.pmachine();
        command
            .args(["device", "--port", port])
            .args(self.key.iter().flat_map(|key| ["--key", key]))
            .args(arguments);
        Ok(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?)
    }

    /// Runs `pmachine device`, which must end with `status` and print all of `texts`.
    pub fn device(&self, arguments: &[&str], status: i32, texts: &[&str]) -> Result<()> {
        finish(self.start(arguments)?, status, texts)
    }
}

pub fn finish(command: Child, status: i32, texts: &[&str]) -> Result<()> {
    let output = command.wait_with_output()?;
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    print!("{printed}");
    ensure!(output.status.code() == Some(status), "the command ended with {}, not {status}", output.status);
    for text in texts {
        ensure!(printed.contains(text), "the command did not print {text:?}");
    }
    Ok(())
}
