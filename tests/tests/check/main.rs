//! `--check`. Each source here has beside it, as `.out`, its output and then its finding, if it has one.

use std::path::Path;

use pmachine_compiler::{Dialect, Language, Source};
use pmachine_core::{Event, Machine};
use pmachine_desktop::{Checker, Files, ScriptFile, TrapReport, allocate_store};
use pmachine_tests::{Verdict, assert_file_holds, for_all, pascal, pcode, same, sources};

const FUEL: u64 = 30_000;

#[derive(Debug, Default, PartialEq)]
struct Ran {
    output: String,
    trap: Option<String>,
    is_finding: bool,
    /// Fuel or STORE ran out, which happens sooner under the check.
    is_cut_short: bool,
}

fn run(name: &str, text: &str, dialect: Dialect, check: bool) -> Ran {
    let mut options = pmachine_tests::options();
    (options.optimise, options.dialect, options.check) = (false, dialect, check);
    let language = Language::from_path(Path::new(name)).unwrap();
    let script = ScriptFile::Source(Source::new(name, text), language).build(&options).unwrap();
    let cells = script.program().store_bound().unwrap_or(0).max(1 << 16);
    let mut machine = Machine::new(script.program(), allocate_store(cells).unwrap()).unwrap();
    let (mut checker, mut files) = (Checker::new(&script, &machine), Files::new(&script.program(), vec![]));
    let mut ran = Ran::default();
    while machine.fuel_used() <= FUEL {
        match checker
            .as_mut()
            .map(|checker| checker.run(&mut machine, 100))
            .unwrap_or_else(|| machine.run(100))
        {
            Ok(Event::Done) => return ran,
            Ok(Event::Output) => ran.output += &machine.output().to_string(),
            Ok(Event::Input(_)) => machine.give_input(None).unwrap(),
            Ok(Event::Import(index)) if !files.serve(&mut machine, index).unwrap() => {
                machine.answer_cell(0).unwrap()
            }
            Ok(_) => {}
            Err(trap) => {
                let report = TrapReport::new(&script, &trap, machine.backtrace());
                let finding = checker.as_ref().and_then(Checker::finding);
                let message = finding.unwrap_or(trap.kind().name());
                ran.trap = Some(format!("{name}:{}: {message}\n", report.line().unwrap_or(0)));
                return Ran { is_finding: finding.is_some(), is_cut_short: message == "store", ..ran };
            }
        }
    }
    Ran { is_cut_short: true, ..ran }
}

/// Runs each source with these extensions in a folder under the check.
fn each(folder: &str, extensions: &[&str], dialect: Dialect, judge: impl Fn(&Path, Ran, &dyn Fn() -> Ran)) {
    for (path, text) in extensions.iter().flat_map(|extension| sources(folder, extension)) {
        let name = path.file_name().unwrap().to_str().unwrap();
        judge(&path, run(name, &text, dialect, true), &|| run(name, &text, dialect, false));
    }
}

#[test]
fn mistakes_are_found_with_their_causes() {
    let judge = |path: &Path, ran: Ran, _: &dyn Fn() -> Ran| {
        assert!(ran.is_finding, "{}: {ran:?}", path.display());
        assert_file_holds(&path.with_extension("out"), &(ran.output + &ran.trap.unwrap()));
    };
    each("tests/tests/check/found", &["pas", "p"], Dialect::Extended, judge);
    each("tests/tests/check/found-iso", &["pas"], Dialect::Iso, judge);
}

#[test]
fn what_only_looks_wrong_raises_no_alarm() {
    each("tests/tests/check/clean", &["pas", "p"], Dialect::Extended, |path, ran, plain| {
        assert_eq!((&ran, &ran.trap), (&plain(), &None), "{}", path.display());
        assert_file_holds(&path.with_extension("out"), &ran.output);
    });
}

#[test]
fn correct_programs_raise_no_alarm() {
    let judge = |path: &Path, ran: Ran, plain: &dyn Fn() -> Ran| {
        assert!(!ran.is_finding, "{}: {ran:?}", path.display());
        agrees(&ran, &plain()).unwrap_or_else(|failure| panic!("{}: {failure}", path.display()));
    };
    each("examples", &["pas", "p", "blk", "miam"], Dialect::Extended, judge);
    each("tests/tests/pascal/everyday", &["pas"], Dialect::Extended, judge);
    each("tests/tests/pascal/standard", &["pas"], Dialect::Iso, judge);
}

/// Up to its finding, a checked run does what a plain one does.
fn agrees(checked: &Ran, plain: &Ran) -> Verdict {
    if !(checked.is_finding || checked.is_cut_short || plain.is_cut_short) {
        return same(("checked", checked), ("plain", plain));
    }
    let shared = checked.output.len().min(if plain.is_cut_short { plain.output.len() } else { usize::MAX });
    let start = |ran: &Ran| ran.output.bytes().take(shared).collect::<Vec<_>>();
    same(("checked", start(checked)), ("plain", start(plain)))
}

fn is_only_watched(name: &str, text: &str) -> Verdict {
    agrees(&run(name, text, Dialect::Extended, true), &run(name, text, Dialect::Extended, false))
}

#[test]
fn the_check_changes_nothing_in_generated_programs() {
    for_all(20, pascal::program, |text| is_only_watched("test.pas", text));
    for_all(60, pcode::wild, |text| is_only_watched("test.p", text));
}

#[test]
fn generated_programs_on_packed_data_raise_no_alarm() {
    for_all(15, pascal::packed_data, |text| {
        let checked = run("test.pas", text, Dialect::Extended, true);
        same(("finding", checked.trap.as_ref().filter(|_| checked.is_finding)), ("expected", None))?;
        agrees(&checked, &run("test.pas", text, Dialect::Extended, false))
    });
}
