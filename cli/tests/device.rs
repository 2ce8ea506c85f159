//! `pmachine device` on ports that have no device. `cargo xtask firmware` tries it on one that has.

#![cfg(unix)]

use std::io::Write;
use std::process::Command;
use std::time::Duration;

use serialport::{SerialPort, TTYPort};

/// Asks a port for its status, which must fail with a message that names the port and the cause.
fn assert_fails(port: &str, cause: &str) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pmachine"));
    let output = command.args(["device", "--port", port, "status"]).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(2), &b""[..]), "{message}");
    assert!(message.starts_with(&format!("error: {port}: ")) && message.contains(cause), "{message}");
}

#[test]
fn a_missing_port_or_a_plain_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let name = file.path().to_str().unwrap();
    assert_fails(&format!("{name}-missing"), "there is no such port");
    assert_fails(name, "cannot be opened as a serial port");
    assert_eq!(std::fs::read(name).unwrap(), b"");
}

#[test]
fn a_busy_port() {
    let (_far_end, port) = TTYPort::pair().unwrap();
    let name = port.name().unwrap();
    let _other_user = serialport::new(&name, 115_200).open().unwrap();
    assert_fails(&name, "the port is busy");
}

#[test]
fn a_silent_port_and_one_that_only_chatters() {
    let [(_silent_end, silent), (mut chatty_end, chatty)] = [(); 2].map(|()| TTYPort::pair().unwrap());
    std::thread::scope(|scope| {
        let ask = |port: &TTYPort| {
            let name = port.name().unwrap();
            scope.spawn(move || assert_fails(&name, "the device does not answer"))
        };
        let (_, asking) = (ask(&silent), ask(&chatty));
        while !asking.is_finished() {
            chatty_end.write_all(b"$GPGGA\r\n").unwrap();
            std::thread::sleep(Duration::from_millis(50));
        }
    });
}
