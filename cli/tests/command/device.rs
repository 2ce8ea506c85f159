//! `pmachine device` on ports that have no device. `cargo xtask firmware` tries it on one that has.

use std::io::Write;
use std::time::Duration;

use serialport::{SerialPort, TTYPort};

use crate::folder::Folder;

/// Asks a port for its status, which must fail with a message that names the port and the cause.
fn assert_fails(port: &str, cause: &str) {
    let folder = Folder::with("plain", "text");
    let ran = folder.run(&format!("device --port {port} status"), "");
    ran.fails_with(2, &format!("error: {port}: {cause}"));
    assert_eq!((ran.stdout, folder.read("plain")), (String::new(), b"text".into()));
}

#[test]
fn a_missing_port_or_a_plain_file() {
    assert_fails("missing", "there is no such port");
    assert_fails("plain", "it cannot be opened as a serial port");
    let folder = Folder::with("plain", "text");
    folder.run("device --port missing --baud 0 status", "").fails_with(2, "there is no such port");
    folder.run("device --port missing --baud 96 status", "").fails_with(2, "a speed is 300 or more");
}

#[test]
fn a_source_is_refused_before_the_port_is_opened() {
    let folder = Folder::with("bad.p", "stp|ldc");
    folder.run("device upload bad.p --port missing", "").fails_with(1, "bad.p:2");
    folder.run("device status", "").fails_with(2, "give --port PORT");
}

#[test]
fn a_busy_port() {
    let (_far_end, port) = TTYPort::pair().unwrap();
    let name = port.name().unwrap();
    let _other_user = serialport::new(&name, 0).open().unwrap();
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
