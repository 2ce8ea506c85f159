//! A cast of bits can make a NaN, which is neither less than a number, nor equal to it, nor greater.
//! So `not (x < y)` is not `x >= y`, however the optimiser turns a jump round.

use pmachine_compiler::Language;
use pmachine_tests::model::comparison::RUN;
use pmachine_tests::{End, image};

type Relation = fn(&f64, &f64) -> bool;

const RELATIONS: [(&str, Relation); 6] = [
    ("equ", f64::eq),
    ("neq", f64::ne),
    ("les", f64::lt),
    ("leq", f64::le),
    ("grt", f64::gt),
    ("geq", f64::ge),
];

/// Code that writes 1 if `TEST` holds and 0 if not. Cell 6 is 0 at first.
const USES: [&str; 9] = [
    "TEST | out i",
    "TEST | not b | ldc i 1 | xor i | out i",
    "TEST | ldc b 0 | neq b | out i",
    "TEST | fjp no | ldc i 1 | out i | stp | no: ldc i 0 | out i",
    "TEST | not b | fjp yes | ldc i 0 | out i | stp | yes: ldc i 1 | out i",
    "TEST | ldc b 0 | equ b | fjp yes | ldc i 0 | out i | stp | yes: ldc i 1 | out i",
    // A loop that is left at its head, and two that are left at their foot.
    "again: TEST | fjp end | ldo i 6 | inc i 1 | sro i 6 | ldo i 6 | ldc i 3 | geq i | fjp again | \
     end: ldo i 6 | ldc i 3 | div i | out i",
    "again: ldo i 6 | inc i 1 | sro i 6 | ldo i 6 | ldc i 3 | les i | fjp end | TEST | fjp again | \
     end: ldc i 3 | ldo i 6 | sub i | ldc i 2 | div i | out i",
    "again: ldo i 6 | inc i 1 | sro i 6 | ldo i 6 | ldc i 3 | les i | fjp end | TEST | not b | fjp again | \
     end: ldo i 6 | ldc i 3 | div i | out i",
];

/// Pushes a value. One that is hidden is mixed with a zero from the heap, which the optimiser cannot see.
fn push(letter: char, value: f64, is_hidden: bool) -> String {
    let cells = match letter {
        'r' => vec![(value as f32).to_bits() as i32],
        _ => pmachine_core::isa::wide::halves(value.to_bits() as i64).into(),
    };
    let hide = if is_hidden { "ldo a 5 | ind i | xor i | " } else { "" };
    cells.iter().map(|cell| format!("ldc i {cell} | {hide}")).collect()
}

#[test]
fn no_comparison_of_reals_or_doubles_is_inverted() {
    let pairs = [(f64::NAN, 1.0), (1.0, f64::NAN), (f64::NAN, f64::NAN), (1.0, 2.0), (2.0, 1.0), (0.0, -0.0)];
    let kinds = ['r', 'd'].into_iter().flat_map(|letter| [(letter, true), (letter, false)]);
    for ((letter, is_hidden), (x, y)) in kinds.flat_map(|kind| pairs.map(|pair| (kind, pair))) {
        for ((name, holds), code) in RELATIONS.into_iter().flat_map(|it| USES.map(|code| (it, code))) {
            let test = format!("{}{}{name} {letter}", push(letter, x, true), push(letter, y, is_hidden));
            let start = ".strict | ssp 7 | lda 0 5 | ldc i 1 | new | ldc i 0 | sro i 6";
            let text = format!("{start} | {} | stp", code.replace("TEST", &test)).replace(" | ", "\n");
            let expected = (u8::from(holds(&x, &y)).to_string(), End::Done);
            for optimise in [false, true] {
                let outcome = RUN.image(&image(&text, Language::Pcode, optimise));
                assert_eq!((outcome.output, outcome.end), expected, "{text}");
            }
        }
    }
}
