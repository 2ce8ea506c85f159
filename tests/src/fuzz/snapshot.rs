//! Any bytes as a snapshot: it is refused and changes nothing, or the machine runs on from it.

use std::sync::LazyLock;

use pmachine_core::{Program, format};

use super::image::{self, Fuzzed, seal};

/// The first byte of an input picks one.
static PROGRAMS: LazyLock<Vec<Program<'static>>> = LazyLock::new(|| {
    let programs = super::source::images().into_iter().map(|image| Program::load(image.leak()).unwrap());
    let (mut chosen, others): (Vec<_>, Vec<_>) = (programs
        .filter(|&program| image::machine(program).is_some()))
    .partition(|program| program.exports().count() + program.imports().count() > 0);
    chosen.extend(others.into_iter().step_by(5));
    chosen.truncate(256);
    chosen
});

fn snapshot(machine: &Fuzzed<'_>) -> Vec<u8> {
    machine.snapshot(&mut vec![0; machine.snapshot_len()]).unwrap().to_vec()
}

pub fn check(input: &[u8]) {
    let Some((&choice, bytes)) = input.split_first() else { return };
    // The program's id is put right too.
    let (program, mut bytes) = (PROGRAMS[usize::from(choice) % PROGRAMS.len()], bytes.to_vec());
    bytes.iter_mut().skip(format::HEADER).zip(program.id().to_le_bytes()).for_each(|(byte, id)| *byte = id);
    seal(&mut bytes);

    let mut machine = image::machine(program).unwrap();
    let before = snapshot(&machine);
    if let Err(error) = machine.restore(&bytes) {
        return assert!(snapshot(&machine) == before, "the machine changed, though {error}");
    }
    machine.output().write(drop);
    let again = snapshot(&machine);
    image::steps_are_paid_for(&mut machine);
    machine.restore(&again).expect("a machine can resume from its own snapshot");
    image::run(&mut machine, 300);
    machine.restore(&bytes).unwrap();
    image::use_exports(&mut machine);
}

pub fn seeds() -> Vec<Vec<u8>> {
    let pauses = |(choice, &program): (usize, &Program<'static>)| {
        let mut machine = image::machine(program).unwrap();
        [0, 1, 2].map(|pause| {
            match pause {
                0 => _ = machine.run(30),
                1 => image::run(&mut machine, 300),
                _ => image::use_exports(&mut machine),
            }
            [vec![choice as u8], snapshot(&machine)].concat()
        })
    };
    PROGRAMS.iter().enumerate().flat_map(pauses).collect()
}
