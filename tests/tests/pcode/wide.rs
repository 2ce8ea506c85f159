//! The instructions on 64-bit values, against Rust's arithmetic in the model.

use std::collections::BTreeSet;

use pmachine_assembler::pcode::{Numeric, Operation};
use pmachine_assembler::{Disassembly, Source, parse, print};
use pmachine_compiler::{Language, Options, compile};
use pmachine_core::{Event, Features, Machine, Program, STORE_MARGIN, isa};
use pmachine_tests::model::comparison::{RUN, prediction, the_model_agrees};
use pmachine_tests::pcode::wide::{bits, program};
use pmachine_tests::{Dice, End, Verdict, for_all, image, same, seeds};

fn lines(text: &str) -> String {
    text.replace(" | ", "\n")
}

fn optimised_listing(text: &str) -> String {
    Disassembly::new(Program::load(&image(text, Language::Pcode, true)).unwrap()).listing(None)
}

/// Both forms do as the model says, and word their trap alike.
fn all_agree(text: &str) -> Verdict {
    the_model_agrees(text)?;
    let [plain, optimised] = [false, true].map(|optimise| {
        let outcome = RUN.image(&image(text, Language::Pcode, optimise));
        (outcome.output, outcome.end, outcome.message)
    });
    same(("-O0", plain), ("optimised", optimised))
}

/// Runs `code` on operands of these letters, and prints the cells of its result. An operand that is hidden
/// comes from the heap, where the optimiser cannot see it. One that is `n` is a 32-bit integer as an `l`.
fn check_on_edges(code: &str, operands: &[char], result: u8) {
    for seed in seeds(40) {
        let mut dice = Dice::new(seed * 1000 + code.bytes().map(u64::from).sum::<u64>());
        let mut text = String::from(".strict | ssp 6 | lda 0 5 | ldc i 1 | new | .line 1 | ");
        for &letter in operands {
            let (bits, is_hidden) = (bits(&mut dice, letter), dice.chance(80));
            for half in &isa::wide::halves(bits)[..if "lqmd".contains(letter) { 2 } else { 1 }] {
                text += &format!("ldc i {half} | ");
                text += if is_hidden { "ldo a 5 | ind i | xor i | " } else { "" };
            }
            text += if letter == 'n' { "conv i l | " } else { "" };
        }
        let text =
            lines(&format!("{text}{code} | {}stp", "out i | ldc c ' ' | out c | ".repeat(result.into())));
        all_agree(&text).unwrap_or_else(|failure| panic!("{text}\n{failure}"));
    }
}

#[test]
fn every_operation_is_that_of_rust() {
    for &operation in Operation::ALL.iter().filter(|&&operation| operation != Operation::Sto) {
        for letter in operation.letters().chars() {
            let (cells, result) = operation.cells();
            let operands =
                cells.iter().filter_map(|&cells| [None, Some('i'), Some(letter)][usize::from(cells)]);
            let (code, operands) = (format!("{} {letter}", operation.mnemonic()), Vec::from_iter(operands));
            check_on_edges(&code, &operands, result);
            if result == 1 {
                check_on_edges(&format!("{code} | fjp end | ldc i 1 | out i | end:"), &operands, 0);
            }
        }
    }
}

#[test]
fn every_conversion_is_that_of_rust() {
    let types = || (0..8).map(Numeric::from_byte);
    for (from, to) in types().flat_map(|from| types().map(move |to| (from, to))) {
        if from.cells() + to.cells() > 2 {
            check_on_edges(&format!("conv {} {}", from.letter(), to.letter()), &[from.letter()], to.cells());
        }
    }
}

#[test]
fn fused_instructions_do_as_their_parts() {
    check_on_edges("add l", &['l', 'n'], 2);
    check_on_edges("add l", &['n', 'l'], 2);
    check_on_edges("mul l", &['n', 'n'], 2);
    check_on_edges("mul l | add l", &['l', 'n', 'n'], 2);
    check_on_edges("mul l | ldc l 9223372036854775000 | add l", &['n', 'n'], 2);
    check_on_edges("ldc l 2147483647 | add l", &['l'], 2);
    check_on_edges("mul d | add d", &['d'; 3], 2);
    check_on_edges("mul d | ldc d 1.7976931348623157e308 | add d", &['d'; 2], 2);
}

