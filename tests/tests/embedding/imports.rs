//! Imports that are bound to Rust functions.

use core::task::Poll;

use pmachine_compiler::Language::Pcode;
use pmachine_core::{
    Array, Error, Event, Host, Imports, Machine, Program, RunError, Store, Text, TrapKind, Var, View,
};

use crate::{both_forms, machine, program};

const SAMPLER: &str = "
    .import Sample(channel: 0..7): 0..1023
    .export level: integer = 5
    ssp 6\n ldc c 'a'\n out c\n ldc i 3\n host Sample\n sro i 5\n stp";

#[test]
fn a_function_gets_its_context_and_arguments() {
    both_forms(SAMPLER, Pcode, |mut machine| {
        let mut host = Host::new()
            .import("sample", |log: &mut Vec<u8>, channel: u8| u32::from(channel + log[0]))
            .import("unused", |_: &mut Vec<u8>| ())
            .output(|log, text| text.write(|byte| log.push(byte)));
        host.finish(&mut machine, &mut Vec::new(), 10).unwrap();
        assert_eq!(machine.get("level"), Ok(100));
    });
}

fn refusal(declaration: &str, mut host: Host<(), impl Imports<()>>) -> Option<String> {
    let text = format!(".import {declaration}\n ldc i 1\n out i\n stp");
    let mut machine = machine(program(&text, Pcode, true), 100);
    let error = host.finish(&mut machine, &mut (), 10).err()?;
    assert_eq!(machine.registers().pc, 0, "nothing has run");
    Some(error.to_string())
}

#[test]
fn a_missing_import_or_a_wrong_signature_is_refused_by_name() {
    let missing = refusal("beep()", Host::new().import("bleep", |_: &mut ()| ()));
    assert_eq!(missing.unwrap(), "the script imports `beep`, which the host does not provide");
    macro_rules! cases {
        ($($function:expr => $right:literal, not $($wrong:literal),*;)*) => {$(
            assert_eq!(refusal($right, Host::new().import("f", $function)), None);
            for wrong in [$($wrong),*] {
                let message = refusal(wrong, Host::new().import("f", $function));
                assert!(message.is_some_and(|text| text.starts_with("the host's `f` does not")), "{wrong}");
            }
        )*};
    }
    cases! {
        |_: &mut ()| () => "f()", not "f(x: integer)", "f(): integer";
        |_: &mut ()| 1 => "f(): 0..9", not "f()", "f(): real", "f(): boolean", "f(): string[3]";
        |_: &mut (), _: u8| () => "f(x: char)", not "f()", "f(x: 0..256)", "f(x: -1..1)", "f(var x: char)";
        |_: &mut (), _: i32| () => "f(x: (a, b))", not "f(x: cardinal)", "f(x: char)", "f(x: real)";
        |_: &mut (), _: Text| () => "f(x: string[9])", not "f(x: char)", "f(x: array of integer)";
        |_: &mut (), _: Array<f32>| () => "f(x: array of real)", not "f(x: real)", "f(x: array of integer)";
        |_: &mut (), _: Var<bool>| () => "f(var x: boolean)", not "f(x: boolean)", "f(var x: integer)";
        |_: &mut (), _: [i32; 2]| () => "f(x: array[0..1] of integer)", not "f(x: array[0..2] of integer)";
        |_: &mut ()| (1, true) => "f(): record(a: integer, b: boolean)", not "f(): record(a: integer, b: char)";
    }
}

#[test]
fn a_result_out_of_range_ends_the_run() {
    both_forms(SAMPLER, Pcode, |mut machine| {
        let error = Host::new().import("sample", |_: &mut (), _: u8| 1024).finish(&mut machine, &mut (), 10);
        assert_eq!(error.unwrap_err().to_string(), "value out of range for `Sample`: 1024 is not in 0..1023");
        assert_eq!(machine.run(10).unwrap_err().kind(), TrapKind::Host);
    });
}

#[test]
fn an_import_fails_with_the_hosts_own_error() {
    both_forms(SAMPLER, Pcode, |mut machine| {
        let mut host =
            Host::with_error::<String>().import("sample", |_: &mut (), _: u8| Err::<i32, _>("nack"));
        assert_eq!(host.finish(&mut machine, &mut (), 10), Err(RunError::Import("nack".into())));
        assert_eq!((machine.is_busy(), machine.backtrace().count()), (false, 1));
    });
}

#[test]
fn an_import_answers_later() {
    both_forms(SAMPLER, Pcode, |mut machine| {
        let mut host = Host::new().import("sample", |ready: &mut Poll<i32>, _: u8| *ready);
        for _ in 0..2 {
            assert_eq!(host.run(&mut machine, &mut Poll::Pending, 10), Ok(Event::Import(0)));
        }
        let waiting = machine.snapshot(&mut [0; 200]).unwrap().to_vec();
        host.finish(&mut machine, &mut Poll::Ready(5), 10).unwrap();
        assert_eq!((machine.get("level"), machine.answer(6)), (Ok(5), Err(Error::NotAsked)));

        machine.restore(&waiting).unwrap();
        assert_eq!(machine.import_argument(0).unwrap().get(), Ok(3));
        assert!(machine.answer(()).is_err() && machine.answer(-1).is_err());
        machine.answer(6).unwrap();
        host.finish(&mut machine, &mut Poll::Pending, 10).unwrap();
        assert_eq!(machine.get("level"), Ok(6));
    });
}

