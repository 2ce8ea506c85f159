//! Whenever the power goes, and on every kind of flash, each step has happened wholly or not at all.

use std::sync::LazyLock;

use fastrand::Rng;
use pmachine_update::Setting::{Integer, Text};
use pmachine_update::{Challenge, Reset, Update};

use crate::flash::{Power, TEARS, Tear};
use crate::parts::{self, CELLS, Ecc, Even, Part, Serial, Uneven, WideEcc};
use crate::product::{OWNER, Product, fragile, script};

static SCRIPTS: LazyLock<[Vec<u8>; 4]> = LazyLock::new(|| {
    let long = format!("if level = 9 then writeln('{}')", "long ".repeat(50));
    [
        script(1, "", &[&long[..], &long.replace('o', "a"), &long.replace('o', "u")].join(";")),
        fragile(2),
        script(3, "", "level := clock"),
        fragile(4),
    ]
});

#[derive(Clone, Copy, Debug)]
enum Step {
    Upload(usize),
    Level(i64),
    /// A long setting, to fill pages.
    Title(u8),
    Unset,
    Revert,
    /// Time for a crash loop.
    Wait,
}

/// What a device starts with: its script, its least version, and its settings.
type Seen = (u32, u32, Vec<String>);

fn challenge<P: Part>(product: &mut Product<P>) -> Challenge {
    product.anyone().details().unwrap().unwrap().terms.unwrap().challenge
}

fn look<P: Part>() -> (Seen, Challenge) {
    let (cells, mut product) = (parts::cells(), Product::<P>::boot().after(Reset::Ordinary));
    let least_version = product.anyone().details().unwrap().unwrap().least_version;
    let seen = ((product.device.status().script, least_version, product.stored()), challenge(&mut product));
    CELLS.set(cells);
    seen
}

/// Starts a device and takes the step. It gives whether the owner heard that it was done, and the number of
/// operations on the flash.
fn take<P: Part>(step: Step, power: Power) -> (bool, usize) {
    let mut product = Product::<P>::boot();
    product.flash.power = power;
    product.run_for(600);
    let is_done = match step {
        Step::Upload(script) => {
            product.update(&SCRIPTS[script]).is_ok_and(|status| status.update == Update::Confirmed)
        }
        Step::Level(level) => product.signed(OWNER).store("level", Integer(level)).is_ok(),
        Step::Title(letter) => product.signed(OWNER).store("title", Text(&[letter; 120])).is_ok(),
        Step::Unset => product.signed(OWNER).unset("level").is_ok(),
        Step::Revert => product.signed(OWNER).revert(false).is_ok(),
        Step::Wait => false,
    };
    // Only a crash loop comes between a start and its settling.
    match step {
        Step::Level(0) => {}
        _ => _ = product.run_for(5500),
    }
    (is_done, product.flash.power.operations())
}

/// Fails each operation of a device's life, in each way, and gives the number of trials.
fn fail_everywhere<P: Part>(fill: u8, failing: fn(usize, Tear) -> Power) -> usize {
    use Step::*;
    let titles = (b'a'..b'i').map(Title);
    let later = [Upload(1), Level(0), Wait, Unset, Upload(2), Upload(3), Revert, Revert];
    let mut trials = 0;
    parts::install(&[], fill);
    for step in [Level(1), Upload(0)].into_iter().chain(titles).chain(later) {
        let (start, (before, old_challenge)) = (parts::cells(), look::<P>());
        let (_, operations) = take::<P>(step, Power::default());
        let (end, (after, _)) = (parts::cells(), look::<P>());
        assert_eq!(before == after, matches!(step, Upload(2)), "{step:?} changes something");
        for (operation, tear) in (0..operations).flat_map(|at| TEARS.map(|tear| (at, tear))) {
            let trial = format!("{step:?}, operation {operation}, torn {tear:?}");
            CELLS.set(start.clone());
            let (is_done, _) = take::<P>(step, failing(operation, tear));
            let (seen, new_challenge) = look::<P>();
            assert!(seen == after || seen == before && !is_done, "{trial}: {seen:?}");
            let was_signed = seen != before && !matches!(step, Wait);
            assert!(!was_signed || new_challenge != old_challenge, "{trial}: it could be played again");

            let mut product = Product::<P>::boot();
            product.signed(OWNER).store("level", Integer(7)).expect(&trial);
            assert_eq!(
                product.update(&SCRIPTS[3]).map(|status| status.update),
                Ok(Update::Confirmed),
                "{trial}"
            );
            let mut product = Product::<P>::boot();
            assert_eq!(
                [product.get("number"), product.get("level")],
                ["Integer(4)", "Integer(7)"],
                "{trial}"
            );
            trials += 1;
        }
        CELLS.set(end);
    }
    println!("{trials} trials");
    trials
}

macro_rules! on_each {
    ($($test:ident: $part:ty, $fill:literal;)*) => {$(
        #[test]
        fn $test() {
            assert!(fail_everywhere::<$part>($fill, Power::cut_at) > 400);
        }
    )*};
}

// Flash comes erased from the factory, and as zeros from QEMU.
on_each! {
    cuts_on_even_pages: Even, 0;
    cuts_on_unequal_sectors: Uneven, 0xff;
    cuts_where_torn_words_cannot_be_read: Ecc, 0xff;
    cuts_on_wide_words_behind_an_async_driver: WideEcc, 0xff;
    cuts_on_flash_that_is_not_mapped: Serial, 0xff;
}

#[test]
fn worn_flash_fails_without_a_word_and_loses_nothing() {
    assert!(fail_everywhere::<Even>(0, Power::worn_at) > 400);
}

#[test]
fn one_cut_after_another_loses_no_setting_and_no_version() {
    let mut dice = Rng::with_seed(5);
    parts::install(&Vec::from_iter((0..10 * 1024).map(|_| dice.u8(..))), 0);
    let (mut before, mut changes) = (look::<Ecc>().0, 0);
    for _ in 0..600 {
        let steps = [
            Step::Upload(dice.usize(..4)),
            Step::Level(dice.i64(1..9)),
            Step::Title(dice.u8(b'a'..=b'z')),
            Step::Revert,
        ];
        let (step, start) = (dice.choice(steps).unwrap(), parts::cells());
        take::<Ecc>(step, Power::default());
        let after = look::<Ecc>().0;
        CELLS.set(start);
        let (is_done, _) = take::<Ecc>(step, Power::cut_at(dice.usize(..10), dice.choice(TEARS).unwrap()));
        let seen = look::<Ecc>().0;
        // Starts that are cut short again and again may cost a script, by design.
        let is_like = |other: &Seen| (seen.1, &seen.2) == (other.1, &other.2);
        assert!(is_like(&after) || is_like(&before) && !is_done, "{step:?}: {seen:?} after {before:?}");
        changes += usize::from(seen != before);
        before = seen;
    }
    assert!((100..550).contains(&changes), "{changes} steps got through");
}
