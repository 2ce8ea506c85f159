//! The real thing against the slow model.

use std::collections::BTreeSet;

use pmachine_core::TrapKind;
use pmachine_tests::miam::{self, generate};
use pmachine_tests::{Dice, End, Run, Verdict, for_all, same, sources};

use crate::images;

const INPUT: &str = "3 -7 12 0 5 9 1 1 2 8 40 6 -1 4 4 2";

fn agrees(text: &str) -> Verdict {
    let model = miam::run(text, INPUT);
    for (form, image) in images(text) {
        let run = |store| Run { store, input: INPUT.as_bytes(), ..Run::default() }.image(&image);
        // The smaller STORE makes the collector run of itself.
        let real = Some(run(1024))
            .filter(|real| !matches!(real.end, End::Trap(TrapKind::StoreOverflow, _)))
            .unwrap_or_else(|| run(1 << 16));
        same(("model", (&model.output, &model.end)), (&form, (&real.output, &real.end)))?;
        let mut lines = model.waiting.clone();
        lines.dedup();
        let mut wanted = lines.iter().take(3).map(|line| format!(" {line}")).chain([model.words.clone()]);
        if let Some(missing) = wanted.find(|words| !real.message.contains(words)) {
            return Err(format!("{form}: {:?} lacks {missing:?}", real.message));
        }
    }
    Ok(())
}

#[test]
fn on_the_examples_and_test_programs() {
    for (path, text) in [sources("examples", "miam"), sources("tests/tests/miam/programs", "miam")].concat() {
        agrees(&text).unwrap_or_else(|failure| panic!("{path:?}\n{failure}"));
    }
}

#[test]
fn on_generated_programs() {
    for_all(25, generate, agrees);
}

#[test]
fn generated_programs_execute_every_instruction_and_mostly_finish() {
    let runs: Vec<_> = (0..40).map(|seed| miam::run(&generate(&mut Dice::new(seed)), INPUT)).collect();
    let executed: BTreeSet<_> = runs.iter().flat_map(|run| &run.executed).collect();
    assert_eq!(executed.len(), 40, "{executed:?}");
    let finished = runs.iter().filter(|run| run.end == End::Done).count();
    assert!((20..40).contains(&finished), "{finished} finish");
}
