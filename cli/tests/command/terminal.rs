//! What `pmachine run` shows when its output and its messages share a terminal.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::time::Duration;

use serialport::{SerialPort, TTYPort};

use crate::folder::Folder;

/// The lines on the screen after a short run.
fn screen(program: &str, arguments: &str) -> Vec<String> {
    let (mut far_end, port) = TTYPort::pair().unwrap();
    let open = || File::options().write(true).open(port.name().unwrap()).unwrap();
    Folder::with("a.p", program).command(arguments).stdout(open()).stderr(open()).status().unwrap();
    open().write_all(b"\nend\n").unwrap();
    // The limit only turns a hang into a failure.
    far_end.set_timeout(Duration::from_secs(120)).unwrap();
    BufReader::new(far_end).lines().map(Result::unwrap).take_while(|line| line != "end").collect()
}

#[test]
fn a_message_starts_on_its_own_line() {
    assert_eq!(screen("ldc i 49|out i|stp", "run a.p"), ["49"]);
    assert_eq!(screen("ldc i 49|out i|stp", "run a.p --stats")[..2], ["49", "fuel used: 0"]);
    assert_eq!(screen("ldc i 49|out i|stp", "run a.p --trace")[3], "49");
    for program in ["ldc i 4|out i|pop", "ldc i 4|out i|ldc c 10|out c|pop"] {
        let lines = screen(program, "run a.p");
        assert!(lines[0] == "4" && lines[1].contains("trap: stack underflow"), "{lines:?}");
    }
}
