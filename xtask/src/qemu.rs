//! Boots an executable in QEMU, and reads its log: `defmt` frames, or else plain text, sent through
//! semihosting.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use defmt_decoder::{DecodeError, Table};

use crate::board::Board;
use crate::tool;

/// An emulator that is yet to be started.
pub struct Qemu {
    command: Command,
    table: Option<Table>,
    serial: bool,
}

impl Qemu {
    /// Checks that the board's emulator is installed, which is worth knowing before a long build.
    pub fn require(board: Board) -> Result<Command> {
        let (program, package, _) = board.emulator();
        tool::require(program, &format!("sudo apt-get install {package}    (macOS: brew install qemu)"))
    }

    pub fn new(board: Board, executable: &Path) -> Result<Self> {
        let elf =
            std::fs::read(executable).with_context(|| format!("cannot read {}", executable.display()))?;
        let mut command = Self::require(board)?;
        command.args(board.emulator().2).args(["-display", "none", "-kernel"]).arg(executable);
        command.args(["-semihosting-config", "enable=on,target=native"]);
        Ok(Self { command, table: Table::parse(&elf)?, serial: false })
    }

    /// Adds arguments, such as `-icount shift=0`.
    pub fn args(mut self, arguments: &[&str]) -> Self {
        self.command.args(arguments);
        self
    }

    /// Puts the bytes of a file in the chip's memory before it starts.
    pub fn load(self, file: &Path, address: u64) -> Self {
        // QEMU ends an option at a comma unless it is doubled.
        let file = file.to_string_lossy().replace(',', ",,");
        self.args(&["-device", &format!("loader,file={file},addr={address:#x},force-raw=on")])
    }

    /// Connects the first UART to a pseudo-terminal, and allows [`Chip::reset`].
    pub fn with_serial_port(self) -> Self {
        Self { serial: true, ..self }
    }

    pub fn start(mut self) -> Result<Chip> {
        let listener = self.serial.then(|| TcpListener::bind((Ipv4Addr::LOCALHOST, 0))).transpose()?;
        match &listener {
            Some(listener) => {
                self.command.args(["-serial", "pty", "-monitor", &format!("tcp:{}", listener.local_addr()?)])
            }
            None => self.command.args(["-serial", "null", "-monitor", "none"]),
        };
        let mut process = self.command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
        let mut stdout = BufReader::new(process.stdout.take().context("QEMU has no standard output")?);
        let (sender, log) = mpsc::channel();
        let mut chip = Chip { watcher: watch(&process), process, log, port: None, monitor: None, line: None };
        if let Some(listener) = listener {
            // "char device redirected to /dev/pts/3 (label serial0)" comes before anything of the chip's.
            let mut line = String::new();
            stdout.read_line(&mut line)?;
            let port = line.split_whitespace().find(|word| word.starts_with("/dev/"));
            let port = port.with_context(|| format!("QEMU named no serial port: {line:?}"))?;
            (chip.line, chip.port) = (Some(hold_open(port)?), Some(port.into()));
            chip.monitor = Some(listener.accept()?.0);
        }
        thread::spawn(move || match self.table {
            Some(table) => decode(&table, stdout, &sender),
            None => stdout.lines().map_while(Result::ok).try_for_each(|line| sender.send(line).ok()),
        });
        Ok(chip)
    }
}

/// Has a shell end QEMU when this process goes, even if it is killed: its standard input closes then.
fn watch(qemu: &Child) -> Option<Child> {
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"read -r _; kill "$0""#, &qemu.id().to_string()]);
    shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()
}

/// Once a pseudo-terminal has been closed, QEMU takes up to a second to notice its next user.
fn hold_open(port: &str) -> std::io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NOCTTY);
    options.read(true).open(port)
}

/// Sends a line for each frame, until either end is closed.
fn decode(table: &Table, mut stream: impl Read, lines: &Sender<String>) -> Option<()> {
    let (mut decoder, mut buffer) = (table.new_stream_decoder(), [0; 4096]);
    loop {
        let count = stream.read(&mut buffer).ok().filter(|&count| count > 0)?;
        decoder.received(&buffer[..count]);
        loop {
            match decoder.decode() {
                Ok(frame) => lines.send(frame.display(false).to_string()).ok()?,
                Err(DecodeError::UnexpectedEof) => break,
                // A reset cuts a frame short.
                Err(DecodeError::Malformed) if table.encoding().can_recover() => {}
                Err(DecodeError::Malformed) => return lines.send("(the log is malformed)".into()).ok(),
            }
        }
    }
}

/// A running emulator. Dropping it switches the chip off.
pub struct Chip {
    process: Child,
    watcher: Option<Child>,
    log: Receiver<String>,
    port: Option<String>,
    /// The port, held open.
    line: Option<File>,
    monitor: Option<TcpStream>,
}

impl Chip {
    /// The pseudo-terminal of [`Qemu::with_serial_port`].
    pub fn port(&self) -> Result<&str> {
        self.port.as_deref().context("the chip was started without a serial port")
    }

    /// Presses the reset button.
    pub fn reset(&mut self) -> Result<()> {
        let monitor = self.monitor.as_mut().context("the chip was started without a monitor")?;
        Ok(monitor.write_all(b"system_reset\n")?)
    }

    /// The next line of the log, or `None` once the chip has stopped. It is an error if `deadline` passes.
    pub fn next_line(&self, deadline: Instant) -> Result<Option<String>> {
        // A chip that logs without end must run out of time too.
        let left = deadline.checked_duration_since(Instant::now());
        match left.map_or(Err(RecvTimeoutError::Timeout), |left| self.log.recv_timeout(left)) {
            Ok(line) => Ok(Some(line)),
            Err(RecvTimeoutError::Disconnected) => Ok(None),
            Err(RecvTimeoutError::Timeout) => bail!("the chip took too long"),
        }
    }

    /// The log of a firmware that must end by itself, with success, within `limit`.
    pub fn finish(mut self, limit: Duration) -> Result<Vec<String>> {
        let deadline = Instant::now() + limit;
        let log = std::iter::from_fn(|| self.next_line(deadline).transpose()).collect::<Result<Vec<_>>>()?;
        let (status, last) = (self.process.wait()?, &log[log.len().saturating_sub(10)..]);
        ensure!(status.success(), "the firmware ended with {status}, after:\n{}", last.join("\n"));
        Ok(log)
    }
}

impl Drop for Chip {
    fn drop(&mut self) {
        for process in self.watcher.iter_mut().chain([&mut self.process]) {
            // It may have ended already.
            let _ = process.kill();
            let _ = process.wait();
        }
    }
}
