//! `pmachine run`.

use std::io::{Read, Write};

use crate::folder::{DIVIDE, Folder, Ran};

#[test]
fn a_source_and_its_image_print_the_same() {
    let folder = Folder::with("DIVIDE.P", DIVIDE);
    folder.run("build DIVIDE.P", "").succeeds_with("");
    for arguments in ["run DIVIDE.P", "run DIVIDE.P -O0", "run -O0 DIVIDE.P", "run DIVIDE.pmi"] {
        folder.run(arguments, " \n 2").succeeds_with("?5");
    }
}

#[test]
fn a_trap_gives_its_kind_values_place_and_backtrace() {
    let folder = Folder::with("a.p", DIVIDE);
    for arguments in ["run a.p", "run a.p -O0"] {
        let ran = folder.run(arguments, "0");
        let report = "a.p:12: trap: division by zero: `div` of 10 and 0\n    12 | div i\n\
                      backtrace:\n  in divide at a.p:12\n  in main program at a.p:6\n";
        assert_eq!((ran.status, &ran.stdout[..], &ran.stderr[..]), (3, "?", report));
    }
    folder.run("build a.p", "").succeeds_with("");
    folder.run("run a.pmi", "0").fails_with(3, "a.p:12: trap: division by zero");
    folder.run("build a.p --strip", "").succeeds_with("");
    folder.run("run a.pmi", "0").fails_with(3, "at code offset");
}

#[test]
fn a_traps_operands_come_in_the_order_of_the_source() {
    const BIG: &str = "2000000000";
    let cases = [
        ("a - b", "-2000000000 2100000000", "`sub` of -2000000000 and 2100000000"),
        ("b - a", "-2000000000 2100000000", "`sub` of 2100000000 and -2000000000"),
        ("a + b", "2000000000 2100000000", "`add` of 2000000000 and 2100000000"),
        ("b + a", "2000000000 2100000000", "`add` of 2100000000 and 2000000000"),
        ("a * b", "70000 80000", "`mul` of 70000 and 80000"),
        ("b * a", "70000 80000", "`mul` of 80000 and 70000"),
        ("c + a", BIG, "`add` of 500000000 and 2000000000"),
        ("a + c", BIG, "`add` of 2000000000 and 500000000"),
        ("c * a", "9", "`mul` of 500000000 and 9"),
        ("a * c", "9", "`mul` of 9 and 500000000"),
        ("c - a", "-2000000000", "`sub` of 500000000 and -2000000000"),
        ("a - c", "-2000000000", "`sub` of -2000000000 and 500000000"),
        ("a * 3 + b", "600000000 700000000", "`add` of 1800000000 and 700000000"),
        ("b + 3 * a", "600000000 700000000", "`add` of 700000000 and 1800000000"),
        ("b + 3 * a", BIG, "`mul` of 3 and 2000000000"),
        ("c + a * b", "40000 50000", "`add` of 500000000 and 2000000000"),
        ("a div b", "7 0", "`div` of 7 and 0"),
    ];
    for (expression, input, operands) in cases {
        let text =
            format!("const c = 500000000;|var a, b: integer;|begin read(a, b);|write({expression}) end.");
        let folder = Folder::with("a.pas", &text);
        for form in ["-O0", "-O1"] {
            let ran = folder.run(&format!("run a.pas {form}"), format!("{input} 1"));
            let first = ran.stderr.lines().next().unwrap_or_default();
            assert!(
                first.starts_with("a.pas:4: trap") && first.ends_with(operands),
                "{expression} {form}: {first}"
            );
        }
    }
}

#[test]
fn the_books_traps_keep_their_words() {
    let ran = Folder::with("a.p", "in i|chk 1 3|stp").run("run a.p", "4");
    ran.fails_with(3, "a.p:2: trap: value out of range: 4 is not in 1..3");
    let ran = Folder::with("a.p", "ssp 5|p: ssp 5|mst 0|cup 0 p").run("run a.p", "");
    ran.fails_with(3, "trap: store overflow");
    assert!(ran.stderr.lines().count() < 10, "{}", ran.stderr);
}

#[test]
fn input_that_is_not_the_value_asked_for_is_quoted() {
    let cases = [
        ('i', "twelve", "an integer, found \"twelve\""),
        ('i', "12abc 3", "an integer, found \"12abc\""),
        ('i', "1.5", "an integer, found \"1.5\""),
        ('i', "2147483648", "an integer, found \"2147483648\""),
        ('i', "\x1b[2J", "an integer, found \"\\u{1b}[2J\""),
        ('i', " \n", "an integer, found the end of the input"),
        ('r', "1e99", "a real, found \"1e99\""),
        ('r', "nan", "a real, found \"nan\""),
        ('b', "yes", "a boolean, found \"yes\""),
        ('c', "", "a character, found the end of the input"),
    ];
    for (ty, input, complaint) in cases {
        let ran = Folder::with("a.p", &format!("ssp 5|in {ty}|stp")).run("run a.p", input);
        ran.fails_with(3, &format!("a.p:2: trap: bad input: expected {complaint}\n"));
    }
}

