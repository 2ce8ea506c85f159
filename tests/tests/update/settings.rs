//! Exported variables, read and changed from the desktop.

use pmachine_update::Setting::{self, Boolean, Char, Integer, Name, Real, Text};
use pmachine_update::Update;

use crate::device::{FLASH, good, image, on, refusal, trapping};

const SCRIPT: &str = "
.export level: -5..5 = 5
.export big: cardinal = 6
.export gain: real = 7
.export on: boolean = 8
.export letter: char 97..122 = 9
.export mode: (off, eco, comfort) = 10
.export title: string[4] = 11
.export week: array[1..2] of record(start: 0..23, heat: array[0..1] of real) = 16
.export table: array[0..99] of integer = 22
.export tick() = tick
        ssp 122
        ldc c 'a'
        sro c 9
        stp
tick:   retp";

const VALUES: [(&str, Setting<'_>); 9] = [
    ("level", Integer(-5)),
    ("big", Integer(4_000_000_000)),
    ("gain", Real(2.5)),
    ("ON", Boolean(true)),
    ("letter", Char(b'q')),
    ("mode", Name("comfort")),
    ("title", Text(b"hall")),
    ("week[2].start", Integer(7)),
    ("week[2].heat[1]", Real(19.5)),
];

#[test]
fn each_type_is_changed_and_outlasts_a_rollback_but_not_a_new_script() {
    on(&mut [0xff; FLASH], |device| {
        device.update(&image(SCRIPT)).unwrap();
        device.talk(|client| VALUES.map(|(name, value)| client.set(name, value).unwrap()));
        assert_eq!(device.update(&trapping()).unwrap().update, Update::RolledBack);
        device.talk(|client| VALUES.map(|(name, value)| assert_eq!(client.get(name), Ok(value), "{name}")));
        device.talk(|client| assert_eq!(client.get("week[1].start"), Ok(Integer(0))));
        device.update(&image(SCRIPT)).unwrap();
        device.talk(|client| assert_eq!(client.get("level"), Ok(Integer(0))));
    });
}

#[test]
fn the_latest_changes_are_those_that_a_rollback_keeps() {
    on(&mut [0xff; FLASH], |device| {
        device.update(&image(SCRIPT)).unwrap();
        device.talk(|client| {
            (0..100).for_each(|at| client.set(&format!("table[{at}]"), Integer(1)).unwrap());
            (0..300).for_each(|at| client.set("big", Integer(at)).unwrap());
        });
        device.update(&trapping()).unwrap();
        for (name, value) in [("table[0]", 0), ("table[70]", 1), ("table[99]", 1), ("big", 299)] {
            device.talk(|client| assert_eq!(client.get(name), Ok(Integer(value)), "{name}"));
        }
    });
}

#[test]
fn a_wrong_name_or_value_is_refused_and_changes_nothing() {
    let cases = [
        ("level", Integer(6), "`level` takes -5..5"),
        ("level", Integer(1 << 32), "`level` takes -5..5"),
        ("level", Real(1.0), "`level` takes -5..5"),
        ("big", Integer(-1), "`big` takes 0..4294967295"),
        ("gain", Real(f32::NAN), "`gain` takes a finite real"),
        ("letter", Char(b'A'), "`letter` takes 'a'..'z'"),
        ("mode", Name("turbo"), "`mode` takes off, eco, comfort"),
        ("title", Text(b"attic"), "`title` takes at most 4 characters"),
        ("week", Integer(1), "name an element, from [1] to [2]"),
        ("week[3].start", Integer(1), "name an element, from [1] to [2]"),
        ("week[1", Integer(1), "name an element, from [1] to [2]"),
        ("week[1].end", Integer(1), "name a field: .start, .heat"),
        ("level.low", Integer(1), "it has no part `.low`"),
        ("tick", Integer(1), "the script exports no variable `tick`"),
        ("", Integer(1), "the script exports no variable ``"),
    ];
    on(&mut [0xff; FLASH], |device| {
        device.update(&image(SCRIPT)).unwrap();
        device.talk(|client| {
            let all = |client: &mut pmachine_update::Client<_>| {
                VALUES.map(|(name, _)| format!("{:?}", client.get(name)))
            };
            let before = all(client);
            for (name, value, cause) in cases {
                let words = refusal(client.set(name, value));
                assert!(words.contains(cause), "{words:?} lacks {cause:?}");
            }
            assert_eq!(all(client), before);
        });
    });
}

#[test]
fn the_names_are_those_of_the_running_script() {
    on(&mut [0xff; FLASH], |device| {
        for (script, expected) in
            [(image(SCRIPT), "level big gain on letter mode title week table"), (good(1, 0), "version")]
        {
            device.update(&script).unwrap();
            let names = device.talk(|client| {
                Vec::from_iter((0..).map_while(|at| client.setting_name(at).unwrap().map(String::from)))
            });
            assert_eq!(names.join(" "), expected);
        }
    });
}
