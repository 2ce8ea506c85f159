//! `pmachine lua`: it behaves as `lua` does, and passes the binding's suite.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::folder::Ran;

/// Runs it at the root of the repository.
fn lua(arguments: &[&str], input: &str) -> Ran {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pmachine"));
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/..")).arg("lua").args(arguments);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    Ran::of(child)
}

#[test]
fn the_suite_passes() {
    let Ran { status, stdout, stderr } = lua(&["host-lua/tests/all.lua"], "");
    assert!(status == 0 && stdout.ends_with(" passed, 0 failed\n"), "{stdout}{stderr}");
}

#[test]
fn a_script_gets_its_arguments() {
    let script = "#!/usr/bin/env lua\nio.write(_VERSION, ' ', arg[-1], ' ', arg[0], ' ', #arg, ' ', table.concat({...}, '|'))";
    lua(&["-", "a b", "--help", "", "--", "-x"], script).succeeds_with("Lua 5.4 lua - 5 a b|--help||--|-x");
}

#[test]
fn exit_statuses_and_messages_are_those_of_lua() {
    let trap = "local pm = require 'pmachine'; pm.new(pm.compile('ldc i 5\\nchk 0 1', {name = 't.p'})):run()";
    for (script, status, output, message) in [
        ("io.write('kept') os.exit(7)", 7, "kept", ""),
        ("os.exit(false)", 1, "", ""),
        ("kept = setmetatable({}, {__gc = function() io.write('closed') end})", 0, "closed", ""),
        ("warn('no') warn('@on') warn('a', 'b')", 0, "", "Lua warning: ab\n"),
        ("io.write('kept') error('boom')", 1, "kept", "pmachine: stdin:1: boom\nstack traceback:"),
        ("error({})", 1, "", "pmachine: (error object is a table value)"),
        ("x = = 1", 1, "", "pmachine: stdin:1: unexpected symbol"),
        (trap, 1, "", "pmachine: t.p:2: trap: value out of range"),
    ] {
        let ran = lua(&["-"], script);
        assert_eq!((ran.status, ran.stdout.as_str()), (status, output), "{script}");
        assert!(ran.stderr.starts_with(message) && ran.stderr.is_empty() == message.is_empty(), "{ran:?}");
    }
    assert!(lua(&["-"], "error('boom')").stderr.ends_with("\tstdin:1: in main chunk\n"));
    lua(&["missing.lua"], "").fails_with(1, "cannot open missing.lua");
}
