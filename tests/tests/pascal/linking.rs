//! What an image holds and needs: of units, of procedural types, and of the machine's features.

use pmachine_compiler::{Dialect, Language, Source};
use pmachine_core::{Features, Program};

use crate::{compile, options};

fn bound(text: &str) -> Option<usize> {
    Program::load(&compile(text, Dialect::Extended, true).unwrap()).unwrap().store_bound()
}

#[test]
fn what_a_program_does_not_use_of_a_unit_is_not_linked() {
    let folder = tempfile::tempdir().unwrap();
    let image = |more: &str, bodies: &str| {
        let unit = format!(
            "unit tools; interface uses sysutils; {more} procedure greet;
             implementation procedure helper; begin write('hello') end; procedure greet; begin helper end; {bodies} end."
        );
        std::fs::write(folder.path().join("tools.pas"), unit).unwrap();
        let mut options = options(Dialect::Extended, true).with_folder(folder.path());
        options.strip = true;
        pmachine_compiler::compile(
            &Source::new("main", "uses tools, math; begin greet end."),
            Language::Pascal,
            &options,
        )
        .unwrap()
    };
    let more = "var table: array[1..1000] of integer; total: double = 1; procedure beep; external; procedure forever;
                const hook: procedure = @forever;";
    let bodies = "procedure forever; var f: text; p: ^integer;
                  begin beep; rewrite(f); page(f); dispose(p); table[1] := strtoint('1'); total := total * 2; forever end;";
    assert!(image(more, bodies) == image("", ""));
}

#[test]
fn the_bound_counts_each_routine_of_the_type_whose_address_is_taken() {
    let program = |statements: &str| {
        bound(&format!(
            "var f: procedure(n: integer); g: procedure(c: char);
             procedure small(n: integer); begin write(n) end;
             procedure large(n: integer); var a: array[0..999] of integer; begin a[n] := n; write(a[0]) end;
             procedure other(c: char); begin f(1) end;
             procedure again(n: integer); begin f(n) end;
             begin f := @small; {statements}; f(1) end."
        ))
    };
    assert!(program("g := @other; g('a')").unwrap() < 100);
    assert!(program("f := @large").unwrap() > 1000);
    assert_eq!(program("f := @again"), None);
}

#[test]
fn a_program_needs_only_the_sizes_that_it_uses() {
    for (variables, statements, needs) in [
        (
            "x: real; i: integer",
            "x := power(x, 2) + tan(x) + x ** i; write(format('%d %.2f', [i ** 2, x]), floattostr(x))",
            (false, false),
        ),
        (
            "a: int64; x: real",
            "read(a); a := a * 2 + round(x); x := a; write(a:3, inttostr(a), hexstr(a, 4))",
            (true, false),
        ),
        (
            "d: double; i: integer",
            "read(d); i := round(d) ; i := trunc(d * i); write(int(d):1:2, floor(d), isnan(d), log2(d))",
            (false, true),
        ),
    ] {
        let image = compile(
            &format!("uses sysutils, math; var {variables}; begin {statements} end."),
            Dialect::Extended,
            true,
        );
        let features = Program::load(&image.unwrap()).unwrap().features();
        assert_eq!(
            (features.contains(Features::INT64), features.contains(Features::DOUBLE)),
            needs,
            "{statements}"
        );
    }
}
