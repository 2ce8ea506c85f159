//! Settings last.

use std::collections::BTreeMap;

use fastrand::Rng;
use pmachine_core::Store;
use pmachine_update::Setting::{Boolean, Char, Integer, Name, Real, Text};
use pmachine_update::{Activity, Device, Open, Settings, Update};

use crate::parts::{self, Even, Part};
use crate::product::{OWNER, config, script};
use crate::{assert_has, new_product, refusal, reset};

#[test]
fn a_setting_goes_by_name_to_any_script_whose_type_takes_it() {
    let cases = [
        ("x: integer;", Integer(-7), "x: -9..9;", Some(Integer(-7))),
        ("x: integer;", Integer(70), "x: -9..9;", None),
        ("x: cardinal;", Integer(4_000_000_000), "X: cardinal;", Some(Integer(4_000_000_000))),
        ("x: integer;", Integer(21), "x: real;", Some(Real(21.0))),
        ("x: integer;", Integer(16_777_217), "x: real;", None),
        ("x: real;", Real(21.5), "x: integer;", None),
        ("x: boolean;", Boolean(true), "x: boolean;", Some(Boolean(true))),
        ("x: boolean;", Boolean(true), "y: boolean;", None),
        ("x: char;", Char(b'q'), "x: string[4];", Some(Text(b"q"))),
        ("x: (off, eco);", Name("eco"), "x: (Eco, boost, off);", Some(Name("Eco"))),
        ("x: (off, eco);", Name("eco"), "x: (off, boost);", None),
        ("x: string[9];", Text(b"hall"), "x: string[4];", Some(Text(b"hall"))),
        ("x: string[9];", Text(b"attic"), "x: string[4];", None),
    ];
    for (old, value, new, carried) in cases {
        let mut product = new_product();
        product.update(&script(1, old, "")).unwrap();
        product.signed(OWNER).set("x", value).unwrap();
        let mut product = reset();
        assert_eq!(product.anyone().get("x"), Ok(value), "{old}");

        product.update(&script(2, new, "")).unwrap();
        let dropped = carried.is_none();
        assert_eq!(product.stored(), [format!("x={value:?}{}", if dropped { "!" } else { "" })], "{new}");
        assert!(
            product
                .activities
                .ends_with(&[Ok(Activity::Started { dropped: dropped.into() }), Ok(Activity::Confirmed)])
        );
        assert!(carried.is_none_or(|carried| product.anyone().get("x") == Ok(carried)), "{new}");

        product.signed(OWNER).revert(false).unwrap();
        assert_eq!(product.anyone().get("x"), Ok(value), "it is kept for the script that took it");
    }
}

#[test]
fn parts_of_variables_are_settings_and_the_last_word_counts() {
    let mut product = new_product();
    product.update(&script(1, "week: array[-1..2] of record start: 0..23 end;", "")).unwrap();
    for (name, value) in
        [("week[2].start", 1), ("week[-1].start", 2), ("WEEK[+02].start", 3), ("week[2].Start", 1)]
    {
        product.signed(OWNER).store(name, Integer(value)).unwrap();
    }
    assert_eq!(
        ["week[2].start", "week[-1].start"].map(|name| reset().get(name)),
        ["Integer(1)", "Integer(2)"]
    );
}

#[test]
fn a_script_is_tried_with_the_settings() {
    let mut product = new_product();
    product.signed(OWNER).store("level", Integer(0)).unwrap();
    assert_eq!(product.update(&crate::product::fragile(1)).unwrap().update, Update::RolledBack);
    assert_eq!(product.get("level"), "Integer(0)");
}

