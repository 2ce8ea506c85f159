//! Whatever an image, a snapshot or a script does to the tasks' records, a poll comes back.

use pmachine_compiler::Language;
use pmachine_core::{Machine, Program, format};
use pmachine_desktop::allocate_store;
use pmachine_tests::{Dice, image, seeds};

use crate::{IMPORTS, TestMachine, World, host, machine, snapshot};

const SCRIPT: &str = "var n: integer; p: ^integer;
    procedure a; task; begin while true do begin n := n + 1; new(p); yield; wait_until(n) end end;
    procedure b; task; begin await(n > 2) end;
    procedure c; task(20); begin wait_until(3) end;
    begin end.";

fn script(seed: u64) -> Vec<u8> {
    image(&format!("{IMPORTS} {SCRIPT}"), Language::Pascal, seed.is_multiple_of(2))
}

fn seal(bytes: &mut [u8]) {
    let checksum = format::checksum(bytes).to_le_bytes();
    bytes[format::CHECKSUM_AT..format::HEADER].copy_from_slice(&checksum);
}

fn number(dice: &mut Dice) -> i32 {
    let small = dice.range(-2..=80);
    dice.pick(&[small, small, i32::MIN, i32::MAX, 0x00ff_ff05, 0x0001_0104])
}

/// Polls a few times, and asks all that a host can.
fn exercise(machine: &mut Machine<'_, Vec<i32>>) {
    let mut world = World::default();
    for now in 0..5 {
        let before = machine.fuel_used();
        world.now = now;
        let _ = host().poll(machine, &mut world, 50);
        assert!(machine.fuel_used() - before <= 50);
        for (index, _) in machine.program().unwrap().tasks().enumerate() {
            let _ = machine.task_state(index);
            assert!(machine.task_backtrace(index).count() <= machine.store().len());
        }
        let saved = machine.snapshot(&mut vec![0; machine.snapshot_len()]).unwrap().to_vec();
        machine.restore(&saved).expect("a machine can resume from its own snapshot");
    }
}

fn paused(dice: &mut Dice, image: &[u8]) -> TestMachine {
    let mut machine = machine(image.to_vec());
    host().poll(&mut machine, &mut World::default(), dice.below(12) as u32).unwrap();
    machine
}

#[test]
fn overwritten_records_reach_only_store() {
    let images = [0, 1].map(script);
    for seed in seeds(2000) {
        let dice = &mut Dice::new(seed);
        let mut machine = paused(dice, &images[seed as usize % 2]);
        for _ in 0..dice.range(1..=6) {
            machine.store_mut()[dice.below(70)] = number(dice);
        }
        exercise(&mut machine);
    }
}

#[test]
fn a_forged_scheduler_or_table_of_tasks_is_refused_or_harmless() {
    let (images, mut accepted) = ([0, 1].map(script), [0; 2]);
    for seed in seeds(2000) {
        let (dice, image) = (&mut Dice::new(seed), &images[seed as usize % 2]);
        let mut machine = paused(dice, image);
        let mut saved = snapshot(&machine);
        let at = 20 + dice.below(40.min(saved.len() - 20));
        saved[at] = number(dice) as u8;
        seal(&mut saved);
        if machine.restore(&saved).is_ok() {
            accepted[0] += 1;
            exercise(&mut machine);
        }

        let table = Program::load(image).unwrap().section(format::section::TASKS).unwrap();
        let mut forged = image.clone();
        forged[table.as_ptr().addr() - image.as_ptr().addr() + dice.below(table.len())] = number(dice) as u8;
        seal(&mut forged);
        if let Ok(program) = Program::load(&forged) {
            accepted[1] += 1;
            exercise(&mut Machine::new(program, allocate_store(200).unwrap()).unwrap());
        }
    }
    assert!(accepted.iter().all(|&count| count > 0), "{accepted:?}");
}
