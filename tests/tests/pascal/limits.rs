//! Sources at the limits end in a result or a refusal, and no damage to a source is a panic.

use pmachine_compiler::Dialect;
use pmachine_tests::{Run, seeds, sources};

use crate::compile;

const LONG: usize = 5_000;

fn output(text: &str) -> String {
    Run { store: 1 << 20, ..Run::default() }.image(&compile(text, Dialect::Extended, false).unwrap()).output
}

#[test]
fn deep_nesting_is_refused() {
    let nested = |open: &str, middle: &str, close: &str| {
        format!("{}{middle}{}", open.repeat(LONG), close.repeat(LONG))
    };
    for text in [
        format!("begin writeln({}) end.", nested("(", "1", ")")),
        format!("begin writeln({}) end.", nested("not ", "true", "")),
        format!("begin writeln({}) end.", nested("abs(", "1", ")")),
        format!("{}.", nested("begin ", "", " end")),
        format!("begin {} end.", nested("while true do ", "", "")),
        format!("var a: {}; begin end.", nested("array[1..1] of ", "char", "")),
        format!("{} begin end.", nested("procedure p; ", "", "begin end; ")),
        format!("type p = ^p; var v: p; begin {} := nil end.", nested("", "v", "^")),
    ] {
        let errors = compile(&text, Dialect::Extended, false).unwrap_err().to_string();
        assert!(errors.contains("nested more than 256 deep"), "{errors}");
    }
}

#[test]
fn recovery_ends_wherever_the_errors_run_out() {
    for strays in 0..150 {
        let text = format!("begin if true then brebegin try{} end.", "é".repeat(strays));
        assert!(compile(&text, Dialect::Extended, false).is_err());
    }
}

#[test]
fn a_parameter_may_have_the_name_of_a_type_that_its_heading_goes_on_to_use() {
    let text = "program p(output); type level = 0..9;
        procedure show(level: integer; other: level); begin write(level + other) end; begin show(1, 2) end.";
    assert_eq!(output(text), "3");
    let errors = compile(text, Dialect::Iso, false).unwrap_err().to_string();
    assert!(errors.contains("expected a type, but `level` is a parameter"), "{errors}");
    let errors = compile("procedure p(x: char; y: x); begin end; begin end.", Dialect::Extended, false);
    assert!(errors.unwrap_err().to_string().contains("`x` is not declared"));
}

#[test]
fn long_chains_are_not_deep() {
    let declarations =
        "var i: integer; c: cardinal; t: boolean; s: string; w: set of byte; begin i := 1; w := [1, 99];";
    let chain = |first: &str, link: &str, last: &str| {
        output(&format!("{declarations} write({first}{}{last}) end.", link.repeat(LONG)))
    };
    assert_eq!(chain("0", " + i", ""), LONG.to_string());
    assert_eq!(chain("c", " + i", ""), LONG.to_string());
    assert_eq!(chain("t", " or t xor true", ""), "FALSE");
    assert_eq!(chain("length(s", " + 'x'", ")"), "255");
    assert_eq!(chain("99 in w", " - [i] + [i]", ""), "TRUE");
    assert_eq!(
        output(&format!("{declarations} {} write('last') end.", "if t then else ".repeat(LONG))),
        "last"
    );
}

#[test]
fn labels_far_apart_make_no_table() {
    let text = "var i: integer; begin i := 2000000000; case i of 0: write(0); 1, 2: ; 2000000000: write('far') end end.";
    assert!(compile(text, Dialect::Extended, false).unwrap().len() < 1000);
    assert_eq!(output(text), "far");
}

#[test]
fn a_damaged_program_is_compiled_or_refused() {
    let folders = ["standard", "everyday", "beyond"];
    let programs: Vec<_> =
        folders.iter().flat_map(|folder| sources(&format!("tests/tests/pascal/{folder}"), "pas")).collect();
    let (mut accepted, mut refused) = (0, 0);
    for seed in seeds(300) {
        let mut random = fastrand::Rng::with_seed(seed);
        let text = &programs[random.usize(..programs.len())].1;
        // Names and numbers change places with their like, so that most cases get past the parser.
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        let mut pieces: Vec<_> = text.as_bytes().chunk_by(|a, b| is_word(a) && is_word(b)).collect();
        let words: Vec<_> = (0..pieces.len()).filter(|&at| is_word(&pieces[at][0])).collect();
        for _ in 0..random.usize(1..3) {
            pieces[words[random.usize(..words.len())]] = pieces[words[random.usize(..words.len())]];
        }
        let text = String::from_utf8(pieces.concat()).unwrap();
        let dialect = if random.usize(..4) == 0 { Dialect::Iso } else { Dialect::Extended };
        match std::panic::catch_unwind(|| compile(&text, dialect, false).is_ok()) {
            Ok(true) => accepted += 1,
            Ok(false) => refused += 1,
            Err(_) => panic!("seed {seed} in {dialect:?}:\n{text}"),
        }
    }
    assert!(accepted > 0 && refused > 0);
}
