//! What the library makes a program need of the machine: its features, and STORE.

use pmachine_compiler::Dialect;
use pmachine_core::Program;
use pmachine_tests::{repository, text_of};

use crate::compile;

/// Which of `int64` and `double` a program needs, optimised or not.
fn wide_features(text: &str) -> Vec<&'static str> {
    let images = [false, true].map(|optimise| compile(text, Dialect::Extended, optimise).unwrap());
    let needs = |name: &&str| {
        images.iter().any(|image| Program::load(image).unwrap().features().names().any(|it| it == *name))
    };
    ["int64", "double"].into_iter().filter(needs).collect()
}

#[test]
fn reals_need_no_64_bits_and_doubles_no_int64() {
    let body = "begin
        read(x); val(s, x, n); write(x, x:10:3); str(x:n:n, s);
        s := floattostr(x) + floattostrf(x, ffNumber, 7, 2) + formatfloat('0.0', x) + format('%d %.2f %s', [n, x, s]);
        if trystrtofloat(s, x) then x := power(x, x) + intpower(x, n) + log10(x) + logn(x, x) + hypot(x, x) + roundto(x, n);
        x := tan(x) + arcsin(x) + arctan2(x, x) + sinh(x) + arctanh(x) + degnormalize(x) + randg(x, x) + stddev([x, x]);
        frexp(x, x, n); x := ldexp(x, n) + fmod(x, x) + simpleroundto(x) + cosh(x) + tanh(x) + arccosh(x) + x ** x;
        write(x, floor(x), sign(x), isnan(x), inttohex(n, 2), strtoint(s), popcnt(n), swapendian(n))
      end.";
    for (ty, needed) in [("real", &[][..]), ("double", &["double"])] {
        let text = format!("uses sysutils, math; var x: {ty}; n: integer; s: string; {body}");
        assert_eq!(wide_features(&text), needed, "{ty}");
    }
}

#[test]
fn integers_and_constants_pick_the_routines_on_doubles() {
    for call in ["power(2, n)", "tan(1 / 3)"] {
        let text = format!("uses math; var n: integer; begin read(n); write({call}) end.");
        assert_eq!(wide_features(&text), ["double"], "{call}");
    }
}

#[test]
fn the_calendar_needs_no_int64() {
    let text = "uses sysutils; begin write(formatdatetime('ddd hh', incmonth(encodedate(2000, 1, 1)))) end.";
    assert_eq!(wide_features(text), ["double"]);
}

#[test]
fn the_meter_and_the_nmea_parser_need_at_most_a_kibibyte_of_store() {
    for name in ["examples/meter.pas", "examples/nmea.pas"] {
        let image = compile(&text_of(&repository(name)), Dialect::Extended, true).unwrap();
        let cells = Program::load(&image).unwrap().store_bound().expect("it has a bound");
        assert!(4 * cells <= 1024, "{name} needs {cells} cells");
    }
}
