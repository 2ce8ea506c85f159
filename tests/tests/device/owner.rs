//! Only the owner gets in.

use embedded_io::{Read, Write};
use pmachine_core::Store;
use pmachine_update::Setting::Integer;
use pmachine_update::{
    Crypto, Device, Download, Origin, Owner, Package, PublicKey, Settings, Software, Update, Warrant,
};

use crate::line::{To, rewrite};
use crate::parts::{self, Even, Part};
use crate::product::{self, OWNER, Product, SPARE, STRANGER, config, owner, package, script};
use crate::{assert_has, id, new_product, refusal, reset};

fn install(product: &mut Product, package: &[u8]) -> Result<Update, pmachine_tests::update::device::Error> {
    product.anyone().install(&Package::open(package).unwrap(), |_| {})?;
    Ok(product.after_trial().update)
}

/// Sends frames, and gives the replies as text.
fn replay(product: &mut Product, frames: &[Vec<u8>]) -> String {
    let mut replies = Vec::new();
    for frame in frames {
        product.write_all(frame).unwrap();
        let mut byte = [0];
        while product.read(&mut byte).is_ok() {
            replies.push(byte[0]);
        }
    }
    String::from_utf8_lossy(&replies).into()
}

#[test]
fn what_the_owner_has_not_signed_is_refused_by_name_and_touches_no_flash() {
    let (mut product, image) = (new_product(), script(2, "", ""));
    assert_eq!(install(&mut product, &package(OWNER, "pump", 5, &script(1, "", ""))), Ok(Update::Confirmed));
    let before = parts::cells();
    for (package, cause) in [
        (package(STRANGER, "pump", 6, &image), "signed by another key"),
        (package(OWNER, "pumps", 6, &image), "for another product: `pumps`, not `pump`"),
        (package(OWNER, "pump", 4, &image), "version 4 is older than the device's, 5"),
    ] {
        assert_has(refusal(install(&mut product, &package)), cause);
    }
    for (seed, cause) in [(None, "unsigned"), (Some(STRANGER), "another key")] {
        let mut client =
            seed.into_iter().map(product::key).fold(product.anyone(), |client, key| client.with_key(key));
        assert_has(refusal(client.upload(&script(3, "", "level := 1"), |_| {})), cause);
        assert_has(refusal(client.set("level", Integer(1))), cause);
        assert_has(refusal(client.store("level", Integer(1))), cause);
        assert_has(refusal(client.set_temporarily("level", Integer(1))), cause);
        assert_has(refusal(client.unset("level")), cause);
        assert_has(refusal(client.revert(false)), cause);
    }
    assert!(parts::cells() == before);
    assert_eq!([product.get("number"), product.get("level")], ["Integer(1)", "Integer(5)"]);
}

#[test]
fn a_package_with_any_byte_altered_never_runs() {
    let (mut product, good) = (new_product(), package(OWNER, "pump", 1, &script(1, "", "")));
    for at in 0..good.len() {
        let mut altered = good.clone();
        altered[at] ^= 1;
        // With a right checksum, an altered image would load.
        if at >= size_of::<Warrant>() + 16 {
            pmachine_tests::fuzz::seal(&mut altered[size_of::<Warrant>()..]);
        }
        let Ok(opened) = Package::open(&altered) else { continue };
        assert_has(opened.verify().unwrap_err(), "altered");
        let words = refusal(install(&mut product, &altered));
        // The challenge and the key are looked at before the signature is.
        assert_has(
            words,
            if (46..62).contains(&at) || at == 5 {
                "stale"
            } else if (126..158).contains(&at) {
                "another key"
            } else {
                "altered"
            },
        );
        assert_eq!(product.device.status().origin, Origin::BuiltIn);
    }
    assert_eq!(install(&mut product, &good), Ok(Update::Confirmed));
}

#[test]
fn either_key_will_do_and_a_firmware_can_drop_one() {
    let mut product = new_product();
    assert_eq!(install(&mut product, &package(SPARE, "pump", 1, &script(1, "", ""))), Ok(Update::Confirmed));
    let only_the_owner = Owner::new("pump", vec![product::key(OWNER).public()].leak(), 1, Software);
    let mut product: Product = Product::with(config::<Even>(), Some(only_the_owner));
    assert_has(refusal(install(&mut product, &package(SPARE, "pump", 2, &script(2, "", "")))), "another key");
    assert_eq!(product.get("number"), "Integer(1)");
    assert_eq!(product.update(&script(2, "", "")).unwrap().update, Update::Confirmed);
}

