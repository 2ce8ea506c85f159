//! Keeps the listings and the table of `docs/block.md` true. A failure shows the text that belongs there.

use pmachine_compiler::block::{self, Stage};
use pmachine_compiler::{Language, Options, Source, to_pcode};

use crate::answer::Steps;
use crate::generator::{self, INPUT};
use crate::{all_models, file, henhapl_jones, parse};

fn assert_in_manual(texts: &[String]) {
    let manual = file("docs/block.md");
    let missing: Vec<&str> = texts.iter().map(String::as_str).filter(|text| !manual.contains(text)).collect();
    assert!(missing.is_empty(), "docs/block.md lacks:\n{}", missing.join("\n----\n"));
}

#[test]
fn the_example_goes_through_the_stages_as_shown() {
    let manual = file("docs/block.md");
    let (_, section) = manual.split_once("## The stages").unwrap();
    let text = section.split("```").nth(1).unwrap().trim_start_matches("lisp\n");
    let source = Source::new("abs.blk", text);
    let stages = [Stage::Combinators, Stage::Rotated, Stage::Distributed];
    let mut listings: Vec<_> = stages.map(|stage| block::print(&source, stage).unwrap()).into();
    listings
        .push(pmachine_assembler::print(&to_pcode(&source, Language::Block, &Options::default()).unwrap()));
    assert_in_manual(&listings);
}

#[test]
fn the_table_of_steps_is_as_measured() {
    let (mut totals, mut done) = (Vec::<(&str, Steps)>::new(), Steps::default());
    for text in generator::usual_programs() {
        let models = all_models(&text, &INPUT);
        totals.resize(models.len(), Default::default());
        for (total, (name, _, steps)) in totals.iter_mut().zip(models) {
            total.0 = name;
            total.1 += steps;
        }
        done += henhapl_jones::run(henhapl_jones::STATIC_SEARCH, &parse(&text), &INPUT).2.done;
    }
    let columns = |steps: Steps| [steps.references, steps.calls, steps.returns, steps.jumps];
    let row = |(name, steps): &(&str, Steps)| {
        let each = columns(*steps).into_iter().zip(columns(done));
        let each: String =
            each.map(|(steps, events)| format!(" {:.2} |", steps as f64 / events as f64)).collect();
        format!("| {name} |{each} {} |\n", columns(*steps).iter().sum::<usize>())
    };
    let [references, calls, returns, jumps] = columns(done);
    let events = format!("{references} references, {calls} calls, {returns} returns and {jumps} jumps");
    assert_in_manual(&[events, totals.iter().map(row).collect()]);
}
