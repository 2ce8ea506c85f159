//! What packing saves, and what it must leave as it is in cells.

use pmachine_compiler::Language::Pascal;
use pmachine_core::{Features, Program};
use pmachine_tests::{End, Run, image_for, repository, sources, text_of};

/// The bound, in bytes.
fn needs(machine: u32, text: &str) -> usize {
    4 * Program::load(&image_for(machine, text, Pascal, true)).unwrap().store_bound().unwrap()
}

#[test]
fn a_byte_costs_a_byte() {
    for (ty, value) in [
        ("array[0..1023] of byte", "i mod 256"),
        ("array[0..1023] of char", "chr(i mod 256)"),
        ("packed array[0..1023] of boolean", "odd(i)"),
    ] {
        let text = format!("var a: {ty}; i: integer; begin for i := 0 to 1023 do a[i] := {value} end.");
        assert!((1024..=1100).contains(&needs(2, &text)), "{ty}: {}", needs(2, &text));
    }
}

#[test]
fn the_parts_of_a_join_share_their_temporaries() {
    let text = r#"procedure send(const message: string); external;
        function itoa(n: integer): string; begin str(n, Result) end;
        begin send('{"a":' + itoa(1) + ',"b":' + itoa(2) + ',"c":' + itoa(3) + ',"d":' + itoa(4) + '}') end."#;
    assert!(needs(2, text) <= 1100, "{}", needs(2, text));
}

/// Frames do not shrink, and they are a third of the bare parser.
#[test]
fn a_script_of_strings_needs_about_a_third() {
    let parser = text_of(&repository("examples/gps.pas"));
    let with_backlog = parser
        .replace("  count: integer;", "  count, next: integer; backlog: array[0..15] of string[60];")
        .replace("writeln(report)", "backlog[next] := report; next := (next + 1) mod 16");
    for (text, percent) in [(parser, 36), (with_backlog, 30)] {
        let [cells, packed] = [1, 2].map(|machine| needs(machine, &text));
        assert!(100 * packed <= percent * cells, "{packed} bytes against {cells}");
    }
}

#[test]
fn a_later_argument_changes_a_record_alike_in_both_layouts() {
    for capacity in [3, 14, 15, 40, 59, 60] {
        let text = format!(
            "type entry = record s: string[{capacity}]; n: integer end; var e: entry;
             function changed: integer; begin e.n := 2; changed := 0 end;
             procedure show(x: entry; k: integer); begin write(x.n) end;
             begin e.n := 1; show(e, changed) end."
        );
        let [cells, packed] =
            [1, 2].map(|machine| Run::default().image(&image_for(machine, &text, Pascal, true)));
        assert_eq!(cells.output, packed.output, "string[{capacity}]");
    }
}

#[test]
fn the_stored_programs_do_the_same_in_cells() {
    let folders = ["everyday", "beyond", "traps"].map(|folder| format!("tests/tests/pascal/{folder}"));
    for (path, text) in folders.iter().flat_map(|folder| sources(folder, "pas")) {
        let needs = Program::load(&image_for(2, &text, Pascal, false)).unwrap().features();
        if needs.contains(Features::INT64) || needs.contains(Features::DOUBLE) {
            continue;
        }
        let input = std::fs::read(path.with_extension("in")).unwrap_or_default();
        let [cells, packed] = [1, 2].map(|machine| {
            let run = Run { input: &input, store: 1 << 18, ..Run::default() };
            let outcome = run.image(&image_for(machine, &text, Pascal, false));
            (outcome.output, outcome.end)
        });
        assert_eq!(cells, packed, "{}", path.display());
    }
}

/// A file has four bytes for each scalar, length and character.
#[test]
fn a_file_has_the_same_bytes_in_both_layouts() {
    let long = [&[1, 1][..], &[122; 257]].concat();
    let cases: [(&str, &str, &str, &[i32]); 9] = [
        ("array[1..1] of byte", "x[1] := 200", "y[1] = 200", &[200]),
        ("string[3]", "x := 'abc'", "y = 'abc'", &[3, 97, 98, 99]),
        ("string[257]", "x := stringofchar('z', 300)", "y = x", &long),
        ("packed array[1..3] of boolean", "x[2] := true", "y[2] and not y[3]", &[0, 1, 0]),
        ("array[1..2, 1..3] of byte", "x[1, 3] := 7; x[2, 1] := 255", "y[2, 1] = 255", &[0, 0, 7, 255, 0, 0]),
        ("packed record a: byte; f: boolean; c: char end", "x.a := 9; x.c := 'c'", "y.c = 'c'", &[9, 0, 99]),
        (
            "record n: integer; inner: record s: string[1]; b: byte end; last: -9..9 end",
            "x.n := -5; x.inner.s := 'q'; x.inner.b := 4; x.last := -9",
            "(y.inner.s = 'q') and (y.last = -9)",
            &[-5, 1, 113, 4, -9],
        ),
        (
            "array[1..2] of record s: string[2]; n: integer end",
            "x[1].n := 1000; x[2].s := 'ab'; x[2].n := -1",
            "(y[2].s = 'ab') and (y[1].n = 1000)",
            &[0, 0, 0, 1000, 2, 97, 98, -1],
        ),
        (
            "record case k: boolean of true: (a, b: byte); false: (n: integer) end",
            "x.k := true; x.a := 5; x.b := 6",
            "y.b = 6",
            &[1, 5, 6],
        ),
    ];
    let folder = tempfile::tempdir().unwrap();
    let paths = [folder.path().join("data")];
    for (ty, set, holds, cells) in cases {
        let text = format!(
            "program p(output, f); type t = {ty}; var f: file of t; x, y: t;
             begin
               {set}; rewrite(f); write(f, x); f^ := x; put(f);
               reset(f); y := f^; write({holds}); get(f); read(f, y); write({holds}, eof(f))
             end."
        );
        let expected = Vec::from_iter(cells.repeat(2).into_iter().flat_map(i32::to_le_bytes));
        for (machine, optimise) in [(1, true), (2, false), (2, true)] {
            let outcome = Run::default().with_files(&image_for(machine, &text, Pascal, optimise), &paths);
            assert_eq!((&outcome.output[..], outcome.end), ("TRUETRUETRUE", End::Done), "{ty} on {machine}");
            assert_eq!(std::fs::read(&paths[0]).unwrap(), expected, "{ty} on {machine}");
        }
    }
}
