//! Huge, deep and damaged sources.

use pmachine_compiler::{Language, Source, compile};
use pmachine_tests::miam::generate;
use pmachine_tests::{Dice, End, Run, image, seeds};

fn first_error(text: &str) -> String {
    let errors = compile(&Source::new("test", text), Language::Miam, &Default::default()).unwrap_err();
    errors.messages().next().unwrap().1.into()
}

fn output(text: &str) -> String {
    let outcome = Run::default().image(&image(text, Language::Miam, true));
    assert_eq!(outcome.end, End::Done, "{}", outcome.message);
    outcome.output
}

#[test]
fn locales_nest_256_deep() {
    let nested = |depth| {
        let opened: String = (0..depth).map(|level| format!("EST, {level}, 1;")).collect();
        let closed: String = (0..depth).rev().map(|level| format!("FIN, {level}, 1;")).collect();
        format!("INIT; JOIN, G, INT0, 2; {opened} SCOPE, &TU, &C2; PRINT, C2; {closed}")
    };
    assert_eq!(output(&nested(256)), "256\n");
    assert_eq!(first_error(&nested(257)), "locales nest deeper than the limit of 256");
    assert_eq!(first_error(&nested(200_000)), "locales nest deeper than the limit of 256");
}

#[test]
fn long_sums_and_deep_comments_need_no_stack() {
    let (sum, comment) = ("+2".repeat(200_000), "{{".repeat(200_000) + &"}}".repeat(200_000));
    assert_eq!(
        output(&format!("INIT; JOIN, G, INT0, 2; {comment} CFILL, INT0, 5, 2{sum}; PRINT, C2;")),
        "5\n"
    );
    assert!(first_error(&format!("INIT; PRINT, {}T1;", "*".repeat(200_000))).contains("expected an integer"));
}

#[test]
fn long_jump_tables_reach_every_label() {
    let hop = |n| format!("COPY, LAB, L{n}, &C2; GOTO, C2; LABEL, L{n}; UP, &C1; IFNE, C1, {n}, A1;");
    let hops: String = (1..=1100).map(hop).collect();
    assert_eq!(output(&format!("INIT; JOIN, G, INT0, 1; JOIN, 1, LAB, 2; {hops} PRINT, C1;")), "1100\n");
}

#[test]
fn a_model_grows_with_the_joins_and_not_with_the_type() {
    let doubled = |times| format!("INIT; JOIN, G, KEY, 1; {} MOD, 1;", "JOIN, 1, 1, 1;".repeat(times));
    let size = |times| image(&doubled(times), Language::Miam, false).len();
    assert!(size(28) < size(1) + 1000);
    assert!(first_error(&doubled(29)).contains("2^28"));
}

/// Such programs break the requirements that are not checked, and may then do anything within STORE.
#[test]
fn damaged_programs_are_refused_or_run_within_their_fuel() {
    let (mut refused, mut ran) = (0, 0);
    for seed in seeds(60) {
        let mut dice = Dice::new(seed);
        let mut text = generate(&mut dice).into_bytes();
        for _ in 0..dice.range(1..=3) {
            let like: &[u8] = dice.pick(&[&b"123456789"[..], b"123456789", b"TSC", b",;&*.+{}HILAX-"]);
            let places: Vec<_> = (0..text.len()).filter(|&at| like.contains(&text[at])).collect();
            text[dice.pick(&places)] = dice.pick(like);
        }
        match compile(&Source::decode("test", &text).unwrap(), Language::Miam, &Default::default()) {
            Err(errors) => refused += u32::from(errors.to_string().contains("test:")),
            Ok(image) => {
                let outcome = Run { store: 1024, fuel: 100_000, slice: 1000, input: b"1 2 3" }.image(&image);
                assert!(outcome.fuel < 102_000, "seed {seed}");
                ran += 1;
            }
        }
    }
    assert!(refused > 0 && ran > 0 && u64::from(refused + ran) == seeds(60).count() as u64);
}
