//! Program parameters, and the paths that they are given.

use std::fs;
use std::path::PathBuf;

use pmachine_compiler::Dialect;
use pmachine_tests::{End, Outcome, Run};

use crate::compile;

const COPY: &str = "program copy(source, output, target, numbers);
    var source, target: text; numbers: file of integer; c: char;
    begin
      reset(source); rewrite(target); rewrite(numbers); write(numbers, 258, -1);
      while not eof(source) do
        if eoln(source) then begin readln(source); writeln(target) end else begin read(source, c); write(target, c) end
    end.";

fn run(files: &[PathBuf]) -> Outcome {
    Run::default().with_files(&compile(COPY, Dialect::Iso, true).unwrap(), files)
}

#[test]
fn parameters_take_the_paths_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["source", "target", "numbers"].map(|name| folder.path().join(name));
    fs::write(&paths[0], b"one\r\ntwo\xff\nthree").unwrap();
    fs::write(&paths[1], "what was here before is longer").unwrap();
    assert_eq!(run(&paths[..2]).end, End::Done);
    assert_eq!(fs::read(&paths[1]).unwrap(), b"one\ntwo\xff\nthree\n");
    assert!(!paths[2].exists());
    assert_eq!(run(&paths).end, End::Done);
    assert_eq!(fs::read(&paths[2]).unwrap(), [2, 1, 0, 0, 255, 255, 255, 255]);
}

#[test]
fn a_missing_file_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let outcome = run(&[folder.path().join("absent.txt")]);
    assert!(matches!(outcome.end, End::Trap(_, 4)) && outcome.message.contains("absent.txt"), "{outcome:?}");
    assert!(run(&[]).message.contains("has no path after `--`"));
}