#[test]
fn fuel_bounds_a_loop_of_imports() {
    both_forms(".import tick()\n again: host tick\n ujp again", Pcode, |mut machine| {
        let (mut host, mut ticks) = (Host::new().import("tick", |ticks: &mut u32| *ticks += 1), 0);
        assert_eq!(host.run(&mut machine, &mut ticks, 50), Ok(Event::OutOfFuel));
        assert_eq!((ticks, machine.fuel_used()), (51, 50));
    });
}

#[test]
fn views_reach_store_and_constants() {
    let text = "
        .import mix(label: string[200], table: array of integer, var sum: integer, scale: integer): string[4]
        .export sum: integer = 5
        .export reply: string[4] = 6
        .bytes hello 2 \"hi\"
        .words table 10 20 30
        ssp 11\n ldc a hello\n ldc a table\n ldc i 3\n ldc a 5\n ldc i 2\n ldc a 6\n host mix\n stp";
    both_forms(text, Pcode, |mut machine| {
        let mix = |_: &mut (), label: Text, table: Array<i32>, sum: Var<i32>, scale: i32| {
            assert_eq!(label.to_str(&mut [0; 8]), "hi");
            assert!(matches!(table.at(0)?.set(1), Err(Error::ReadOnly { .. })));
            assert!(matches!(table.at(3), Err(Error::NoSuchPart { .. })));
            sum.set(table.iter().sum::<Result<i32, _>>()? * scale)?;
            Ok::<_, Error>("ok")
        };
        Host::new().import("mix", mix).finish(&mut machine, &mut (), 10).unwrap();
        assert_eq!((machine.get("sum"), machine.get("reply")), (Ok(120), Ok(['o', 'k'])));
    });
}

#[test]
fn a_view_never_leaves_store() {
    for (address, length) in [("3999", 2), ("4000", 1), ("0", i32::MAX), ("constant", 1)] {
        let text = format!(
            ".import fill(var table: array of integer)\n .words constant 1
             ldc a {address}\n ldc i {length}\n host fill\n stp"
        );
        both_forms(&text, Pcode, |mut machine| {
            let mut host = Host::new().import("fill", |_: &mut (), _: View| ());
            let error = host.finish(&mut machine, &mut (), 10).unwrap_err();
            assert_eq!(error.to_string(), "the script's address for `table` is outside STORE");
        });
    }
}

#[test]
fn a_host_that_is_used_again_does_not_believe_a_stated_id() {
    let image = |import| {
        pmachine_tests::image(&format!(".import {import}\n ldc i 1\n host beep\n stp"), Pcode, false)
    };
    let (good, mut forged) = (image("beep(pitch: 0..9)"), image("beep(pitch: real)"));
    let id = |image: &[u8]| {
        let layout = Program::load(image).unwrap().section(pmachine_core::format::section::LAYOUT).unwrap();
        let start = layout.as_ptr().addr() - image.as_ptr().addr();
        start..=start + layout.iter().position(|byte| byte & 0x80 == 0).unwrap()
    };
    let place = id(&forged);
    forged[place].copy_from_slice(&good[id(&good)]);
    pmachine_tests::fuzz::seal(&mut forged);
    assert_eq!(Program::load(&forged).unwrap().id(), Program::load(&good).unwrap().id());

    // Both lie at one address, as they would in a slot.
    let (mut slot, mut host) = ([0; 512], Host::new().import("beep", |_: &mut (), _: u8| ()));
    let outcomes = [&good, &forged, &good].map(|image| {
        slot[..image.len()].copy_from_slice(image);
        let mut machine = Machine::new(Program::load(&slot).unwrap(), Store::<32>::new()).unwrap();
        host.finish(&mut machine, &mut (), 10)
    });
    assert!(matches!(outcomes, [Ok(()), Err(RunError::Refused(Error::WrongSignature { .. })), Ok(())]));
}

#[test]
fn the_host_takes_control_back_between_any_two_outputs_or_imports() {
    let steps = "ldc c 'o'\n out c\n ldc c 'o'\n out c\n host next\n host next\n out c\n out c\n stp";
    both_forms(&format!(".import next(): char\n{steps}"), Pcode, |mut machine| {
        let next = |log: &mut Vec<u8>| {
            log.push(b'i');
            b'0' + log.len() as u8
        };
        let mut host = Host::new().import("next", next).output(|log, text| text.write(|byte| log.push(byte)));
        let mut log = Vec::new();
        for count in 1..=6 {
            assert_eq!(host.run_until(&mut machine, &mut log, 1000, |_| true), Ok(Event::Paused));
            assert_eq!(log.len(), count);
        }
        assert_eq!(host.run_until(&mut machine, &mut log, 1000, |_| true), Ok(Event::Done));
        assert_eq!(log, b"ooii43");
    });
}