#[test]
fn the_functions_are_within_a_bit_of_those_of_rust() {
    type Function = fn(f64) -> f64;
    let functions: [(_, Function); 5] =
        [("sin", f64::sin), ("cos", f64::cos), ("atan", f64::atan), ("exp", f64::exp), ("ln", f64::ln)];
    for (name, function) in functions {
        for x in seeds(200).map(|seed| bits(&mut Dice::new(seed), 'd')) {
            let text = lines(&format!("ldc d {x:#x} | {name} d | out q | stp"));
            let (found, expected) =
                (RUN.image(&image(&text, Language::Pcode, false)), function(f64::from_bits(x as u64)));
            match found.output.parse::<u64>() {
                Ok(found) => assert!(found.abs_diff(expected.to_bits()) <= 1, "{text}"),
                Err(_) => assert!(!expected.is_finite(), "{text}"),
            }
        }
    }
}

#[test]
fn all_agree_on_generated_programs() {
    for_all(150, program, all_agree);
    // On one line, products are fused with sums.
    for_all(150, |dice| format!(".line 1\n{}", program(dice)), all_agree);
}

/// The property above would hold of programs that trap at once, or that stay in stack form.
#[test]
fn generated_programs_end_in_both_ways_and_use_every_slot_instruction() {
    let texts = Vec::from_iter((0..100).map(|seed| format!(".line 1\n{}", program(&mut Dice::new(seed)))));
    let done = texts.iter().filter(|text| prediction(text).end == End::Done).count();
    assert!((25..90).contains(&done), "{done}");
    let listings: String = texts.iter().map(|text| optimised_listing(text)).collect();
    let used = BTreeSet::from_iter(listings.lines().filter_map(|line| line.split_whitespace().next()));
    let wide = isa::slot::Wide::OPCODE..=isa::slot::LoadElementPair::OPCODE;
    for row in isa::slot::TABLE.iter().filter(|row| wide.contains(&row.opcode)) {
        assert!(used.contains(row.mnemonic), "{}", row.mnemonic);
    }
}

#[test]
fn a_sum_of_products_in_a_loop_is_one_instruction() {
    for (letter, fused) in [('l', "muladd.li"), ('d', "muladd.d")] {
        let text = lines(&format!(
            ".strict | .var \"s\" 5 2 | .line 1 | ssp 8 | again: | ldo i 5 | ldo i 6 | ldo i 7 | conv i {letter} | \
             ldo i 7 | conv i {letter} | mul {letter} | add {letter} | sro i 6 | sro i 5 | ldo i 7 | inc i 1 | \
             sro i 7 | ldo i 7 | ldc i 99 | grt i | fjp again | ldo i 5 | ldo i 6 | out {letter} | stp"
        ));
        let listing = optimised_listing(&text);
        let from_the_label = listing.lines().skip_while(|line| !line.ends_with(':')).skip(1);
        let words = from_the_label.filter_map(|line| line.split_whitespace().next());
        let body = words.take_while(|word| !word.starts_with("step")).filter(|&word| word != "float.d");
        assert_eq!(Vec::from_iter(body), [fused], "{listing}");
    }
}

#[test]
fn a_trap_shows_its_operands_in_full() {
    for (text, message) in [
        (
            "ldc l 5000000000 | ldc l -5000000000 | mul l",
            "integer overflow: `mul` of 5000000000 and -5000000000",
        ),
        (
            "ldc q 18446744073709551615 | ldc q 1 | add q",
            "integer overflow: `add` of 18446744073709551615 and 1",
        ),
        ("ldc l -9223372036854775808 | abs l", "integer overflow: `abs` of -9223372036854775808"),
        ("ldc m 7 | ldc m 0 | mod m", "division by zero: `mod` of 7 and 0"),
        ("ldc l 7 | ldc l -2 | emod l", "value out of range: -2 is not in 1..9223372036854775807"),
        ("ldc l 5000000000 | conv l i", "value out of range: 5000000000 is not in -2147483648..2147483647"),
        ("ldc i -1 | conv i q", "value out of range: -1 is not in 0..18446744073709551615"),
        ("ldc d 1e19 | round d", "integer overflow: `round` of 1e+19"),
        ("ldc d 1.25e300 | conv d r", "real result is not finite: `conv` of 1.25e+300"),
        ("ldc r 2e30 | conv r l", "integer overflow: `conv` of 2e+30"),
    ] {
        assert_eq!(RUN.image(&image(&lines(text), Language::Pcode, true)).message, message);
    }
}

