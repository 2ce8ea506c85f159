//! A host sees the same values whichever layout a script has.

use pmachine_compiler::Language::Pascal;
use pmachine_core::{Error, Event, Program};
use pmachine_tests::image_for;

use crate::snapshots::snapshot;
use crate::{TestMachine, machine};

const SCRIPT: &str = "
    type short = string[4]; page = string[255]; trio = array[1..3] of byte;
         entry = packed record b: byte; f: boolean; s: short end;
    var grid: array[1..2] of trio; entries: array[1..2] of entry; long: page; plain: byte;
        mixed: record n: integer; t: trio; c: char end;
    procedure bump(var b: byte); external;
    function label_of(const s: short; const row: array of byte): short; external;
    procedure work;
    begin
      bump(grid[2][2]); bump(plain); bump(entries[2].b);
      entries[2].s := label_of('lit', grid[2])
    end;
    function total(const row: array of byte; var last: byte): integer;
    var b: byte;
    begin Result := 0; for b in row do begin Result := Result + b; last := b end end;
    function joined(const words: array of short): page;
    var i: integer;
    begin Result := long; for i := 0 to high(words) do Result := Result + words[i] end;
    procedure third; var n: integer; begin n := total(grid[1], mixed.t[3]) end;
    exports grid, entries, long, plain, mixed, work, total, joined, third;
    begin end.";

fn in_every_build(test: impl Fn(Program<'static>, TestMachine)) {
    in_builds_of(SCRIPT, &[1, 2], test);
}

fn in_builds_of(text: &str, machines: &[u32], test: impl Fn(Program<'static>, TestMachine)) {
    for (number, optimise) in machines.iter().flat_map(|&number| [(number, false), (number, true)]) {
        let program = Program::load(image_for(number, text, Pascal, optimise).leak()).unwrap();
        let mut machine = machine(program, 4000);
        assert_eq!(machine.run(1000), Ok(Event::Done));
        test(program, machine);
    }
}

#[test]
fn a_view_changes_its_own_bytes_and_no_others() {
    in_every_build(|_, mut machine| {
        machine.set("grid", [[1u8, 2, 3], [4, 5, 6]]).unwrap();
        machine.variable("grid").unwrap().at(1).unwrap().at(0).unwrap().set(255).unwrap();
        let refused = machine.variable("grid").unwrap().at(0).unwrap().set([7, 8, 256]);
        assert!(matches!(refused, Err(Error::OutOfRange { value: 256, .. })));
        assert_eq!(machine.get("grid"), Ok([[1u8, 2, 3], [255, 5, 6]]));

        machine.set("entries", [(1, true, "abcd"), (2, false, "efgh")]).unwrap();
        machine.variable("entries").unwrap().at(0).unwrap().field("s").unwrap().set("wxyz").unwrap();
        assert_eq!(machine.get("entries"), Ok([(1, true, *b"wxyz"), (2, false, *b"efgh")]));

        machine.set("mixed", (-1, [9u8, 9, 9], 'c')).unwrap();
        machine.start("third", ()).unwrap();
        assert_eq!(machine.run(1000), Ok(Event::Done));
        assert_eq!(machine.get("mixed"), Ok((-1, [9u8, 9, 3], 'c')));
    });
}

#[test]
fn an_export_takes_open_arrays_and_gives_a_string() {
    in_every_build(|_, mut machine| {
        machine.start("total", (&[200u8, 100, 1, 2, 77][..], 0)).unwrap();
        assert_eq!(machine.run(1000), Ok(Event::Done));
        assert_eq!((machine.result(), machine.var_argument(1).unwrap().get()), (Ok(380), Ok(77)));
        machine.start("joined", (&["ab", "", "cdef"][..],)).unwrap();
        assert_eq!((machine.run(1000), machine.result()), (Ok(Event::Done), Ok(*b"abcdef")));
    });
}

#[test]
fn a_long_string_crosses() {
    in_builds_of(&SCRIPT.replace("string[255]", "string[300]"), &[2], |_, mut machine| {
        assert!(matches!(machine.set("long", &*"x".repeat(301)), Err(Error::WrongLength { found: 301, .. })));
        machine.set("long", &*"x".repeat(254)).unwrap();
        machine.start("joined", (&["ab", "", "cdef"][..],)).unwrap();
        assert_eq!(machine.run(1000), Ok(Event::Done));
        let text: [u8; 260] = machine.result().unwrap();
        assert_eq!(text[252..], *b"xxabcdef");
    });
}

#[test]
fn an_import_gets_elements_and_literals_also_after_a_snapshot() {
    in_every_build(|program, mut running| {
        running.set("grid", [[1u8, 2, 3], [4, 5, 6]]).unwrap();
        running.set("entries", [(10, true, "abcd"), (20, true, "")]).unwrap();
        running.set("plain", 254).unwrap();
        running.start("work", ()).unwrap();
        loop {
            let (event, saved) = (running.run(1).unwrap(), snapshot(&running));
            running = machine(program, 4000);
            running.restore(&saved).unwrap();
            let Event::Import(index) = event else { if event == Event::Done { break } else { continue } };
            let first = running.import_argument(0).unwrap();
            if program.imports().nth(index).unwrap().name == "bump" {
                first.set(first.get::<i32>().unwrap() + 1).unwrap();
                running.answer(()).unwrap();
            } else {
                assert_eq!(first.get(), Ok(*b"lit"));
                assert_eq!(running.import_argument(1).unwrap().get(), Ok([4u8, 6, 6]));
                running.answer("four").unwrap();
            }
        }
        assert_eq!((running.get("grid"), running.get("plain")), (Ok([[1u8, 2, 3], [4, 6, 6]]), Ok(255)));
        assert_eq!(running.get("entries"), Ok([(10, true, *b"abcd"), (21, true, *b"four")]));
    });
}
