//! Snapshots: what they hold, where they resume, and which are refused.

use pmachine_compiler::Language::Pcode;
use pmachine_core::{Error, Event, SnapshotError, TrapKind};

use crate::exports::COUNTER;
use crate::{TestMachine, machine, program};

pub fn snapshot(machine: &TestMachine) -> Vec<u8> {
    machine.snapshot(&mut vec![0; machine.snapshot_len()]).unwrap().to_vec()
}

/// Part of the way through `gather(100)`.
fn paused(cells: usize) -> TestMachine {
    let mut machine = machine(program(COUNTER, Pcode, false), cells);
    machine.run(10).unwrap();
    machine.set("name", "pump").unwrap();
    machine.start("gather", (100,)).unwrap();
    assert_eq!(machine.run(40), Ok(Event::OutOfFuel));
    machine
}

#[test]
fn a_bounded_program_resumes_in_a_store_of_any_size() {
    for (from, to) in [(40, 100_000), (100_000, 40)] {
        let saved = snapshot(&paused(from));
        assert!(saved.len() < 90, "{} bytes", saved.len());
        let mut other = machine(program(COUNTER, Pcode, false), to);
        other.restore(&[&saved[..], b"whatever follows"].concat()).unwrap();
        assert_eq!((other.run(1000), other.result(), other.store().len()), (Ok(Event::Done), Ok(5050), to));
    }
}

#[test]
fn a_heap_stays_where_it_was() {
    let text =
        "ssp 6\n ldc a 5\n ldc i 2\n new\n ldc i 7\n sro i -1\n ldc i 0\n out i\n ldo i -1\n out i\n stp";
    let program = program(text, Pcode, false);
    let mut first = machine(program, 100);
    assert_eq!(first.run(10), Ok(Event::Output));
    let saved = snapshot(&first);
    assert_eq!(machine(program, 99).restore(&saved), Err(Error::StoreTooSmall { cells: 99, needed: 100 }));
    let mut larger = machine(program, 5000);
    larger.restore(&saved).unwrap();
    assert_eq!(larger.output().to_string(), "0");
    assert_eq!((larger.run(10), larger.output().to_string()), (Ok(Event::Output), "7".into()));
    larger.load(program).unwrap();
    assert_eq!(larger.store().len(), 5000);
}

#[test]
fn a_trap_and_a_result_are_kept() {
    let (mut first, mut second) = (paused(64), paused(64));
    first.run(1000).unwrap();
    second.restore(&snapshot(&first)).unwrap();
    assert_eq!(second.result(), Ok(5050));
    first.start("divide", (0,)).unwrap();
    let trap = first.run(10).unwrap_err();
    second.restore(&snapshot(&first)).unwrap();
    assert_eq!((second.run(10), trap.kind()), (Err(trap), TrapKind::DivisionByZero));
}

#[test]
fn a_small_buffer_is_refused() {
    let machine = paused(64);
    let needed = machine.snapshot_len();
    for size in 0..needed {
        assert_eq!(machine.snapshot(&mut vec![0; size]), Err(Error::BufferTooSmall { needed }));
    }
}

#[test]
fn a_damaged_or_foreign_snapshot_leaves_the_machine_as_it_was() {
    let saved = snapshot(&paused(64));
    let mut machine = paused(64);
    machine.run(7).unwrap();
    let before = (snapshot(&machine), machine.store().to_vec());
    for bit in 0..saved.len() * 8 {
        let mut damaged = saved.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(matches!(machine.restore(&damaged), Err(Error::Snapshot(_))), "bit {bit}");
        assert!(machine.restore(&saved[..bit / 8]).is_err());
    }
    let foreign = snapshot(&crate::machine(program("stp", Pcode, false), 64));
    assert!(matches!(machine.restore(&foreign), Err(Error::Snapshot(SnapshotError::OtherProgram { .. }))));
    let newer = [&saved[..4], &[2], &saved[5..]].concat();
    assert_eq!(machine.restore(&newer), Err(SnapshotError::Version { found: 2, supported: 1 }.into()));
    assert_eq!((snapshot(&machine), machine.store().to_vec()), before);
}

#[test]
fn any_content_under_a_right_checksum_is_refused_or_runs_safely() {
    let (saved, mut machine) = (snapshot(&paused(64)), paused(64));
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..20_000 {
        let mut bytes = saved.clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(20..bytes.len());
            let number = [&[random.u8(..16)][..], &[random.u8(..)], &[random.u8(254..), 255, 255, 255, 15]];
            bytes.splice(at..=at, number[random.usize(..3)].iter().copied());
        }
        pmachine_tests::fuzz::seal(&mut bytes);
        if machine.restore(&bytes).is_ok() {
            accepted += 1;
            let _ = (machine.output().to_string(), machine.backtrace().count(), snapshot(&machine));
            let _ = (
                machine.answer(1),
                machine.run(200).map_err(|trap| trap.to_string()),
                machine.result::<i32>(),
            );
            let _ = (machine.start("gather", (2,)), machine.run(200), machine.peak_store());
        }
    }
    assert!(accepted > 1000, "only {accepted} were accepted");
}

/// The sample is never remade: every later release must resume it.
#[test]
fn the_stored_sample_of_version_1_resumes() {
    let program = pmachine_core::Program::load(include_bytes!("samples/counter-v1.pmi")).unwrap();
    let (mut machine, sample) = (machine(program, 64), include_bytes!("samples/counter-v1.snapshot"));
    machine.restore(sample).unwrap();
    assert_eq!(snapshot(&machine), sample);
    assert_eq!((machine.get("name"), machine.is_busy()), (Ok(*b"pump"), true));
    assert_eq!((machine.run(1000), machine.result()), (Ok(Event::Done), Ok(5050)));
}
