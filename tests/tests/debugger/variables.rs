//! Variables and expressions. A comment applies where the run first comes to the next line that has code:
//!
//! - `//? EXPRESSION => TEXT`, where `//?2` is in the caller's frame, and a TEXT that begins with `!` is an error;
//! - `//> EXPRESSION => NAMES` for the parts of a value, or for `locals`, `outer` or `globals`;
//! - `//= VARIABLE := EXPRESSION => TEXT`, with what it then holds.

use std::collections::BTreeMap;

use pmachine_compiler::{Language, Options, Source};
use pmachine_debugger::{Frame, Outcome, Stop, Variable};
use pmachine_desktop::ScriptFile;

use crate::{Run, open};

fn names(variables: Vec<Variable>) -> String {
    Vec::from_iter(variables.into_iter().map(|variable| variable.name)).join(" ")
}

fn answer(run: &mut Run<'_>, question: &str) -> Outcome<String> {
    let (sign, text) = question.split_once(' ').unwrap();
    let inspector = run.debugger.inspect(&run.machine);
    let frame = inspector.frames(run.machine.task()).swap_remove(sign[1..].parse().unwrap_or(1) - 1);
    Ok(match (&sign[..1], text) {
        ("?", _) => inspector.text(&inspector.evaluate(&frame, text)?),
        (">", "locals") => names(inspector.locals(&frame)),
        (">", "globals") => names(inspector.globals()),
        (">", "outer") => String::from_iter(
            inspector.outer(&frame).into_iter().map(|(name, all)| format!("{name}({})", names(all))),
        ),
        (">", _) => {
            let parts = inspector.parts(&inspector.evaluate(&frame, text)?, 0, 100);
            for part in &parts {
                let again = inspector.evaluate(&frame, &format!("{text}{}", part.path))?;
                assert_eq!(inspector.text(&again), inspector.text(&part.value), "{text}{}", part.path);
            }
            names(parts)
        }
        _ => {
            let (target, value) = text.split_once(" := ").unwrap();
            let target = inspector.evaluate(&frame, target)?;
            inspector.change(&target, &inspector.evaluate(&frame, value)?)?.apply(&mut run.machine);
            run.debugger.inspect(&run.machine).text(&target)
        }
    })
}

/// Gives the program's output.
fn ask_all(name: &str, machine: u32) -> String {
    let (script, text) = open(name, machine);
    let (mut run, mut questions, mut wrong) =
        (Run::new(&script), BTreeMap::<_, Vec<_>>::new(), String::new());
    for (comment, number) in text
        .lines()
        .zip(1..)
        .filter_map(|(line, number)| Some((line.trim_start_matches([' ', ';']).strip_prefix("//")?, number)))
    {
        let (_, line) = run.stepper.add_breakpoint(&run.debugger, script.name(), number, None).unwrap();
        questions.entry(line).or_default().push((number, comment.rsplit_once(" => ").unwrap()));
    }
    assert!(!questions.is_empty());
    while let Some(Stop::Breakpoint(_)) = run.go() {
        for (number, (question, expected)) in questions.remove(&run.line()).unwrap_or_default() {
            let found = answer(&mut run, question).unwrap_or_else(|cause| format!("!{cause}"));
            wrong.extend((found != expected).then(|| format!("{name}:{number}: {question} gives {found}\n")));
        }
    }
    assert!(
        wrong.is_empty() && questions.is_empty(),
        "for machine {machine}:\n{wrong}not reached: {questions:?}"
    );
    run.output
}

#[test]
fn every_type_is_shown_and_set_in_either_layout() {
    for machine in [1, 2] {
        // The program writes what the debugger has set.
        assert_eq!(ask_all("types.pas", machine), "-7 200 blue x 2.5 set 9 abcd 1 0 3\n");
    }
}

#[test]
fn every_kind_of_parameter_and_scope_is_followed_in_either_layout() {
    for machine in [1, 2] {
        assert_eq!(ask_all("scopes.pas", machine), "41 77\n");
    }
}

