//! Source files, each with what it prints or why it is refused beside it.

use pmachine_assembler::{DebugInfo, Options, assemble, parse, print};
use pmachine_compiler::{Language, Source, compile, to_pcode};
use pmachine_core::{Event, Machine, Program};
use pmachine_desktop::{ScriptFile, TrapReport, allocate_store};
use pmachine_tests::{End, Run, assert_file_holds, image, sources, text_of};

use crate::{example, images};

/// A `.out` file holds the output, and then a line for a trap.
#[test]
fn each_program_prints_its_out_file() {
    for folder in ["programs", "beyond_the_model"] {
        for (path, text) in sources(&format!("tests/tests/miam/{folder}"), "miam") {
            for (form, image) in images(&text) {
                let outcome = Run { input: b"3 -7 12", ..Run::default() }.image(&image);
                let end = match outcome.end {
                    End::Done => String::new(),
                    End::Trap(kind, line) => format!("line {line}, {}: {}\n", kind.name(), outcome.message),
                    End::OutOfFuel => "out of fuel\n".into(),
                };
                assert_eq!(outcome.output + &end, text_of(&path.with_extension("out")), "{path:?}, {form}");
            }
        }
    }
}

#[test]
fn each_wrong_program_gets_its_messages() {
    for (path, text) in sources("tests/tests/miam/refused", "miam") {
        let errors = compile(&Source::new("test", &text), Language::Miam, &Default::default()).unwrap_err();
        let line = |(line, message): (Option<u32>, _)| format!("{}: {message}\n", line.unwrap_or(0));
        assert_file_holds(&path.with_extension("err"), &errors.messages().map(line).collect::<String>());
    }
}

#[test]
fn the_examples_print_what_their_comments_say() {
    for (name, expected) in [
        ("recursion", "610 1973"),
        ("slice", "16 25 0 49 0"),
        ("list", "1 2 3 4 5"),
        ("union", "42 1 7"),
        ("producer", "338350 2686700 9045050 21413400 41791750"),
        ("philosophers", "1200 2200 3200 4200 5200"),
    ] {
        let store = if name == "producer" { 300 } else { 400 };
        let outcome = Run { store, ..Run::default() }.image(&image(&example(name), Language::Miam, true));
        assert_eq!((outcome.output, outcome.end), (expected.replace(' ', "\n") + "\n", End::Done), "{name}");
    }
}

#[test]
fn the_printed_pcode_assembles_to_the_same_image() {
    for (path, text) in sources("examples", "miam") {
        let code = to_pcode(&Source::new("test", &text), Language::Miam, &Default::default()).unwrap();
        let again = parse(&Source::new("printed", &print(&code))).unwrap();
        assert!(
            assemble(&again, &Options::default()).unwrap() == image(&text, Language::Miam, true),
            "{path:?}"
        );
    }
}

/// Each slice is run by a new machine, from the snapshot of the last. Many end inside the collector.
#[test]
fn the_philosophers_are_snapshotted_and_resumed() {
    for optimise in [false, true] {
        let image = image(&example("philosophers"), Language::Miam, optimise);
        let program = Program::load(&image).unwrap();
        let debug = DebugInfo::of(&program).unwrap();
        let fresh = || Machine::new(program, allocate_store(512).unwrap()).unwrap();
        let (mut machine, mut output, mut while_collecting) = (fresh(), String::new(), 0);
        loop {
            match machine.run(97).unwrap() {
                Event::Done => break,
                Event::Output => output += &machine.output().to_string(),
                _ => {}
            }
            while_collecting +=
                u32::from(machine.backtrace().any(|at| debug.procedure(at) == Some("collect")));
            let saved = machine.snapshot(&mut vec![0; machine.snapshot_len()]).unwrap().to_vec();
            machine = fresh();
            machine.restore(&saved).unwrap();
        }
        assert_eq!(output, "1200\n2200\n3200\n4200\n5200\n");
        assert!(while_collecting > 10, "{while_collecting}");
    }
}

fn report(text: &str, store: usize) -> TrapReport {
    let script =
        ScriptFile::read("t.miam", text.as_bytes(), None).unwrap().build(&Default::default()).unwrap();
    let mut machine = Machine::new(script.program(), allocate_store(store).unwrap()).unwrap();
    let trap = machine.run(u32::MAX).unwrap_err();
    TrapReport::new(&script, &trap, machine.backtrace())
}

#[test]
fn a_deadlock_lists_every_process_even_in_a_full_store() {
    let labels: String = (2..=30).map(|n| format!("L{}, ", n % 6 + 1)).collect();
    let downs: String = (1..=6).map(|n| format!("IMAT, {n}0; DOWN, L{n}, &T2;")).collect();
    let text = format!(
        "INIT; EST, 0, 1; JOIN, 1, INT0, 2; JOIN, 2, PAR30, 3; SPAWN, 30, {labels} L7, &T3; {downs}
         LABEL, L7; MAX, 3, 1; FIN, 0, 1;"
    );
    let tightest =
        (470..).map(|store| report(&text, store)).find(|it| it.message.starts_with("deadlock")).unwrap();
    let counts = [(10, 5), (20, 4), (30, 5), (40, 5), (50, 5), (60, 5)];
    let mut expected: Vec<u32> = counts.into_iter().flat_map(|(line, count)| vec![line; count]).collect();
    expected.insert(0, 10);
    assert_eq!(tightest.frames.iter().map(|frame| frame.line).collect::<Vec<_>>(), expected);
}

#[test]
fn a_trap_quotes_its_line_unless_imat_names_another_text() {
    assert!(report("INIT;\nGOTO, A1;", 256).to_string().contains("2 | GOTO, A1;"));
    let shown = report("INIT; IMAT, 2;\nGOTO, A1;", 256).to_string();
    assert!(shown.starts_with("t.miam:2: trap: aborted with error code 1\nbacktrace"), "{shown}");
}
