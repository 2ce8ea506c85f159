//! No script can cost the device.

use pmachine_core::{Program, TrapKind};
use pmachine_update::Setting::Integer;
use pmachine_update::{Activity, Origin, Package, Progress, Reset, Update};

use crate::parts::{self, Even};
use crate::product::{BUILT_IN, OWNER, Product, config, fragile, owner, package, pascal, script};
use crate::{assert_has, id, new_product, refusal, reset};

/// A product with two confirmed scripts, numbers 1 and 2.
fn with_two_scripts() -> Product {
    let mut product = new_product();
    for number in [1, 2] {
        assert_eq!(product.update(&fragile(number)).unwrap().update, Update::Confirmed);
    }
    product
}

#[test]
fn a_tick_that_overruns_is_never_confirmed() {
    let cases = [
        ("write('x');".repeat(51), 0, "a tick may take 5000 ms"),
        ("work(1000);".repeat(5) + "work(1)", 0, "a tick may take 5000 ms"),
        ("sleep_until(maxint)".into(), 0, "a tick may take 5000 ms"),
        ("work(2001)".into(), 0, "kept the processor for over 2000 ms"),
        // Nothing but the clock tells of code that runs straight on.
        ("level := 1".into(), 2001, "kept the processor"),
        ("while true do".into(), 0, "a tick may use 1000 units"),
        ("read(title)".into(), 0, "no input to read"),
    ];
    for (statement, drift, cause) in cases {
        let (mut product, image) = (new_product(), script(1, "", &statement));
        product.run_for(2000).signed(OWNER).upload(&image, |_| {}).unwrap();
        while product.turn() != Progress::Ticked(0) {}
        product.drift = drift;
        while product.turn() != Progress::Stopped {
            assert_eq!(product.device.status().update, Update::OnTrial, "{statement}");
        }
        product.drift = 0;
        assert_eq!(product.after_trial().update, Update::RolledBack);
        assert_has(product.device.crash().unwrap().message(), cause);
        assert_eq!(reset().anyone().status().unwrap().script, id(&BUILT_IN));
    }
}

#[test]
fn the_link_is_served_all_through_a_slow_tick() {
    let mut product = new_product();
    assert_eq!(
        product.update(&script(1, "", &"write('x'); work(100);".repeat(24))).unwrap().update,
        Update::Confirmed
    );
    product.requests.clear();
    (0..100).for_each(|_| assert!(!product.anyone().status().unwrap().stopped));
    assert_eq!(product.requests.len(), 100, "no request was repeated");
}

#[test]
fn the_firmwares_own_delays_stop_no_script() {
    let mut product = new_product();
    product
        .update(&script(1, "", "for number := 1 to 20 do begin work(1); sleep_until(clock + 1) end"))
        .unwrap();
    for _ in 0..500 {
        product.clock.update(|now| now.wrapping_add(3000));
        assert_ne!(product.turn(), Progress::Stopped);
    }
}

#[test]
fn a_script_that_keeps_trapping_gives_way_to_the_one_before_and_then_to_the_built_in_one() {
    let mut product = with_two_scripts();
    product.signed(OWNER).store("level", Integer(0)).unwrap();
    for number in [2, 1] {
        for strikes in 1..=3 {
            while product.turn() != Progress::Stopped {}
            assert_eq!(product.device.crash().unwrap().script(), id(&fragile(number)));
            let details = product.anyone().details().unwrap().map(|details| details.strikes);
            assert_eq!((details, product.device.status().stopped), (Some(strikes % 3), strikes < 3));
        }
    }
    assert_eq!(product.activities.iter().filter(|&done| *done == Ok(Activity::FellBack)).count(), 2);
    assert!(product.anyone().details().unwrap().unwrap().has_fallen_back);
    let mut product = reset();
    assert_eq!(product.get("number"), "Integer(0)");
    assert_eq!(product.device.crash().unwrap().kind(), Some(TrapKind::OutOfRange));
}

#[test]
fn traps_add_up_over_resets_and_are_forgiven_after_an_hour() {
    let trap_once = |product: &mut Product| {
        product.run_for(1000).signed(OWNER).set_temporarily("level", Integer(0)).unwrap();
        product.run_for(6000).get("number")
    };
    let mut product = with_two_scripts();
    for _ in 0..5 {
        assert_eq!([trap_once(&mut product), trap_once(&mut product)], ["Integer(2)"; 2]);
        product.clock.update(|now| now.wrapping_add(3_600_000));
    }
    product.run_for(100);
    assert_eq!([(); 3].map(|()| trap_once(&mut reset())), ["Integer(2)", "Integer(2)", "Integer(1)"]);
}

#[test]
fn a_script_that_keeps_ending_in_a_reset_gives_way() {
    let numbers = |cause, ms, count| {
        with_two_scripts();
        let number =
            |_| reset().after(cause).run_for(ms).get("number").replace("Integer(", "").replace(')', "");
        String::from_iter((0..count).map(number))
    };
    assert_eq!(numbers(Reset::Unknown, 1000, 12), "222221111100");
    assert_eq!(numbers(Reset::Fault, 60_000, 8), "22111000");
    assert_has(reset().anyone().crash().unwrap().unwrap().message(), "watchdog");
    // None of these is the script's doing.
    assert_eq!(numbers(Reset::Unknown, 6000, 12), "2".repeat(12));
    assert_eq!(numbers(Reset::Ordinary, 1000, 12), "2".repeat(12));
}

