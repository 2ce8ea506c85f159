//! Tasks: their turns, stacks, traps and snapshots, and generated programs against a plain model.

mod generated;
mod generator;
mod hostile;
mod manual;
mod model;
mod stacks;
mod stored;
mod turns;

use std::task::Poll;

use pmachine_compiler::Language;
use pmachine_core::{Caller, Host, Imports, Machine, Program};
use pmachine_desktop::allocate_store;

type TestMachine = Machine<'static, Vec<i32>>;

/// What the imports work on.
#[derive(Default)]
struct World {
    text: String,
    now: i32,
    /// The caller of each call of `wait_until`.
    asked: Vec<Option<usize>>,
}

const IMPORTS: &str = "procedure wait_until(time: integer); external;";

fn host() -> Host<World, impl Imports<World>> {
    let wait_until = |world: &mut World, caller: Caller, time: i32| {
        world.asked.push(caller.task());
        if world.now < time { Poll::Pending } else { Poll::Ready(()) }
    };
    Host::new().import("wait_until", wait_until).output(|world, text| world.text += &text.to_string())
}

/// A machine with as many cells as the program's bound, if it has one.
fn machine(image: Vec<u8>) -> TestMachine {
    let program = Program::load(image.leak()).unwrap();
    Machine::new(program, allocate_store(program.store_bound().unwrap_or(2000)).unwrap()).unwrap()
}

/// Runs a test on a machine at the start of a Pascal script, at `-O0` and optimised.
fn both_forms(text: &str, test: impl Fn(&mut TestMachine, &mut World)) {
    for optimise in [false, true] {
        let image = pmachine_tests::image(&format!("{IMPORTS} {text}"), Language::Pascal, optimise);
        test(&mut machine(image), &mut World::default());
    }
}

fn snapshot(machine: &TestMachine) -> Vec<u8> {
    machine.snapshot(&mut vec![0; machine.snapshot_len()]).unwrap().to_vec()
}