#[test]
fn the_least_version_follows_confirmations_and_outlasts_resets_and_reverts() {
    let least = |product: &mut Product| product.anyone().details().unwrap().unwrap().least_version;
    let mut product = new_product();
    let failing = package(OWNER, "pump", 90, &script(1, "", "level := clock"));
    assert_eq!((install(&mut product, &failing), least(&mut product)), (Ok(Update::RolledBack), 0));
    let seventh = package(OWNER, "pump", 7, &script(1, "", ""));
    assert_eq!((install(&mut product, &seventh), least(&mut product)), (Ok(Update::Confirmed), 7));
    product.update(&script(2, "", "")).unwrap();
    assert_eq!(least(&mut product), 8);
    product.signed(OWNER).revert(true).unwrap();
    let mut product = reset();
    assert_has(refusal(install(&mut product, &seventh)), "version 7 is older than the device's, 8");
    assert_eq!(install(&mut product, &package(OWNER, "pump", 8, &script(3, "", ""))), Ok(Update::Confirmed));
}

#[test]
fn an_old_warrant_cannot_be_slipped_in_during_an_upload() {
    let (mut product, image) = (new_product(), script(1, "", ""));
    let [old, new] = [1, 2].map(|version| package(OWNER, "pump", version, &image));
    install(&mut product, &old).unwrap();
    let old_frames = std::mem::take(&mut product.requests);
    install(&mut product, &new).unwrap();
    let new_frames = std::mem::take(&mut product.requests);
    // Each has a request for the details, the warrant, and the upload.
    let spliced = [&new_frames[..3], &old_frames[1..2], &new_frames[3..]].concat();
    assert_has(replay(&mut product, &spliced), "version 1 is older");
    assert_eq!(product.device.status().update, Update::Confirmed);
}

#[test]
fn a_recorded_exchange_cannot_be_played_again() {
    let exchanges: [fn(&mut Product); 4] = [
        |product| product.signed(OWNER).set("level", Integer(1)).unwrap(),
        |product| product.signed(OWNER).set_temporarily("level", Integer(1)).unwrap(),
        |product| product.signed(OWNER).revert(false).unwrap(),
        |product| _ = product.update(&script(9, "", "level := clock")).unwrap(),
    ];
    for exchange in exchanges {
        new_product().update(&script(1, "", "")).unwrap();
        let (mut product, before) = (reset(), parts::cells());
        product.run_for(1000);
        exchange(&mut product);
        let (recording, after) = (std::mem::take(&mut product.requests), parts::cells());

        let check = |product: &mut Product| {
            product.run_for(6000).activities.clear();
            let (flash, level) = (parts::cells(), product.get("level"));
            let replies = replay(product, &recording);
            assert!(replies.contains("stale") && replies.contains("unsigned"), "{replies:?}");
            assert!(
                parts::cells() == flash && product.activities.is_empty() && product.get("level") == level
            );
        };
        check(&mut product);
        parts::CELLS.set(after);
        check(&mut reset());
        // Another device, in just the state that the first was in.
        parts::CELLS.set(before);
        check(&mut Product::with(config::<Even>(), Some(owner(2))));
    }
}

#[test]
fn a_warrant_is_good_for_its_own_request_alone_and_once() {
    let mut product = new_product();
    product.channel = Box::new(|to, frame| match to == To::Device && frame[8] == 5 {
        true => rewrite(&frame, |content| *content.last_mut().unwrap() = 4),
        false => frame,
    });
    assert_has(refusal(product.signed(OWNER).set("level", Integer(1))), "unsigned");
    product.channel = Box::new(|_, frame| frame);
    product.signed(OWNER).set("level", Integer(1)).unwrap();
    assert_has(refusal(product.anyone().set("level", Integer(1))), "unsigned");
}

