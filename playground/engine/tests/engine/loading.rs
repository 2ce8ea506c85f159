//! Compiling: errors with their places, and the listing.

use serde_json::{Value, json};

use crate::user::{User, transcript};

fn problem(source: &str, language: &str, cells: usize) -> Value {
    let mut user = User::pascal("begin end.");
    let answer = user.load(source, language, false, cells);
    assert_eq!(user.go("run"), Value::Null);
    answer["problems"][0].clone()
}

#[test]
fn a_span_counts_as_the_editor_does() {
    for start in ["", "\u{feff}"] {
        let source = format!("{start}{{ é😀 }} var total: integer;\nbegin totl := 1 end.");
        let found = problem(&source, "pascal", 100);
        let [from, to] = [0, 1].map(|end| found["span"][end].as_u64().unwrap() as usize);
        assert_eq!(String::from_utf16_lossy(&Vec::from_iter(source.encode_utf16())[from..to]), "totl");
        assert!(found["help"].as_array().unwrap().contains(&json!("did you mean `total`?")));
    }
    assert!(problem("begin", "pascal", 100)["span"][1].as_u64() <= Some(5));
}

#[test]
fn what_cannot_run_is_explained() {
    for (source, language, cells, words) in [
        ("procedure led; external; begin led end.", "pascal", 100, "imports `led`"),
        ("uses other; begin end.", "pascal", 100, "other"),
        (" ", "pascal", 100, "empty"),
        ("stp", "cobol", 100, "no language"),
        ("stp", "pcode", 0, "from 1 to"),
        ("stp", "pcode", 4_000_001, "from 1 to"),
    ] {
        let found = problem(source, language, cells);
        assert!(found["message"].as_str().unwrap().contains(words), "{found}");
    }
    assert!(User::default().0.ask("{\"ask\":\"fly\"}").is_err());
}

#[test]
fn a_store_that_is_too_small_is_told_the_size() {
    let source = "var a: array[1..500] of integer; begin a[500] := 3; write(a[500]) end.";
    let needed = problem(source, "pascal", 100)["cellsNeeded"].as_u64().unwrap() as usize;
    assert_eq!(problem(source, "pascal", needed - 1)["cellsNeeded"], needed);
    assert_eq!(transcript(&User::with(source, "pascal", false, needed).go("run")), "3");
}

#[test]
fn the_listing_has_each_instruction_that_runs() {
    let mut user = User::default();
    let listing =
        user.load("var n: integer;\nbegin\nread(n);\nwrite('n', n)\nend.", "pascal", false, 100)["listing"]
            .take();
    let rows = listing.as_array().unwrap();
    assert!(rows.iter().any(|row| row["text"] == "; 3: read(n);"));
    assert!(rows.iter().any(|row| row["text"] == "; run-time library"));
    let mut view = user.type_lines(&["5"]);
    while view["status"] != "done" {
        let row = rows.iter().find(|row| row["number"] == view["instruction"]).unwrap();
        assert_eq!(row["text"].as_str().unwrap().trim(), view["meaning"]["text"]);
        assert!(view["line"].is_u64() && (row["line"].is_null() || row["line"] == view["line"]));
        view = user.go("instruction");
    }
}

#[test]
fn an_instruction_has_the_words_of_the_table() {
    for (text, form, operands, effect, meaning) in [
        (
            "lod i 1 5",
            "lod T p q",
            json!(["T = integer", "p = 1", "q = 5"]),
            "→ x",
            "`STORE[base(p, MP) + q]`",
        ),
        ("ldc c ' '", "ldc T q", json!(["T = character", "q = ' '"]), "→ x", "the constant q"),
        ("les d", "les T", json!(["T = double"]), "X Y → z", "x < y"),
        ("yield", "yield", json!([]), "→", "ends the turn of a task"),
    ] {
        let expected =
            json!({ "text": text, "form": form, "operands": operands, "effect": effect, "meaning": meaning });
        assert_eq!(User::pcode(&format!("{text}\nstp")).view()["meaning"], expected);
    }
}

#[test]
fn the_lines_of_another_file_are_not_the_editors() {
    let mut user = User::pcode(".source \"other.c\"\n.line 2\nldc i 1\nstp");
    assert_eq!((user.break_at(&[2]), &user.view()["line"]), (json!([null]), &Value::Null));
}

#[test]
fn miam_has_the_editors_lines_whatever_its_imat_says() {
    let mut user =
        User::with("INIT;\nIMAT, 70;\nEST, 0, 1;\nPRINT, 12;\nMAX, A, 1;\nFIN, 0, 1;", "miam", false, 1000);
    user.break_at(&[4]);
    assert_eq!(user.go("run")["line"], 4);
    assert_eq!(transcript(&user.go("run")), "12\n");
}
