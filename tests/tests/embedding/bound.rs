//! The proven bound, for Pascal: how close it is, and why there is none.

use pmachine_assembler::DebugInfo;
use pmachine_compiler::Language::Pascal;
use pmachine_core::{Error, Host, Machine};
use pmachine_desktop::allocate_store;

use crate::{machine, program};

/// Each exports `go`, and has large data in another place.
const LARGE: [&str; 6] = [
    "var a: array[1..5000] of integer; procedure go; begin a[5000] := 1 end;",
    "procedure go; var a: array[1..3000] of integer; i: integer; begin for i := 1 to 3000 do a[i] := i; write(a[9]) end;",
    "procedure p(n: integer); var a: array[1..2000] of integer; begin a[n] := n; write(a[n]) end;
     procedure q(n: integer); var a: array[1..3000] of integer; begin a[n] := n; write(a[n]) end;
     procedure go; begin p(1); q(2); p(3) end;",
    "type row = array[1..1500] of integer; var g: row;
     function twice(r: row): row; begin r[1] := 2 * r[1]; twice := r end;
     procedure go; begin g := twice(twice(g)) end;",
    "procedure big(n: integer); var a: array[1..4000] of real; begin a[n] := 1; write(a[n]) end;
     procedure apply(procedure p(n: integer)); begin p(3) end;
     procedure go; begin apply(big) end;",
    "var names: array[1..30] of string;
     procedure go; var i: integer; begin for i := 2 to 20 do names[i] := names[i - 1] + 'x'; writeln(names[20], 1.5) end;",
];

#[test]
fn the_bound_is_enough_and_within_a_tenth_of_the_peak() {
    for (declarations, optimise) in LARGE.iter().flat_map(|text| [(text, false), (text, true)]) {
        let program = program(&format!("{declarations} exports go; begin end."), Pascal, optimise);
        let bound = program.store_bound().unwrap_or_else(|| panic!("no bound: {declarations}"));
        let mut machine = machine(program, bound);
        Host::new().finish(&mut machine, &mut (), 100_000).unwrap();
        Host::new().call::<()>(&mut machine, &mut (), "go", (), 100_000).unwrap();
        let peak = machine.peak_store();
        assert!(peak > 1500 && bound * 10 <= peak * 11, "bound {bound}, peak {peak}: {declarations}");
        let smaller = Machine::new(program, allocate_store(bound - 1).unwrap());
        assert_eq!(smaller.err(), Some(Error::StoreTooSmall { cells: bound - 1, needed: bound }));
    }
}

#[test]
fn the_bound_has_room_for_the_arguments_and_result_of_an_export() {
    let text = "type row = array[1..500] of integer;
        function pick(a: row; const b: row; var c: row; s: string): row;
        begin a[1] := b[1] + length(s); c := a; pick := a end;
        exports pick; begin end.";
    for optimise in [false, true] {
        let program = program(text, Pascal, optimise);
        let (mut machine, row) = (machine(program, program.store_bound().unwrap()), [7; 500]);
        Host::new().finish(&mut machine, &mut (), 1000).unwrap();
        let picked: [i32; 500] =
            Host::new().call(&mut machine, &mut (), "pick", (row, row, row, "abc"), 1000).unwrap();
        assert_eq!((picked[0], picked[499], machine.var_argument(2).unwrap().get()), (10, 7, Ok(picked)));
    }
}

#[test]
fn a_program_without_a_bound_says_why() {
    for (declaration, reason) in [
        ("procedure go(n: integer); begin if n > 0 then go(n - 1); write(n) end;", "recursion: `go`"),
        ("procedure go(n: integer); var p: ^integer; begin new(p); p^ := n end;", "the heap"),
        (
            "procedure go(n: integer); var a: array[1..n] of integer; begin a[1] := n end;",
            "run-time array bounds",
        ),
    ] {
        let program = program(&format!("{declaration} exports go; begin end."), Pascal, true);
        let debug = DebugInfo::of(&program).unwrap();
        assert!(
            debug.unbounded_because().is_some_and(|why| why.starts_with(reason)),
            "{:?}",
            debug.unbounded_because()
        );
        assert_eq!(program.store_bound(), None);
    }
}
