//! Coverage and profiles.

use std::collections::BTreeMap;

use pmachine_compiler::{Language, Options, Source};
use pmachine_debugger::Meter;
use pmachine_desktop::{Script, ScriptFile};

use crate::{Run, open};

/// Runs a script to its end, and gives how many instructions that took.
fn metered<'a>(script: &'a Script, meter: &mut Meter) -> (Run<'a>, u64) {
    let (mut run, mut count, mut goes_on) = (Run::new(script), 0, true);
    while goes_on {
        meter.before(&run.debugger, &run.machine);
        (goes_on, count) = (run.step(), count + 1);
        meter.after(&run.machine);
    }
    (run, count)
}

fn written_counts(text: &str) -> BTreeMap<u32, u64> {
    let written = |line: &str| line.split_once("{ ")?.1.strip_suffix(" }")?.parse().ok();
    text.lines().zip(1..).filter_map(|(line, number)| Some((number, written(line)?))).collect()
}

#[test]
fn what_the_source_does_not_show_is_not_counted_and_overloads_are_apart() {
    let (script, text) = open("members.pas", 2);
    let mut meter = Meter::new(&Run::new(&script).debugger);
    let debugger = metered(&script, &mut meter).0.debugger;
    assert_eq!(meter.coverage(&debugger).0[0].lines, written_counts(&text));
    let sends = meter.profile(&debugger).routines.into_iter().filter(|cost| cost.routine == "send");
    assert_eq!(Vec::from_iter(sends.map(|cost| cost.line)), [13, 16]);
}

#[test]
fn each_line_has_the_count_that_is_written_beside_it() {
    let (script, text) = open("flow.pas", 2);
    let expected = written_counts(&text);
    let mut meter = Meter::new(&Run::new(&script).debugger);
    let debugger = metered(&script, &mut meter).0.debugger;
    let coverage = meter.coverage(&debugger);
    assert_eq!(Vec::from_iter(coverage.0.iter().map(|file| &file.lines)), [&expected]);
    let lcov = coverage.lcov(|_| "/a\nb.pas".into());
    let head =
        "TN:\nSF:/a\\nb.pas\nFN:5,fact\nFNDA:3,fact\nFN:13,unused\nFNDA:0,unused\nFN:17,main program\n";
    assert!(lcov.starts_with(head) && lcov.ends_with("DA:35,1\nLF:24\nLH:20\nend_of_record\n"), "{lcov}");

    metered(&script, &mut meter);
    assert_eq!(
        meter.coverage(&debugger).0[0].lines,
        expected.into_iter().map(|(line, count)| (line, 2 * count)).collect()
    );
}

#[test]
fn a_profile_accounts_for_every_instruction_and_unit_of_fuel() {
    for (name, optimise) in [("flow.pas", false), ("flow.pas", true), ("turns.pas", true)] {
        let mut options = Options::default();
        options.optimise = optimise;
        let script = ScriptFile::Source(Source::new(name, &open(name, 2).1), Language::Pascal)
            .build(&options)
            .unwrap();
        let (mut whole, mut meter) = (Run::new(&script), Meter::new(&Run::new(&script).debugger));
        while whole.machine.run(u32::MAX).unwrap() != pmachine_core::Event::Done || whole.machine.wake() {}
        let (run, instructions) = metered(&script, &mut meter);
        let profile = meter.profile(&run.debugger);
        for costs in [&profile.routines, &profile.lines] {
            let sums =
                costs.iter().fold((0, 0), |(count, fuel), it| (count + it.instructions, fuel + it.fuel));
            assert_eq!(sums, (instructions, whole.machine.fuel_used()), "{name}");
            assert!(costs.is_sorted_by(|a, b| a.instructions >= b.instructions));
        }
        // The library's routines for writing count as the line that calls them.
        assert!(name != "flow.pas" || [27, 34].contains(&profile.lines[0].line), "{:?}", profile.lines[0]);
    }
}