#[test]
fn values_are_read_in_every_spelling() {
    let folder = Folder::with("a.p", "in i|out i|in i|out i|in r|out r|in r|out r|in b|out b|in c|out c|stp");
    folder.run("run a.p", "+7\r\n-2147483648\t.5 -1E+2 TRUE\n\nx").succeeds_with("7-21474836480.5-100tx");
}

#[test]
fn a_prompt_appears_before_input_is_awaited() {
    let folder = Folder::with("a.p", DIVIDE);
    let (mut child, mut prompt) = (folder.start("run a.p"), [0]);
    let mut stdout = child.stdout.take().unwrap();
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(stdout.read_exact(&mut prompt).map(|()| (prompt, stdout))));
    // The limit only turns a hang into a failure.
    let (prompt, stdout) = receiver.recv_timeout(std::time::Duration::from_secs(120)).unwrap().unwrap();
    assert_eq!(&prompt, b"?");
    child.stdout = Some(stdout);
    child.stdin.take().unwrap().write_all(b"5\n").unwrap();
    Ran::of(child).succeeds_with("2");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with("a.p", "again: ldc c 'y'|out c|ujp again");
    let mut child = folder.start("run a.p --fuel 100000000");
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    Ran::of(child).succeeds_with("");

    let mut child = folder.start("run a.p --fuel 100000000 --trace");
    child.stderr.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    assert_eq!(Ran::of(child).status, 0);
}

#[test]
fn the_fuel_that_stats_reports_is_just_enough() {
    let count = "ssp 6|again: lod i 0 5|inc i 1|dpl i|dpl i|out i|str i 0 5|ldc i 9|equ i|fjp again|stp";
    let folder = Folder::with("a.p", count);
    let ran = folder.run("run a.p -O0 --stats", "");
    assert!(
        ran.stdout == "123456789" && ran.stderr.starts_with("fuel used: 8\npeak STORE: 9 cells\n"),
        "{ran:?}"
    );
    for form in ["-O0", "-O1"] {
        let stats = folder.run(&format!("run a.p {form} --stats"), "").stderr;
        let fuel: u64 = stats.split_whitespace().nth(2).unwrap().parse().unwrap();
        folder.run(&format!("run a.p {form} --fuel {fuel}"), "").succeeds_with("123456789");
        let short = folder.run(&format!("run a.p {form} --fuel {}", fuel - 1), "");
        short.fails_with(4, "out of fuel");
        assert!(short.stderr.starts_with("a.p:") && short.stdout.starts_with("1234567"), "{short:?}");
    }
}

#[test]
fn an_endless_loop_runs_out_of_fuel() {
    let folder = Folder::with("a.p", "again: ujp again");
    for arguments in ["--fuel 0", "--fuel 5000000", "--fuel 3 --trace", "--fuel 3 --trace -O1"] {
        folder.run(&format!("run a.p {arguments}"), "").fails_with(4, "a.p:1: out of fuel");
    }
}

#[test]
fn the_trace_shows_registers_and_stack_after_each_instruction() {
    let folder = Folder::with("a.p", "ldc r 2.5|sep 7|mst 0|cup 0 p|stp|p: in i|out i|ldo r 0|chk 0 1");
    let ran = folder.run("run a.p --trace --store 100", "4");
    let expected = " line    PC  instruction                 SP    MP    EP      NP  stack, top last
    1     0  ldc r 2.5                    0     0     0     100  [2.5]
    2     1  sep 7                        0     0     7     100  [2.5]
    3     2  mst 0                        5     0     7     100  [2.5 0 0 0 7 0]
    4     3  cup 0 p                      5     1     7     100  [2.5 | 0 0 0 7 4]
    6     5  in i                         6     1     7     100  [… | 0 0 0 7 4 4]
    7     6  out i                        5     1     7     100  [2.5 | 0 0 0 7 4]
    8     7  ldo r 0                      6     1     7     100  [… | 0 0 0 7 4 2.5]
    9     8  chk 0 1                                             trap
a.p:9: trap";
    assert!(ran.stderr.starts_with(expected) && ran.stdout == "4", "{}", ran.stderr);
    let refused = folder.run("run a.p --trace", "x").stderr;
    assert!(
        refused.lines().nth(5).is_some_and(|row| row.contains("in i") && row.ends_with("trap")),
        "{refused}"
    );
}

#[test]
fn tracing_optimised_code_changes_neither_output_nor_fuel() {
    let folder = Folder::with("a.p", DIVIDE);
    let [plain, traced] = ["", "--trace"].map(|flag| folder.run(&format!("run a.p -O1 --stats {flag}"), "2"));
    assert!(traced.stdout == "?5" && traced.stderr.ends_with(&plain.stderr), "{plain:?} {traced:#?}");
}

#[test]
fn standard_input_may_hold_the_source() {
    let folder = Folder::with("a.txt", "ldc i 2|out i|stp");
    folder.run("run - --lang pcode", folder.read("a.txt")).succeeds_with("2");
    folder.run("run - --lang pcode", "stp\nnonsense").fails_with(1, "<stdin>:2");
    folder.run("run -", "stp").fails_with(2, "needs --lang");
    folder.run("run a.txt", "").fails_with(2, "a.txt: unknown extension");
    folder.run("run a.txt --lang PCODE", "").succeeds_with("2");
}

