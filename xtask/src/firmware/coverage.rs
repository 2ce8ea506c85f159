//! Checks that the programs which the chips run execute every instruction there is.

use anyhow::{Context, Result, ensure};
use pmachine_core::format::section;
use pmachine_core::isa::{slot, stack};
use pmachine_core::{Machine, Program, STORE_MARGIN};

use super::programs::Case;
use super::programs::driver::{Driver, STORE_CELLS};

/// Single steps are slow, and a long run repeats itself.
const MAX_STEPS: usize = 200_000;

pub fn check(cases: &[Case]) -> Result<()> {
    let (mut executed, mut store) = ([false; 256], vec![0; STORE_CELLS + STORE_MARGIN]);
    for case in cases {
        let program = Program::load(&case.image)?;
        let code = program.section(section::CODE).context("an image has code")?;
        let mut machine = Machine::new(program, &mut store[..])?;
        let mut driver = Driver { reads: 0, put: drop };
        for _ in 0..MAX_STEPS {
            let Some(&opcode) = code.get(machine.registers().pc as usize).filter(|_| machine.is_busy())
            else {
                break;
            };
            executed[usize::from(opcode)] = true;
            let event = machine.step();
            driver.serve(&mut machine, event);
        }
    }
    let rows = || stack::TABLE.iter().chain(slot::TABLE);
    let missed =
        Vec::from_iter(rows().filter(|row| !executed[usize::from(row.opcode)]).map(|row| row.mnemonic));
    println!(
        "{} images execute {} of the {} instructions.",
        cases.len(),
        rows().count() - missed.len(),
        rows().count()
    );
    ensure!(
        missed.is_empty(),
        "add a program to firmware-demo/conformance/programs for: {}",
        missed.join(" ")
    );
    Ok(())
}
