//! The courses' P-code is shown in its author's instructions and cells.

use serde_json::json;

use crate::history::there_and_back;
use crate::user::{User, cells, transcript};

const HAIFA: &str = "ssp 6\nmst 0\nldc 2.5\ncup 1 twice\nprint\nstp\ntwice: ssp 6\nlda 0 0\nlda 0 5\nind\nldc 2\nmul\nsto\nretf";

#[test]
fn haifa_has_its_own_frames_and_reals() {
    let mut user = User::default();
    let answer = user.load(HAIFA, "pcode", false, 1000);
    assert_eq!(answer["dialect"], "haifa-pascal");
    assert_eq!(answer["listing"][3], json!({ "text": "  cup 1 twice", "number": 3, "line": 4 }));
    assert_eq!(answer["listing"].as_array().unwrap().len(), 14);
    user.break_at(&[13]);
    let view = user.go("run");
    assert_eq!(
        (&view["steps"], &view["instruction"], &view["meaning"]["form"]),
        (&json!(10), &json!(12), &json!("sto"))
    );
    let frame = [
        "6 result = 0",
        "7 static link = 0",
        "8 dynamic link = 0",
        "9 saved EP = 0",
        "10 return address = 4",
        "11  = 2.5",
        "12  = 6",
        "13  = 5.0",
    ];
    assert_eq!(cells(&view, |cell| cell["role"] != "free")[6..], frame);
    assert_eq!(view["picture"]["braces"][1]["title"], "twice");
    assert_eq!(cells(&user.go("instruction"), |cell| cell["isChanged"] == true), ["6 result = 5.0"]);
}

#[test]
fn a_step_is_one_of_the_authors_instructions() {
    for (source, steps, output) in [
        (HAIFA, 14, "5\n"),
        ("ldc 5\nldc 7\nldc 2\ndiv\nsto\nldc 5\nind\nprint", 8, "3.5\n"),
        ("{0} ssp 1;\nlda 0 0; ldc -7; ldc 2; div; sto;\nstp;", 7, ""),
        ("ldc i 1\nujp @on\ndefine @on\nldc i 2\nadd i\nprin\nstp", 6, "3\n"),
    ] {
        let end = there_and_back(&mut User::with(source, "pcode", false, 4000), "instruction");
        assert_eq!(
            (&end["steps"], &end["status"], &*transcript(&end)),
            (&json!(steps), &json!("done"), output)
        );
    }
}

#[test]
fn a_trap_is_at_the_authors_instruction() {
    let view = User::with("ldc 1\nldc 0\ndiv\nprint", "pcode", false, 4000).go("run");
    assert_eq!(
        json!([view["status"], view["line"], view["instruction"], view["meaning"]["text"]]),
        json!(["trapped", 3, 2, "div"])
    );
    assert!(User::default().load(HAIFA, "pcode", false, 60)["problems"][0]["cellsNeeded"].is_u64());
}

#[test]
fn the_dialect_can_be_named() {
    let either = "ldc 7\nldc 2\ndiv\nprint\nstp";
    assert_ne!(User::default().load(either, "pcode", false, 10_000)["problems"], json!([]));
    for (dialect, output) in [("haifa-c", "3.5\n"), ("haifa-pascal", "3\n")] {
        assert_eq!(transcript(&User::with(either, dialect, false, 10_000).go("run")), output);
    }
}

#[test]
fn a_second_reading_is_warned_of() {
    let answer = User::default().load("ssp 1; ldc 2;\nstp;", "pcode", false, 100);
    assert!(answer["warnings"][0].as_str().unwrap().contains("madrid"), "{answer}");
}
