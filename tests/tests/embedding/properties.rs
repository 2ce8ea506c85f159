//! Properties of snapshots and of the bound, on generated P-code.

use std::cell::Cell;

use pmachine_compiler::Language::Pcode;
use pmachine_core::{Event, Machine, Program, Trap, TrapKind};
use pmachine_desktop::{Input, allocate_store};
use pmachine_tests::pcode::{INPUT, well_formed, wild};
use pmachine_tests::{Dice, End, Run, Verdict, for_all, image, same};

const STORE: usize = 1 << 13;
const FUEL: u64 = 20_000;

/// The output, trap and fuel of a run in slices, or none if it is too long. With `hop`, it moves to
/// another machine at every pause, whose dead cells are then all zeros.
fn outcome(
    program: Program<'_>,
    mut slice: impl FnMut() -> u32,
    hop: bool,
) -> Option<(String, Option<Trap>, u64)> {
    let new = |cells| Machine::new(program, allocate_store(cells).unwrap()).ok();
    let (mut machine, mut other) = (new(STORE)?, new(STORE + 100)?);
    let (mut input, mut output, mut buffer) = (Input::new(INPUT), String::new(), vec![0; 6 * STORE]);
    while machine.fuel_used() < FUEL {
        let event = machine.run(slice());
        if hop {
            other.restore(machine.snapshot(&mut buffer).unwrap()).unwrap();
            std::mem::swap(&mut machine, &mut other);
        }
        match event {
            Ok(Event::Output) => output += &machine.output().to_string(),
            Ok(Event::Input(kind)) => machine.give_input(input.read(kind).unwrap()).unwrap(),
            Ok(Event::OutOfFuel) => {}
            end => return (machine.fuel_used() < FUEL).then(|| (output, end.err(), machine.fuel_used())),
        }
    }
    None
}

fn snapshots_resume_alike(text: &str) -> Verdict {
    [false, true].into_iter().try_for_each(|optimise| {
        let image = image(text, Pcode, optimise);
        let program = Program::load(&image).unwrap();
        let Some(whole) = outcome(program, || FUEL as u32, false) else { return Ok(()) };
        // A short run stops at every unit of fuel, and a long one at about a hundred of them.
        let (mut dice, longest) = (Dice::new(whole.2), 1 + whole.2 as i32 / 50);
        same(("whole", Some(whole)), ("resumed", outcome(program, || dice.range(1..=longest) as u32, true)))
    })
}

#[test]
fn a_snapshot_at_any_fuel_resumes_to_the_same_result() {
    for_all(50, well_formed, snapshots_resume_alike);
    for_all(30, wild, snapshots_resume_alike);
}

/// Runs a program that has a bound in a STORE of that size, and counts it.
fn fits_its_bound(text: &str, bounded: &Cell<u32>) -> Verdict {
    [false, true].into_iter().try_for_each(|optimise| {
        let image = image(text, Pcode, optimise);
        let Some(store) = Program::load(&image).unwrap().store_bound() else { return Ok(()) };
        bounded.set(bounded.get() + 1);
        let outcome = Run { store, fuel: FUEL, input: INPUT, ..Run::default() }.image(&image);
        match outcome.end {
            End::Trap(TrapKind::StoreOverflow | TrapKind::BadAddress, _) => Err(outcome.message),
            _ => Ok(()),
        }
    })
}

#[test]
fn no_program_with_a_bound_overflows_a_store_of_that_size() {
    let bounded = Cell::new(0);
    for_all(150, well_formed, |text| fits_its_bound(text, &bounded));
    assert!(bounded.get() >= 20, "only {} images had a bound", bounded.get());
}
