//! An upload is checked, tried, and only then confirmed.

use pmachine_core::{Program, TrapKind};
use pmachine_update::{Origin, Update};

use crate::device::{BUILT_IN, FLASH, SLOT, good, image, looping, on, refusal, trapping};

fn id(image: &[u8]) -> u32 {
    Program::load(image).unwrap().id()
}

#[test]
fn uploads_take_turns_in_the_slots_and_outlast_a_reset() {
    let mut flash = vec![0xff; FLASH];
    assert_eq!(on(&mut flash, |device| device.status().origin), Origin::BuiltIn);
    for version in 0..5 {
        let script = good(version, 100 * usize::from(version));
        let status = on(&mut flash, |device| device.update(&script).unwrap());
        assert_eq!((status.update, status.origin), (Update::Confirmed, Origin::Slot(version % 2)));
        let status = on(&mut flash, |device| device.status());
        assert_eq!((status.update, status.script), (Update::None, id(&script)));
    }
}

#[test]
fn a_trap_or_a_hang_on_trial_brings_the_old_script_back_and_is_kept() {
    let (mut flash, old) = (vec![0xff; FLASH], good(1, 0));
    on(&mut flash, |device| device.update(&old).unwrap());
    let trap = (trapping(), Some(TrapKind::OutOfRange), "value out of range: 7 is not in 0..5");
    for (script, kind, message) in [trap, (looping(), None, "it hangs")] {
        let status = on(&mut flash, |device| device.update(&script).unwrap());
        assert_eq!((status.update, status.script, status.stopped), (Update::RolledBack, id(&old), false));
        let crash = on(&mut flash, |device| device.talk(|client| client.crash().unwrap().unwrap()));
        assert_eq!((crash.script(), crash.kind(), crash.message()), (id(&script), kind, message));
    }
}

#[test]
fn the_largest_crash_fits_in_the_journal_and_in_a_frame() {
    let (far, words) = ("ldc i 0\npop\n".repeat(30), "é".repeat(100));
    let script = image(&format!(
        "mst 0\ncup 0 deep\nstp\n{far}deep: ssp 5\nlda 0 0\nldc a 200\ngrt a\nfjp on\nerr error 0 \"{words}\"\non: mst 1\ncup 0 deep\nretp"
    ));
    let crash = on(&mut [0xff; FLASH], |device| {
        device.update(&script).unwrap();
        device.talk(|client| client.crash().unwrap().unwrap())
    });
    assert_eq!(crash.message(), "é".repeat(58) + "…");
    assert_eq!(crash.backtrace().len(), 16);
    assert!(crash.depth() > 40);
}

#[test]
fn a_reset_before_the_confirmation_brings_the_old_script_back() {
    let (mut flash, old, new) = (vec![0xff; FLASH], good(1, 0), good(2, 0));
    on(&mut flash, |device| {
        device.update(&old).unwrap();
        device.talk(|client| client.upload(&new, |_| {}).unwrap());
        device.confirms = false;
        device.talk(|client| {
            let status = client.status().unwrap();
            assert_eq!((status.update, status.script), (Update::OnTrial, id(&new)));
            // It would overwrite the script to go back to.
            assert_eq!(refusal(client.upload(&good(3, 0), |_| {})), "another script is still on trial");
        });
    });
    assert!(on(&mut flash, |device| device.script()) == old);
}

#[test]
fn a_damaged_slot_gives_way_to_the_other_and_then_to_the_built_in_script() {
    let (mut flash, first, second) = (vec![0xff; FLASH], good(1, 0), good(2, 0));
    on(&mut flash, |device| [&first, &second].map(|script| device.update(script).unwrap()));
    for at in 0..256 + first.len().min(second.len()) {
        let mut flash = flash.clone();
        flash[SLOT + at] ^= 0x10;
        assert!(on(&mut flash, |device| device.script()) == first, "byte {at}");
        flash[at] ^= 0x10;
        assert!(on(&mut flash, |device| device.script()) == *BUILT_IN, "byte {at}");
    }
}

#[test]
fn what_fails_a_check_is_refused_with_the_cause_and_never_runs() {
    let patched = |at: usize, byte: u8| {
        let mut script = good(2, 0);
        script[at] = byte;
        pmachine_tests::fuzz::seal(&mut script);
        script
    };
    let mut damaged = good(2, 0);
    damaged[40] ^= 1;
    let cases = [
        (vec![], "not a pmachine image"),
        (damaged, "the image is damaged"),
        (good(2, 0)[..50].into(), "cut short"),
        (patched(4, 9), "format version 9"),
        (patched(7, 0x40), "needs the features"),
        (image(".import launch()\nhost launch\nstp"), "no `launch`"),
        (image("ssp 300\nstp"), "cells, and the device has 256"),
        (good(2, SLOT), "a slot holds 1792"),
    ];
    let (mut flash, old) = (vec![0xff; FLASH], good(1, 0));
    on(&mut flash, |device| {
        device.update(&old).unwrap();
        for (script, cause) in cases {
            let words = refusal(device.update(&script));
            assert!(words.contains(cause), "{words:?} lacks {cause:?}");
            assert!(device.script() == old);
        }
    });
}

#[test]
fn an_image_may_fill_its_slot() {
    let room = on(&mut [0; FLASH], |device| device.status().slot_bytes) as usize;
    let filler = room - good(1, 0).len();
    // The id in an image takes four bytes or five.
    let script = (1..10)
        .flat_map(|version| [filler - 1, filler, filler + 1].map(|bytes| good(version, bytes)))
        .find(|script| script.len() == room)
        .unwrap();
    assert_eq!(on(&mut [0; FLASH], |device| device.update(&script).unwrap().update), Update::Confirmed);
}
