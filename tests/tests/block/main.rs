//! The block language, against its paper and against the models of the block concept.

mod answer;
mod files;
mod generated;
mod generator;
mod henhapl_jones;
mod lao;
mod limits;
mod manual;
mod paper;
mod pascal;

use std::rc::Rc;

use answer::{Answer, Steps};
use pmachine_compiler::block::syntax::Block;
use pmachine_compiler::{Language, Source, block};
use pmachine_tests::{Outcome, Run, Verdict, image, repository, same, text_of};

/// A file of the repository.
fn file(path: &str) -> String {
    text_of(&repository(path))
}

fn parse(text: &str) -> Rc<Block> {
    block::parse(&Source::new("test", text)).unwrap().into()
}

fn distributed(text: &str) -> block::distributed::Code {
    block::distribute(&Source::new("test", text), &parse(text)).unwrap()
}

fn run(text: &str, input: &str, optimise: bool) -> Outcome {
    Run { input: input.as_bytes(), ..Run::default() }.image(&image(text, Language::Block, optimise))
}

/// What each model makes of a program, under its name in the manual.
fn all_models(text: &str, input: &[i32]) -> Vec<(&'static str, Answer, Steps)> {
    let (program, code) = (parse(text), distributed(text));
    let lao = [
        ("Lao's denotational semantics", lao::semantics::run(&program, input)),
        ("Lao's display machine", lao::display_machine::run(&code, input, |_| {})),
    ];
    let henhapl_jones = henhapl_jones::MODELS.map(|(name, model)| {
        let (answer, steps, _) = henhapl_jones::run(model, &program, input);
        (name, (answer, steps))
    });
    lao.into_iter().chain(henhapl_jones).map(|(name, (answer, steps))| (name, answer, steps)).collect()
}

/// Every model, and the machine in both forms, gives the same output, and the same error on the same line.
fn all_agree(text: &str, input: &[i32]) -> Verdict {
    let tape: String = input.iter().map(|value| format!("{value}\n")).collect();
    let (plain, optimised) = (run(text, &tape, false), run(text, &tape, true));
    let plain = Answer::from(plain);
    same(("-O0", &plain), ("optimised", &optimised.into()))?;
    all_models(text, input).iter().try_for_each(|(name, answer, _)| same(("-O0", &plain), (name, answer)))
}