#[test]
fn a_snapshot_keeps_output_and_a_trap() {
    let image = image(
        &lines("ldc l -5000000000 | out l | ldc q 5000000000 | ldc q 6000000000 | sub q"),
        Language::Pcode,
        true,
    );
    let new = || Machine::new(Program::load(&image).unwrap(), vec![0; 100 + STORE_MARGIN]).unwrap();
    let (mut first, mut second) = (new(), new());
    assert_eq!(first.run(100), Ok(Event::Output));
    second.restore(first.snapshot(&mut [0; 2000]).unwrap()).unwrap();
    assert_eq!(second.output().to_string(), "-5000000000");
    let trap = first.run(100).unwrap_err();
    assert_eq!(trap.values(), [705_032_704, 1, 1_705_032_704, 1]);
    second.restore(first.snapshot(&mut [0; 2000]).unwrap()).unwrap();
    assert_eq!(second.run(100), Err(trap));
}

#[test]
fn an_image_names_the_features_that_it_needs_and_machine_1_has_none() {
    for (text, features) in [
        ("ldc q 1", "int64"),
        ("ldc i 1 | conv i d", "double"),
        ("ldc d 1 | conv d l", "int64, double"),
        ("ldc d 1 | sin d", "math, double"),
        ("ldc l 1 | conv l r", "real, int64"),
    ] {
        let needed = Program::load(&image(&lines(text), Language::Pcode, true)).unwrap().features();
        assert!(needed.to_string() == features && Features::SUPPORTED.contains(needed), "{text}: {needed}");
        let mut options = Options::default();
        options.machine = 1;
        let refusal =
            compile(&Source::new("test", &lines(text)), Language::Pcode, &options).unwrap_err().to_string();
        assert!(refusal.contains("64-bit values") && refusal.contains("machine 1"), "{refusal}");
    }
}

#[test]
fn text_reads_back_the_same() {
    let text = lines(
        "ldc d 0.1 | ldc d -0.0 | ldc d 0x7ff8000000000001 | ldc q 18446744073709551615 | ldc m -1 | conv m r | shl q",
    );
    let printed = print(&parse(&Source::new("test", &text)).unwrap());
    let listing =
        Disassembly::new(Program::load(&image(&text, Language::Pcode, false)).unwrap()).listing(None);
    for shown in [printed, listing] {
        let instructions = shown
            .lines()
            .filter(|line| line.starts_with(' '))
            .map(|line| line.split(';').next().unwrap().trim());
        assert!(instructions.eq(text.lines()), "{shown}");
    }
}

#[test]
fn wrong_text_is_refused() {
    for (text, message) in [
        ("and d", "expected a type (`l`, `q`, `m`), found `d`"),
        ("sqrt l", "expected a type (`d`), found `l`"),
        ("conv l", "`conv` lacks its type"),
        ("conv b l", "found `b`"),
        ("add l 1", "`1` is an operand too many for `add`"),
        ("ldc l", "`ldc` lacks its operand q"),
        ("ldc l 9223372036854775808", "it must be in -9223372036854775808..9223372036854775807"),
        ("ldc q -1", "it must be in 0..18446744073709551615"),
        ("ldc d 1e309", "the largest double is about 1.8e308"),
        ("ldc d nan", "expected a real"),
    ] {
        let errors = parse(&Source::new("test", text)).unwrap_err().to_string();
        assert!(errors.contains(message), "{errors}");
    }
}
