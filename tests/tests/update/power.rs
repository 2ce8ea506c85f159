//! Whenever the power goes, the device starts with the old script or the new one, whole.

use fastrand::Rng;
use pmachine_update::Update;

use crate::device::{BUILT_IN, Device, FLASH, good, trapping};
use crate::flash::{Power, TEARS};
use crate::line::Line;

/// Tries an update on `power`, resets, and checks what starts. Gives that script.
fn update<const WORD: usize, const PAGE: usize>(
    flash: &mut [u8],
    power: &Power,
    old: &[u8],
    new: &[u8],
) -> Vec<u8> {
    let line = Line::clean();
    let outcome = Device::<WORD, PAGE>::boot(flash, power, &line).update(new).map(|status| status.update);
    let started = Device::<WORD, PAGE>::boot(flash, &Power::default(), &line).script();
    match outcome {
        Ok(Update::Confirmed) => assert!(started == new, "what was confirmed starts"),
        // The power may have gone between the confirmation and the news of it.
        Ok(_) if new != trapping() => assert!(started == old || started == new, "one of the two starts"),
        _ => assert!(started == old, "the old script starts after {outcome:?}"),
    }
    started
}

/// Fails each operation of four updates in a row, in each way, and gives the number of trials.
fn fail_everywhere<const WORD: usize, const PAGE: usize>(
    fill: u8,
    failing: fn(usize, crate::flash::Tear) -> Power,
) -> usize {
    let (mut flash, mut old, mut trials) = (vec![fill; FLASH], BUILT_IN.clone(), 0);
    let later = good(9, 100);
    for new in [good(1, 1500), good(2, 300), trapping(), good(3, 900)] {
        let (before, steady) = (flash.clone(), Power::default());
        let next = update::<WORD, PAGE>(&mut flash, &steady, &old, &new);
        assert_eq!(next == new, new != trapping());
        for (operation, tear) in (0..steady.operations()).flat_map(|at| TEARS.map(|tear| (at, tear))) {
            println!("operation {operation}, torn {tear:?}");
            let mut flash = before.clone();
            let started = update::<WORD, PAGE>(&mut flash, &failing(operation, tear), &old, &new);
            let recovered = update::<WORD, PAGE>(&mut flash, &Power::default(), &started, &later);
            assert!(recovered == later, "the next update succeeds");
            trials += 1;
        }
        old = next;
    }
    trials
}

#[test]
fn a_cut_at_every_write_and_erase() {
    // Flash comes erased from the factory, and as zeros from QEMU.
    let trials = fail_everywhere::<4, 1024>(0xff, Power::cut_at)
        + fail_everywhere::<4, 1024>(0, Power::cut_at)
        + fail_everywhere::<1, 64>(0xff, Power::cut_at)
        + fail_everywhere::<64, 256>(0xff, Power::cut_at);
    println!("{trials} power cuts");
    assert!(trials > 500);
}

#[test]
fn worn_flash_that_fails_without_a_word() {
    assert!(fail_everywhere::<4, 1024>(0, Power::worn_at) > 100);
}

#[test]
fn cuts_one_after_another() {
    let scripts = [good(1, 1500), good(2, 300), good(3, 700), good(4, 0), trapping()];
    let mut dice = Rng::with_seed(5);
    let mut flash = Vec::from_iter((0..FLASH).map(|_| dice.u8(..)));
    let (mut script, mut changes) = (BUILT_IN.clone(), 0);
    for _ in 0..1000 {
        let power = Power::cut_at(dice.usize(..16), dice.choice(TEARS).unwrap());
        let started = update::<4, 1024>(&mut flash, &power, &script, dice.choice(&scripts).unwrap());
        changes += usize::from(started != script);
        script = started;
    }
    assert!((100..900).contains(&changes), "{changes} updates got through");
}