#[test]
fn a_reset_on_trial_is_not_blamed_on_the_confirmed_script() {
    let mut product = with_two_scripts();
    for _ in 0..6 {
        product.run_for(1000).signed(OWNER).upload(&script(3, "", ""), |_| {}).unwrap();
        while product.turn() != Progress::Ticked(1) {}
        product = reset().after(Reset::Fault);
        assert_eq!(product.get("number"), "Integer(2)");
    }
}

#[test]
fn a_crash_loop_does_not_wear_the_flash() {
    let traps = fragile(0).leak();
    let boot = |cause| {
        let layout =
            pmachine_update::Layout::new(<Even as parts::Part>::SLOTS, <Even as parts::Part>::JOURNAL);
        Product::<Even>::with(pmachine_update::Config::new(layout, traps, |_| Ok(())), Some(owner(1)))
            .after(cause)
    };
    with_two_scripts().signed(OWNER).store("level", Integer(0)).unwrap();
    let erases = parts::cells().erases.len();
    // Here even the built-in script traps.
    (0..10).for_each(|_| _ = boot(Reset::Unknown).run_for(4000));
    assert!(parts::cells().erases.len() - erases <= 3);
    let settled = parts::cells();
    for cause in [Reset::Unknown, Reset::Fault].repeat(50) {
        let mut product = boot(cause);
        assert!(product.run_for(10_000).activities.len() > 5, "it starts again and again");
        assert_eq!(product.device.status().origin, Origin::BuiltIn);
    }
    assert!(parts::cells() == settled);
}

#[test]
fn after_a_reset_the_link_is_served_before_the_script_runs() {
    let mut product = new_product();
    let hog = pascal(
        "procedure work(ms: integer); external; procedure tick; begin end; exports tick; begin work(1500) end.",
    );
    product.update(&hog).unwrap();
    let mut product = reset();
    let start = product.clock.get();
    product.run_for(400).signed(OWNER).revert(false).unwrap();
    assert_eq!(product.get("number"), "Integer(0)");
    assert!(product.clock.get().wrapping_sub(start) < 1500, "the script has not run");
}

#[test]
fn revert_goes_back_one_script_or_to_the_built_in_one() {
    let mut product = with_two_scripts();
    for number in ["Integer(1)", "Integer(0)"] {
        product.signed(OWNER).revert(false).unwrap();
        assert_eq!([product.get("number"), reset().after(Reset::Ordinary).get("number")], [number; 2]);
    }
    assert_has(refusal(product.signed(OWNER).revert(false)), "there is none before it");

    let mut product = with_two_scripts();
    product.device.revert(&mut product.flash, true).unwrap();
    assert_eq!([product.get("number"), reset().get("number")], ["Integer(0)"; 2]);

    let mut product = with_two_scripts();
    product.signed(OWNER).upload(&script(3, "", "work(1000)"), |_| {}).unwrap();
    product.signed(OWNER).revert(false).unwrap();
    assert_eq!(
        (product.after_trial().update, product.get("number")),
        (Update::RolledBack, "Integer(2)".into())
    );
}

#[test]
fn a_built_in_script_can_win_over_older_slots() {
    let boot = |version, owner| Product::<Even>::with(config::<Even>().built_in_version(version), owner);
    with_two_scripts();
    assert_eq!(
        [2, 3].map(|version| boot(version, Some(owner(1))).get("number")),
        ["Integer(2)", "Integer(0)"]
    );
    let (mut product, old) = (boot(7, Some(owner(1))), package(OWNER, "pump", 6, &fragile(6)));
    assert_has(
        refusal(product.anyone().install(&Package::open(&old).unwrap(), |_| {})),
        "older than the device's, 7",
    );
    product.update(&fragile(8)).unwrap();
    assert_eq!(boot(7, Some(owner(1))).get("number"), "Integer(8)");

    // An unsigned script has no version of its own.
    assert_eq!(boot(20, None).update(&fragile(9)).unwrap().update, Update::Confirmed);
    assert_eq!([20, 21].map(|version| boot(version, None).get("number")), ["Integer(9)", "Integer(0)"]);
}

#[test]
fn what_the_firmware_cannot_run_is_refused_with_the_cause() {
    let mut damaged = fragile(1);
    damaged[40] ^= 1;
    assert!(Program::load(&damaged).is_err());
    let mut product = with_two_scripts();
    for (image, cause) in [
        (vec![], "not a pmachine image"),
        (damaged, "the image is damaged"),
        (pascal("begin end."), "must export a procedure `tick`"),
        (pascal("procedure launch; external; begin launch end."), "imports `launch`"),
        (
            pascal("procedure work(on: boolean); external; begin work(true) end."),
            "`work` has other parameters",
        ),
        (script(1, "big: array[1..300] of real;", ""), "cells, and the device has 256"),
        (vec![7; 1793], "a slot holds 1792"),
    ] {
        assert_has(refusal(product.update(&image)), cause);
        assert_eq!(product.get("number"), "Integer(2)");
    }
}