#[test]
fn wide_numbers_long_strings_and_overlays_are_shown_and_set() {
    assert_eq!(ask_all("wide.pas", 2), "18446744073709551615 258\n");
}

#[test]
fn expressions_are_pascals() {
    ask_all("expressions.pas", 2);
}

#[test]
fn a_global_of_a_unit_is_found_from_its_file_and_by_its_unit() {
    ask_all("units.pas", 2);
}

/// It is the sample of the section of variables: `stored.pas`, built with `-O0`. It must never be built again.
#[test]
fn the_stored_image_shows_its_variables() {
    let (script, _) = open("stored.pmi", 2);
    let mut run = Run::new(&script);
    run.stepper.add_breakpoint(&run.debugger, "stored.pas", 18, None).unwrap();
    run.go().unwrap();
    let inspector = run.debugger.inspect(&run.machine);
    let frame = &inspector.frames(None)[0];
    let texts = ["a", "o", "f", "b", "key", "p^", "s", "act", "big", "ratio", "log", "table", "title"]
        .map(|name| inspector.text(&inspector.evaluate(frame, name).unwrap()));
    let node = "(key: 7; name: 'ab'; hue: green; letter: 'z')";
    let expected = [
        "(1, 2)",
        "(1, 2)",
        "@idle",
        "9",
        "7",
        node,
        "[red]",
        "@idle",
        "5000000000",
        "0.5",
        "<text>",
        "(3, 400)",
        "'hi'",
    ];
    assert_eq!(texts, expected);
}

#[test]
fn operations_on_bits_give_what_the_script_computes() {
    let operands = [
        "b",
        "w",
        "i",
        "n",
        "u",
        "small",
        "l",
        "q",
        "5",
        "$FFFFFFF8",
        "(not b)",
        "(not u)",
        "(i and $FF)",
        "(b or b)",
    ];
    let mut texts = Vec::from_iter(
        operands.iter().flat_map(|x| [format!("not {x}"), format!("{x} shl 4"), format!("{x} shr 3")]),
    );
    texts.extend(
        [
            "-n shr 1",
            "-n and 6",
            "-(n shr 1)",
            "-n mod 3",
            "1 shl 31",
            "1 shl 40",
            "i = $FFFFFFF8",
            "not i = 7",
        ]
        .map(String::from),
    );
    for (x, y) in operands.iter().flat_map(|x| operands.map(|y| (x, y))) {
        let is_constant = |operand: &str| operand.starts_with(['5', '$']);
        let is_long = |operand: &str| matches!(operand, "l" | "q");
        if !is_constant(x) && is_long(x) == is_long(y) {
            texts.extend(["and", "or", "xor", "="].map(|operator| format!("{x} {operator} {y}")));
        }
    }
    let writes = String::from_iter(texts.iter().map(|text| format!("writeln({text});\n")));
    let source = format!(
        "var b: byte; w: word; i, n: integer; u: cardinal; small: shortint; l: int64; q: qword;
         begin b := 200; w := 40000; i := -8; n := 13; u := 4294967288; small := -3; l := -5000000000; q := high(qword) - 6;\n{writes}end."
    );
    let mut options = Options::default();
    options.optimise = false;
    let script =
        ScriptFile::Source(Source::new("bits.pas", &source), Language::Pascal).build(&options).unwrap();
    let mut run = Run::new(&script);
    run.go();
    let (inspector, mut wrong) = (run.debugger.inspect(&run.machine), Vec::new());
    assert_eq!(run.output.lines().count(), texts.len());
    for (text, written) in texts.iter().zip(run.output.lines()) {
        let found = inspector.evaluate(&Frame::of_globals(), text).map(|value| inspector.text(&value));
        wrong.extend(
            (found != Ok(written.trim().to_lowercase()))
                .then(|| format!("{text}: {found:?}, and not {written}")),
        );
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_block_language_has_the_variables_of_its_open_blocks() {
    ask_all("blocks.blk", 2);
}
