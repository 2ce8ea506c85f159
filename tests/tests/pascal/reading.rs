//! Reading text: byte-order marks, and what a `{$mode}` changes.

use pmachine_compiler::Dialect;
use pmachine_core::{Event, Machine, Program, Value};
use pmachine_tests::{End, Outcome, Run};

use crate::compile;

const CODES: &str = "var c: char; begin while not eof do begin read(c); write(ord(c), ' ') end end.";

fn run(text: &str, input: &[u8]) -> Outcome {
    let [plain, optimised] = [false, true].map(|optimise| {
        Run { input, ..Run::default() }.image(&compile(text, Dialect::Extended, optimise).unwrap())
    });
    assert_eq!((&plain.output, &plain.end), (&optimised.output, &optimised.end));
    plain
}

#[test]
fn only_a_whole_mark_at_the_start_is_skipped() {
    let bytes = [0xef, 0xbb, 0xbf, b'\n', 0xff];
    let images = [false, true]
        .map(|optimise| compile(&format!("{{$mode fpc}}{CODES}"), Dialect::Extended, optimise).unwrap());
    let standard = compile(CODES, Dialect::Extended, true).unwrap();
    for (length, number) in (0..=4).flat_map(|length| (0..5usize.pow(length)).map(move |n| (length, n))) {
        let input: Vec<u8> = (0..length).map(|place| bytes[number / 5usize.pow(place) % 5]).collect();
        let text = input.strip_prefix(&bytes[..3]).unwrap_or(&input);
        let codes: String = text.iter().map(|byte| format!("{byte} ")).collect();
        let run = Run { input: &input, store: 100, ..Run::default() };
        for image in &images {
            assert_eq!(run.image(image).output, codes, "{input:x?}");
        }
        let line_end = if text.last().is_some_and(|&last| last != b'\n') { "32 " } else { "" };
        assert_eq!(run.image(&standard).output, codes.replace("10 ", "32 ") + line_end, "{input:x?}");
    }
    assert_eq!(run(CODES, "\u{feff}\u{feff}".as_bytes()).output, "239 187 191 32 ");
}

#[test]
fn the_search_for_a_mark_reads_nothing_early() {
    let image =
        compile("var c: char; begin write('?'); read(c); write(c) end.", Dialect::Extended, true).unwrap();
    let mut machine = Machine::new(Program::load(&image).unwrap(), vec![0; 1000]).unwrap();
    assert_eq!(machine.run(100), Ok(Event::Output));
    assert!(matches!(machine.run(100), Ok(Event::Input(_))));
    machine.give_input(Some(Value::Char(b'y'))).unwrap();
    assert_eq!(machine.run(100), Ok(Event::Output));
}

#[test]
fn a_mark_is_skipped_only_in_a_text_from_outside() {
    let text = "program p(named, bytes); var named, temporary: text; bytes: file of char; c: char; n, code: integer;
        begin
          reset(named); read(named, c); write(c); reset(named); readln(named, n); write(n, ' ');
          reset(bytes); read(bytes, c); write(ord(c), ' ');
          rewrite(temporary); write(temporary, #239#187#191); reset(temporary); read(temporary, c); write(ord(c), ' ');
          val(#239#187#191'5', n, code); write(code)
        end.";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("marked.txt");
    std::fs::write(&path, "\u{feff}42\r\n").unwrap();
    let image = compile(text, Dialect::Extended, true).unwrap();
    assert_eq!(Run::default().with_files(&image, &[path.clone(), path]).output, "442 239 239 1");
}

#[test]
fn only_free_pascals_own_modes_depart_from_the_standard() {
    let body = "var c: char; begin read(c); write(ord(c)); case c of 'x': end end.";
    for mode in ["fpc", "ObjFPC", "delphi", "delphiunicode", "tp", "macpas"] {
        let outcome = run(&format!("{{$MODE {mode}}}{body}"), b"\n");
        assert_eq!((&outcome.output[..], outcome.end), ("10", End::Done), "{mode}");
    }
    for directive in ["", "{$mode iso}", "{$mode extendedpascal}", "{$ifdef other}{$mode fpc}{$endif}"] {
        let outcome = run(&format!("{directive}{body}"), b"\n");
        assert_eq!((&outcome.output[..], &outcome.message[..]), ("32", "no case for the value ' '"));
    }
    let image =
        compile(&format!("{{$mode fpc}}program p(input, output);{body}"), Dialect::Iso, true).unwrap();
    assert_eq!(Run { input: b"\n", ..Run::default() }.image(&image).output, "32");
}

#[test]
fn under_a_mode_the_end_can_be_read_once() {
    let outcome =
        run("{$mode fpc} var c: char; begin repeat read(c); write(ord(c), ' ') until false end.", b"a");
    assert_eq!(outcome.output, "97 26 ");
    assert!(outcome.message.contains("past the end"));
}

#[test]
fn any_host_gets_the_trap_for_text_that_touches_a_number() {
    let text = "var x: real; begin readln(x); write(x:0:1) end.";
    assert_eq!(run(text, b"3,5\n").output, "3.0");
    let message = run(&format!("{{$mode delphi}}{text}"), b"3,5\n").message;
    assert_eq!(message, "bad input: `readln` would drop text that touches a number, beginning with ','");
    for directive in ["", "{$mode objfpc}"] {
        let image = compile(&format!("{directive}{text}"), Dialect::Extended, true).unwrap();
        assert_eq!(Program::load(&image).unwrap().imports().count(), 0);
    }
}
