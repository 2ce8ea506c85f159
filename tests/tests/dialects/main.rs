//! P-code as other courses write it. Each folder is named for a dialect, and each source in it has beside it, as
//! `.out`, its output and its trap. Madrid's have their final state too.

mod choice;
mod limits;
mod state;
mod warnings;

use pmachine_compiler::{Language, Options, PcodeDialect, Source};
use pmachine_core::{Event, Machine, Value};
use pmachine_desktop::{Script, ScriptFile, TrapReport, allocate_store, dump};
use pmachine_tests::{assert_file_holds, sources, text_of};

fn options(optimise: bool) -> Options {
    let mut options = Options::default();
    options.optimise = optimise;
    options
}

/// A source whose lines `|` separates.
fn source(lines: &str) -> Source {
    Source::new("a.p", &lines.replace('|', "\n"))
}

fn script(lines: &str, optimise: bool) -> Script {
    ScriptFile::Source(source(lines), Language::Pcode).build(&options(optimise)).unwrap()
}

/// Runs to the end, with 3 for all input. The text is the output, and then the trap with its backtrace.
fn run(script: &Script, cells: usize) -> (Machine<'_, Vec<i32>>, String) {
    let mut machine = Machine::new(script.program(), allocate_store(cells).unwrap()).unwrap();
    let mut text = String::new();
    while machine.is_busy() {
        match machine.run(1 << 24) {
            Ok(Event::Output) => text += &machine.output().to_string(),
            Ok(Event::Input(_)) => machine.give_input(Some(Value::Integer(3))).unwrap(),
            Ok(event) => assert_eq!(event, Event::Done),
            Err(trap) => {
                let report = TrapReport::new(script, &trap, machine.backtrace());
                text += &format!("{}:{}: {}\n", report.file, report.line().unwrap(), report.message);
                text.extend(
                    report.frames.iter().map(|it| format!("  in {} at line {}\n", it.procedure, it.line)),
                );
            }
        }
    }
    (machine, text)
}

/// Each source of a dialect, opened by its name and text alone, with what is expected of it.
fn each(dialect: PcodeDialect, extension: &str, optimise: bool, judge: impl Fn(&Script, String)) {
    for (path, text) in sources(&format!("tests/tests/dialects/{}", dialect.name()), extension) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let script =
            ScriptFile::read(name, text.as_bytes(), None).and_then(|file| file.build(&options(optimise)));
        let script = script.unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(script.listing().dialect(), Some(dialect), "{path:?}");
        judge(&script, text_of(&path.with_extension("out")));
    }
}

#[test]
fn each_program_prints_its_out_file_in_both_forms() {
    use PcodeDialect::*;
    for (dialect, extension) in [(HaifaC, "txt"), (HaifaPascal, "txt"), (Namur, "pm")] {
        for optimise in [false, true] {
            each(dialect, extension, optimise, |script, expected| {
                // Optimised code has other numbers for code addresses.
                if !(optimise && script.name() == "return_address.pm") {
                    assert_eq!(run(script, 4096).1, expected, "{}, optimise: {optimise}", script.name());
                }
            });
        }
    }
}

#[test]
fn each_of_madrids_programs_ends_in_the_state_of_its_out_file() {
    each(PcodeDialect::Madrid, "txt", false, |script, expected| {
        let (machine, text) = run(script, 100);
        assert_eq!(text + &dump(script, &machine), expected, "{}", script.name());
    });
}

#[test]
fn each_refused_file_gets_its_messages() {
    let files = ["txt", "pm", "p"].into_iter().flat_map(|its| sources("tests/tests/dialects/refused", its));
    for (path, text) in files {
        let file = ScriptFile::read(path.file_name().unwrap().to_str().unwrap(), text.as_bytes(), None);
        let Err(errors) = file.unwrap().build(&options(true)) else { panic!("{path:?} is accepted") };
        assert_file_holds(&path.with_extension("err"), &format!("{errors}\n"));
    }
}