#[test]
fn a_forged_reply_gets_no_package_no_leap_in_version_and_no_other_product() {
    // The reply has its kind, a flag, the product and the challenge, a flag, the version and the least version.
    let forged = |forge: fn(&mut [u8])| {
        let mut product = new_product();
        product.channel = Box::new(move |to, frame| match to {
            To::Desktop => rewrite(&frame, |content| {
                if content[6] == 8 {
                    forge(&mut content[6..]);
                }
            }),
            To::Device => frame,
        });
        let outcome = product.signed(OWNER).only_for("pump").upload(&script(1, "", ""), |_| {});
        (outcome.map_err(|error| error.to_string()), product.requests.len())
    };
    assert_eq!(forged(|_| {}).0, Ok(()));
    let (outcome, requests) = forged(|reply| reply[7..23].fill(0));
    assert_eq!((outcome.is_err(), requests), (true, 1));
    let (outcome, requests) = forged(|reply| reply[3] = b'b');
    assert_eq!((outcome.unwrap_err().contains("another product, `bump`"), requests), (true, 1));
    assert_has(forged(|reply| reply[25] = 1).0.unwrap_err(), "stale");
}

#[test]
fn a_warrant_allows_one_pass_over_the_slot() {
    let mut product = new_product();
    let image = script(1, "", &format!("title := '{:100}'", ""));
    product.signed(OWNER).upload(&image, |_| {}).unwrap();
    let frames = product.requests;
    let [_, warrant, begin, write, _, .., finish] = &frames[..] else { panic!("{frames:?}") };
    let mut product = new_product();
    replay(&mut product, &[warrant.clone(), begin.clone(), write.clone()]);
    let before = parts::cells();
    for frame in [begin, write, begin, write, finish, begin, write] {
        replay(&mut product, std::slice::from_ref(frame));
    }
    assert_eq!(parts::cells().erases, before.erases);
}

#[test]
fn a_read_that_fails_once_loses_nothing() {
    let mut product = new_product();
    (1..4).for_each(|number| _ = product.update(&script(number, "", "")).unwrap());
    reset().signed(OWNER).store("level", Integer(2)).unwrap();
    let flash = parts::cells();
    let start = |glitch| {
        parts::CELLS.set(flash.clone());
        let mut product = reset().after(pmachine_update::Reset::Ordinary);
        product.flash.glitch = glitch;
        let details = format!("{:?}", product.anyone().details());
        ([details, product.get("number"), product.get("level")], product.flash.reads)
    };
    let (expected, reads) = start(None);
    assert!(reads > 10);
    (0..reads).for_each(|read| assert_eq!(start(Some(read)).0, expected, "{read}"));
}

#[test]
fn the_firmware_chooses_whether_reading_needs_the_key() {
    let mut product = new_product();
    assert_eq!(product.anyone().get("level"), Ok(Integer(5)));
    let mut product: Product = Product::with(config::<Even>(), Some(owner(1).guard_reading()));
    let mut client = product.anyone();
    assert!(client.status().is_ok());
    for words in [
        refusal(client.get("level")),
        refusal(client.crash()),
        refusal(client.setting_name(0)),
        refusal(client.stored(0)),
    ] {
        assert_has(words, "unsigned");
    }
    assert_eq!(product.get("level"), "Integer(5)");
    assert_eq!(product.signed(OWNER).crash(), Ok(None));
}

#[test]
fn a_chips_own_crypto_is_the_one_that_is_asked() {
    struct Accelerator(bool);

    impl Crypto for Accelerator {
        fn sha512(&mut self, bytes: &[u8]) -> [u8; 64] {
            Software.sha512(bytes)
        }

        fn verify(&mut self, _: &PublicKey, message: &[u8], _: &[u8; 64]) -> bool {
            assert_eq!(message.len(), 126);
            self.0
        }
    }

    for verdict in [false, true] {
        let mut flash = new_product().flash;
        let owner = Owner::new("pump", vec![product::key(OWNER).public()].leak(), 1, Accelerator(verdict));
        let mut device =
            Device::new(config::<Even>(), Store::<256>::new(), Even::memory(), owner, Settings::NONE);
        device.poll(&mut flash, 0).unwrap();
        let image = script(1, "", "");
        assert_eq!(
            Download::new().write(&mut device, &mut flash, &package(OWNER, "pump", 1, &image)).is_ok(),
            verdict
        );
        device.poll(&mut flash, 0).unwrap();
        assert_eq!(device.status().script == id(&image), verdict);
    }
}
