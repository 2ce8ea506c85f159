//! The models and the machine on generated programs.

use std::collections::BTreeMap;

use pmachine_compiler::{Language, Source, block};
use pmachine_tests::{Dice, Run, for_all, image, same};

use crate::answer::Answer;
use crate::generator::{self, CASES, INPUT, usual_programs};
use crate::henhapl_jones::{self, COPY_RULE, MOST_RECENT, STATIC_SEARCH};
use crate::{all_agree, file, parse, pascal};

#[test]
fn all_models_and_both_forms_agree() {
    for_all(CASES, generator::program, |text| all_agree(text, &INPUT));
}

#[test]
fn pascal_agrees_on_what_it_shares() {
    for_all(CASES / 4, generator::program_shared_with_pascal, |text| {
        all_agree(text, &[])?;
        // The lines of the two texts differ.
        let without_line = |answer: Answer| (answer.output, answer.fault.map(|fault| fault.0));
        let program = parse(text);
        let expected = without_line(henhapl_jones::run(COPY_RULE, &program, &[]).0);
        let in_pascal = pascal::program(&program);
        [false, true].into_iter().try_for_each(|optimise| {
            let answer =
                without_line(Run::default().image(&image(&in_pascal, Language::Pascal, optimise)).into());
            same(("copy rule", &expected), ("Pascal", &answer))
                .map_err(|failure| format!("{in_pascal}\n{failure}"))
        })
    });
}

#[test]
fn the_pcode_of_a_program_assembles_to_the_same_image() {
    for_all(CASES / 10, generator::program, |text| {
        let program =
            pmachine_compiler::to_pcode(&Source::new("test", text), Language::Block, &Default::default());
        let printed = pmachine_assembler::print(&program.unwrap());
        same(
            ("source", image(text, Language::Block, true)),
            ("P-code", image(&printed, Language::Pcode, true)),
        )
    });
}

#[test]
fn a_damaged_program_is_compiled_or_refused() {
    let damaged = |dice: &mut Dice| {
        let text = generator::program(dice).replace('(', " ( ").replace(')', " ) ");
        let mut words: Vec<&str> = text.split_whitespace().collect();
        let places: Vec<usize> = (0..words.len()).filter(|&at| !"()".contains(words[at])).collect();
        for _ in 0..dice.range(1..=3) {
            let (other, odd) =
                (words[dice.pick(&places)], dice.pick(&["", "()", "(", ")", "é", "-", "(())", "\u{a0}"]));
            words[dice.pick(&places)] = dice.pick(&[other, other, odd]);
        }
        words.join(" ")
    };
    for_all(2 * CASES, damaged, |text| {
        let source = Source::new("test", text);
        match pmachine_compiler::compile(&source, Language::Block, &Default::default()) {
            Ok(_) => block::print(&source, block::Stage::Distributed)
                .map(drop)
                .map_err(|errors| errors.to_string()),
            Err(errors) => same(("names a line", errors.to_string().contains("test:1")), ("it should", true)),
        }
    });
}

#[test]
fn the_model_that_takes_the_most_recent_activation_is_caught() {
    let answers =
        |text: &str| [COPY_RULE, MOST_RECENT].map(|model| henhapl_jones::run(model, &parse(text), &INPUT).0);
    let [right, wrong] = answers(&file("tests/tests/block/programs/older-activation.blk"));
    assert_eq!((right.output, wrong.output), (vec![1, 2], vec![0, 0]));

    let (mut caught, mut spared) = (0, 0);
    for text in usual_programs() {
        let [right, wrong] = answers(&text);
        let events = || henhapl_jones::run(STATIC_SEARCH, &parse(&text), &INPUT).2;
        // It is wrong in that one way alone.
        assert!(right == wrong || events().references_into_older_activations > 0, "{text}");
        *if right == wrong { &mut spared } else { &mut caught } += 1;
    }
    println!("caught by {caught} programs, and not by {spared}");
    assert!(caught >= 20, "only {caught} programs catch it");
}

#[test]
fn the_generator_writes_what_is_hard() {
    let mut counts = BTreeMap::new();
    for text in usual_programs() {
        let (answer, _, events) = henhapl_jones::run(STATIC_SEARCH, &parse(&text), &INPUT);
        let features = [
            ("shadowing", events.shadowing_references),
            ("recursion", events.recursive_calls),
            ("a call into an older activation", events.calls_into_older_activations),
            ("a jump into an older activation", events.jumps_into_older_activations),
            ("a jump out of a procedure", events.jumps_out_of_procedures),
            ("ten lines of output", answer.output.len() / 10),
            ("normal termination", answer.fault.is_none().into()),
            ("an error", answer.fault.is_some().into()),
        ];
        for (feature, times) in features {
            *counts.entry(feature).or_insert(0) += usize::from(times > 0);
        }
    }
    println!("{counts:#?}");
    assert!(counts.values().all(|&programs| programs >= 8), "{counts:#?}");
}