#[test]
fn a_character_has_its_latin1_code_however_the_source_is_saved() {
    let folder = Folder::with("a.p", "");
    let text = "\u{feff}; café\r\n\tldc c 'é'\r\n\tconv c i\r\n\tout i\r\n\tstp";
    let latin1: Vec<u8> = text.chars().skip(1).map(|c| c as u8).collect();
    for bytes in [text.into(), latin1, text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        folder.write("a.p", bytes);
        let ran = folder.run("run a.p", "");
        assert_eq!((ran.status, &*ran.stdout), (0, "233"));
    }
}

#[test]
fn what_is_refused_exits_with_1() {
    let folder = Folder::with("wrong.p", "ldc i 1|out i|addd i|ujp nowhere");
    let ran = folder.run("run wrong.p", "");
    ["wrong.p:3", "did you mean `add`?", "wrong.p:4"].iter().for_each(|part| ran.fails_with(1, part));
    assert_eq!(ran.stdout, "");
    let files: [(&str, &[u8], &str); 3] = [
        ("text.pmi", b"stp", "text.pmi: not a pmachine image"),
        ("host.p", b".import beep()\nhost beep\nstp", "imports `beep`"),
        ("large.p", b"ssp 2000000\nstp", "store overflow"),
    ];
    for (name, bytes, message) in files {
        folder.write(name, bytes);
        folder.run(&format!("run {name}"), "").fails_with(1, message);
    }
    folder.run("run large.p --store 3000000", "").succeeds_with("");
}

#[test]
fn a_damaged_image_is_refused() {
    let folder = Folder::with("a.p", DIVIDE);
    folder.run("build a.p", "").succeeds_with("");
    let mut image = folder.read("a.pmi");
    folder.write("short.pmi", &image[..40]);
    folder.run("run short.pmi", "").fails_with(1, "short.pmi: the image is cut short: 40 bytes");
    image[30] ^= 1;
    folder.write("a.pmi", image);
    folder.run("run a.pmi", "").fails_with(1, "a.pmi: the image is damaged");
}

#[test]
fn wrong_usage_and_unreadable_files_exit_with_2() {
    let folder = Folder::with("a.p", "stp");
    let cases = [
        ("", "Usage"),
        ("run", "<FILE>"),
        ("launch a.p", "launch"),
        ("run missing.p", "missing.p: cannot read it"),
        ("run .", ".: cannot read it"),
        ("run a.p --store 0", "--store"),
        ("run a.p --store 268435457", "268435456"),
        ("run a.p --fuel lots", "--fuel"),
        ("run a.p -O7", "-O"),
        ("run a.p --lang cobol", "pcode"),
    ];
    for (arguments, message) in cases {
        let ran = folder.run(arguments, "");
        ran.fails_with(2, message);
        assert_eq!(ran.stdout, "");
    }
}

#[test]
fn check_makes_a_mistake_a_trap_and_needs_a_source() {
    let folder = Folder::with("t.pas", "var n: integer;|begin|writeln(n)|end.");
    folder.run("run t.pas", "").succeeds_with("0\n");
    folder
        .run("run --check t.pas", "")
        .fails_with(3, "t.pas:3: trap: `n` was never set (declared at t.pas:1)");
    folder.run("run --check -O1 t.pas", "").fails_with(2, "cannot have -O1");
    folder.run("build t.pas -o t.pmi", "").succeeds_with("");
    folder.run("run --check t.pmi", "").fails_with(2, "t.pmi: an image cannot be checked");
    folder.write("loop.p", "again: ujp again");
    folder.run("run --check --fuel 9 loop.p", "").fails_with(4, "out of fuel");
}

#[test]
fn a_script_cannot_import_the_probes_of_check() {
    let folder = Folder::with("t.pas", "procedure p; external name 'check.use';|begin p end.");
    folder.run("run --check t.pas", "").fails_with(1, "belong to `--check`");
}

#[test]
fn a_store_that_is_too_small_names_its_option() {
    Folder::with("a.p", "ssp 20|stp").run("run a.p -O0 --store 5", "").fails_with(1, "give `--store 20`");
    let folder = Folder::with("a.pas", "var p: ^integer; begin repeat new(p) until false end.");
    folder.run("run a.pas --store 100", "").fails_with(3, "`--store CELLS`");
}

#[test]
fn a_trap_names_its_operands_in_the_order_of_the_source() {
    let folder = Folder::with("order.pas", "var n: integer;|begin n := 70000; n := 50000 * n end.");
    for form in ["-O0", "-O1"] {
        folder.run(&format!("run order.pas {form}"), "").fails_with(3, "`mul` of 50000 and 70000");
    }
}

#[test]
fn what_is_written_to_stderr_is_kept_apart_from_the_output() {
    let folder = Folder::with(
        "both.pas",
        "begin write('one'); writeln(stderr, 'two', 3:2); write(stderr, 4.5:0:1) end.",
    );
    let ran = folder.run("run both.pas", "");
    assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (0, "one", "two 3\n4.5"));
}