#[test]
fn what_is_temporary_unset_or_refused_is_not_stored() {
    let mut product = new_product();
    let mut client = product.signed(OWNER);
    client.store("level", Integer(1)).unwrap();
    client.store("number", Integer(1)).unwrap();
    client.set_temporarily("level", Integer(2)).unwrap();
    client.unset("NUMBER").unwrap();
    assert_has(refusal(client.store("level", Integer(10))), "`level` takes 0..9");
    assert_has(refusal(client.unset("number")), "no setting `number` is stored");
    assert_eq!([product.get("level"), product.get("number")], ["Integer(2)", "Integer(1)"]);
    assert_eq!([reset().get("level"), reset().get("number")], ["Integer(1)", "Integer(0)"]);
}

#[test]
fn a_temporary_value_waits_for_the_main_program() {
    new_product();
    let mut product = reset();
    product.signed(OWNER).set_temporarily("level", Integer(2)).unwrap();
    assert_eq!(product.run_for(1000).get("level"), "Integer(2)");
}

#[test]
fn firmware_with_less_room_says_what_does_not_fit() {
    let mut product = new_product();
    product.signed(OWNER).store("title", Text(&[b'x'; 100])).unwrap();
    let settings = Settings::<64>::new(Even::SETTINGS);
    let mut device = Device::new(config::<Even>(), Store::<256>::new(), Even::memory(), Open, settings);
    assert_eq!(device.poll(&mut product.flash, 0), Ok(Activity::Loaded));
    assert_has(device.poll(&mut product.flash, 0).unwrap_err(), "do not fit in 64 bytes");
    assert_eq!(device.poll(&mut product.flash, 0), Ok(Activity::Idle));
}

#[test]
fn the_firmware_can_store_a_setting_too() {
    let mut product = new_product();
    product.device.set(&mut product.flash, "level", Some(Integer(8))).unwrap();
    assert_has(product.device.set(&mut product.flash, "level", Some(Real(1.0))).unwrap_err(), "takes 0..9");
    assert_eq!([product.get("level"), reset().get("level")], ["Integer(8)"; 2]);
}

#[test]
fn when_there_is_no_room_nothing_is_lost() {
    let (mut product, long) = (new_product(), Text(&[b'x'; 119]));
    product.update(&script(1, "note: string[120];", "")).unwrap();
    let mut client = product.signed(OWNER);
    client.store("title", long).unwrap();
    client.store("level", Integer(1)).unwrap();
    assert_has(refusal(client.store("note", long)), "no room");
    assert_eq!(client.get("note"), Ok(Text(b"")));
    // The first protocol's `set` promises only the change.
    client.set("note", long).unwrap();
    assert_eq!(client.get("note"), Ok(long));
    client.unset("level").unwrap();
    client.store("note", long).unwrap();
    assert_eq!(reset().anyone().get("title"), Ok(long));
}

#[test]
fn writes_are_spread_over_the_pages_and_the_same_value_is_not_written_again() {
    let (mut product, mut dice, mut model) = (new_product(), Rng::with_seed(1), BTreeMap::new());
    product.update(&script(1, "t: array[1..12] of integer;", "")).unwrap();
    for _ in 0..2000 {
        let (name, value) = (format!("t[{}]", dice.u8(1..=12)), dice.i32(..).into());
        product.device.set(&mut product.flash, &name, Some(Integer(value))).unwrap();
        model.insert(name, value);
        if dice.u8(..50) == 0 {
            product = reset().after(pmachine_update::Reset::Ordinary);
            model
                .iter()
                .for_each(|(name, &value)| assert_eq!(product.anyone().get(name), Ok(Integer(value))));
        }
    }
    let erases = |page: u32| parts::cells().erases.iter().filter(|&&start| start == page).count();
    let erases = Vec::from_iter(Even::SETTINGS.step_by(1024).map(erases));
    assert!(erases.iter().all(|count| (12..=14).contains(count)), "{erases:?}");

    product.device.set(&mut product.flash, "level", Some(Integer(1))).unwrap();
    let before = parts::cells();
    product.device.set(&mut product.flash, "level", Some(Integer(1))).unwrap();
    assert!(parts::cells() == before);
}
