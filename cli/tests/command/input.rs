//! Input that is not quite what a program asks for.

use crate::folder::Folder;

const SUM: &str = "var n: integer; x: real;|begin|readln(n);|readln(x);|write(n + x:0:1)|end.";

#[test]
fn text_that_readln_drops_from_a_number_is_warned_of() {
    let folder = Folder::with("a.pas", SUM);
    folder.run("build a.pas", "").succeeds_with("");
    for arguments in ["run a.pas", "run a.pas -O0", "run a.pas --check", "run a.pmi"] {
        let ran = folder.run(arguments, "\u{feff}1e3 more\r\n  3,5");
        let warnings = "warning: a.pas:3: `readln` took a number from \"1e3\", and dropped the \"e3\"\n\
                        warning: a.pas:4: `readln` took a number from \"3,5\", and dropped the \",5\"\n";
        assert_eq!((ran.status, &ran.stdout[..], &ran.stderr[..]), (0, "4.0", warnings), "{arguments}");
        folder.run(arguments, "1 apple\r\n3.5\tkg\n").succeeds_with("4.5");
    }
    folder.run("build a.pas --strip", "").succeeds_with("");
    folder.run("run a.pmi", "12x\n1\n").fails_with(0, "warning: a.pmi: `readln` took a number from \"12x\"");
}

#[test]
fn under_a_mode_it_is_a_trap_and_under_the_standard_nothing() {
    let folder = Folder::with("a.pas", &format!("{{$mode objfpc}}program p(input, output);{SUM}"));
    for arguments in ["run a.pas", "run a.pas -O0"] {
        let message =
            "a.pas:3: trap: bad input: expected a number, found \"12abc\": `readln` would drop the \"abc\"";
        folder.run(arguments, "12abc def\n1\n").fails_with(3, message);
        folder.run(arguments, "12\n3,").fails_with(3, "found \"3,\"");
        folder.run(arguments, format!("1{}", "x".repeat(100_000))).fails_with(3, "xxx\"…");
        folder.run(arguments, "12 abc\r\n1\r\n").succeeds_with("13.0");
    }
    folder.write(
        "a.pas",
        "{$mode fpc} program p(input, output); var n: integer; begin readln(n); write(n) end.",
    );
    folder.run("run a.pas --std iso", "12abc\n").succeeds_with("12");
}

#[test]
fn a_program_may_read_what_touches_a_number() {
    let text = "{$mode fpc} var a, b: integer; c: char; s: string;|\
                begin readln(a, c, b); write(a + b, c); readln(a, s); write(s); readln(a, c); write(c) end.";
    Folder::with("a.pas", text).run("run a.pas", "3,5\n7kg\n9%!\n").succeeds_with("8,kg%");
}

#[test]
fn a_line_of_the_program_is_warned_of_once_also_for_a_file() {
    let text = "program p(f); var f: text; n, sum: integer;|\
                begin reset(f); while not eof(f) do begin read(f, n); readln(f); inc(sum, n) end; write(sum) end.";
    let folder = Folder::with("a.pas", text);
    folder.write("data", "1\n2.5\n3.5\n");
    let ran = folder.run("run a.pas -- data", "");
    let warning = "warning: a.pas:2: `readln` took a number from \"2.5\", and dropped the \".5\"\n";
    assert_eq!((ran.status, &ran.stdout[..], &ran.stderr[..]), (0, "6", warning));
}

#[test]
fn pcode_skips_a_mark_before_a_value_but_not_before_a_byte() {
    Folder::with("a.p", "in i|out i|stp").run("run a.p", "\u{feff} 5").succeeds_with("5");
    Folder::with("a.p", "inb|out i|stp").run("run a.p", "\u{feff}").succeeds_with("239");
    let folder = Folder::with("a.p", "in c|out i|inb|out i|inb|out i|stp");
    folder.run("run a.p", b"\xef\xbb\x01").succeeds_with("2391871");
    folder.run("run a.p", b"\xef\x01").succeeds_with("2391-1");
}

#[test]
fn pcode_refuses_a_decimal_comma_and_leaves_any_other() {
    let folder = Folder::with("a.p", "in r|out r|in c|out c|in r|out r|stp");
    folder.run("run a.p", "3,5").fails_with(3, "expected a real, found \"3,5\"");
    folder.run("run a.p", "3, 5").succeeds_with("3,5");
    folder.run("run a.p", "1.5,2").succeeds_with("1.5,2");
}
