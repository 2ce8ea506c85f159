//! An expression of constants is a constant, with the very value that a run would give it.

use pmachine_compiler::Dialect;
use pmachine_tests::{End, Run};

use crate::compile;

/// Compares `call`, with `#` for an argument of type `ty`, as a constant and on a variable. Reals are compared by
/// their bits.
fn check(call: &str, ty: &str, arguments: &[&str], gives_real: bool) {
    for argument in arguments {
        let show = |value: &str| match gives_real {
            true => format!("cell.r := {value}; writeln(cell.bits)"),
            false => format!("writeln({value})"),
        };
        let run = |constants: &str, value: &str| {
            let text = format!(
                "{constants} var v: {ty}; cell: record case boolean of true: (r: real); false: (bits: integer) end;
                 begin v := {argument}; {} end.",
                show(value)
            );
            compile(&text, Dialect::Extended, false).map(|image| Run::default().image(&image))
        };
        let calculated = run("", &call.replace('#', "v")).unwrap();
        let expression = call.replace('#', argument);
        match run(&format!("const c = {expression};"), "c") {
            // What does not fit 32 bits is a constant of 64.
            Ok(_) if calculated.end != End::Done => {
                let image = compile(
                    &format!("const c = {expression}; begin write(sizeof(c)) end."),
                    Dialect::Extended,
                    false,
                );
                assert_eq!(Run::default().image(&image.unwrap()).output, "8", "{expression}");
            }
            Ok(folded) => {
                assert_eq!((folded.output, End::Done), (calculated.output, calculated.end), "{expression}")
            }
            Err(errors) => {
                assert!(matches!(calculated.end, End::Trap(..)), "{expression}: {errors}");
                assert!(errors.to_string().contains("this constant has no value"), "{errors}");
            }
        }
    }
}

#[test]
fn functions_of_reals_fold_to_the_same_bits() {
    let reals = ["0.0", "-0.0", "-0.5", "2", "-7.25", "1e-40", "88.8", "12345678.0", "-2147483648.0", "3e9"];
    for name in ["sin", "cos", "arctan", "exp", "ln", "sqrt", "int", "frac"] {
        check(&format!("{name}(#)"), "real", &reals, true);
    }
    check("floor(#)", "real", &reals, false);
    check("ceil(#)", "real", &reals, false);
    check("round(exp(ln(#) * 3))", "real", &["2", "10"], false);
}

#[test]
fn functions_of_bits_and_strings_fold() {
    for call in
        ["roldword($80000001, #)", "rordword(6, #)", "hexstr(48879, #)", "octstr(511, #)", "binstr(5, #)"]
    {
        check(call, "integer", &["0", "1", "33", "256"], false);
    }
    let places = ["-1", "0", "2", "6", "300"];
    for call in
        ["copy('banana', #, 3)", "copy('banana', 2, #)", "pos('an', 'banana', #)", "stringofchar('-', #)"]
    {
        check(call, "integer", &places, false);
    }
    for call in ["upcase(#) + lowercase(#)", "pos(#, 'a Bc')", "length(space(length(#)) + #)"] {
        check(call, "string", &["''", "'Bc'"], false);
    }
    for call in ["[#] <= [1..3]", "[1, 3] >= [#]"] {
        check(call, "byte", &["2", "3", "4"], false);
    }
}

#[test]
fn parts_of_constants_are_constants() {
    let text = "type entry = record name: string[3]; weight: real end;
        const digits = 'xyz'; table: array[5..6] of entry = ((name: 'one'; weight: 1.5), (name: 'three'; weight: 3));
          second = digits[2]; last = table[6].name; letter = table[5].name[3]; size = trunc(table[6].weight);
        var sized: array[1..size] of char;
        begin write(second, last, letter, high(sized)) end.";
    assert_eq!(Run::default().image(&compile(text, Dialect::Extended, true).unwrap()).output, "ythre3");
}
