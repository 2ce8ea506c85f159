//! Going back shows just what was shown on the way there.

use serde_json::{Value, json};

use crate::user::{User, has_ended, transcript};

/// A view without what depends on the way that it was reached.
fn timeless(mut view: Value) -> Value {
    for part in ["rows", "registers"] {
        for item in view["picture"][part].as_array_mut().unwrap() {
            item["isChanged"].take();
        }
    }
    view["console"]["linesAhead"].take();
    view
}

/// Steps to the end, back to the start, and to the end again. It gives the last view.
pub fn there_and_back(user: &mut User, goal: &str) -> Value {
    let mut views = vec![timeless(user.view())];
    while !has_ended(views.last().unwrap()) {
        views.push(timeless(user.go(goal)));
        assert_ne!(views.last().unwrap()["status"], "waiting");
    }
    assert!(views.len() > 5);
    for expected in views.iter().rev().skip(1) {
        assert_eq!(&timeless(user.back(goal)), expected);
    }
    for expected in &views[1..] {
        assert_eq!(&timeless(user.go(goal)), expected);
    }
    views.pop().unwrap()
}

#[test]
fn input_and_output_are_repeated() {
    let mut user = User::pcode("in i\nout i\nin r\nout r\nin c\nout c\nin i\nstp");
    user.type_lines(&["4 2.5", "", "x nonsense"]);
    let end = there_and_back(&mut user, "instruction");
    assert_eq!(transcript(&end), "4 2.5\n42.5\nx nonsense\nx");
    assert_eq!(end["fault"]["message"], "bad input: expected an integer, found \"nonsense\"");
}

#[test]
fn the_checker_goes_back_too() {
    let source =
        "var p, q: ^integer;\nbegin\nnew(p);\np^ := 1;\nq := p;\nwrite(q^);\ndispose(p);\nwrite(q^)\nend.";
    let end = there_and_back(&mut User::with(source, "pascal", true, 1000), "line");
    assert_eq!((transcript(&end), &end["line"]), ("1".into(), &json!(8)));
    assert!(end["fault"]["message"].as_str().unwrap().contains("dispose"), "{}", end["fault"]);
}

#[test]
fn tasks_take_the_same_turns() {
    for goal in ["instruction", "line"] {
        let end = there_and_back(&mut User::pascal(include_str!("../../../examples/tasks.pas")), goal);
        assert_eq!(transcript(&end), "got 1\ngot 4\ngot 9\n");
    }
}

#[test]
fn a_file_is_written_once() {
    let source = "var f: file of integer; n: integer;\nbegin\nrewrite(f);\nwrite(f, 7, 8);\nreset(f);\nread(f, n);\n\
                  write(n);\nread(f, n);\nwriteln(stderr, n, eof(f))\nend.";
    let end = there_and_back(&mut User::pascal(source), "line");
    assert_eq!(end["console"]["parts"], json!([["output", "7"], ["error", "8TRUE\n"]]));
}

#[test]
fn a_line_back_undoes_a_line_forward() {
    there_and_back(&mut User::pascal(include_str!("../../../examples/factorial.pas")), "line");
}

#[test]
fn a_line_may_span_checkpoints() {
    let source = "var i, n: integer;\nbegin\nn := 0;\nfor i := 1 to 15000 do n := n + i;\nwrite(n);\nn := 1;\nn := 2\nend.";
    let end = there_and_back(&mut User::pascal(source), "line");
    assert!(end["steps"].as_u64() > Some(2 << 16));
    assert_eq!(transcript(&end), "112507500");
}

#[test]
fn a_checkpoint_keeps_the_dead_cells() {
    let source = "ldc i 77\nsro i 900\nldc i 20000\nagain: dec i 1\ndpl i\nldc i 0\nequ i\nfjp again\nssp 901\nout i\nstp";
    let mut user = User::pcode(source);
    assert_eq!(transcript(&user.go("run")), "77");
    user.back("instruction");
    assert_eq!(transcript(&user.back("instruction")), "");
    assert_eq!(transcript(&user.go("run")), "77");
}

#[test]
fn the_oldest_history_is_forgotten() {
    let mut user = User::with("again: ssp 1000000\nssp 0\ninb\nout i\nujp again", "pcode", false, 1_100_000);
    user.ask(json!({ "ask": "endInput" }));
    user.ask(json!({ "ask": "go", "goal": "run" }));
    while user.view()["earliest"] == 0 {
        assert!((0..8).all(|_| user.0.advance()));
    }
    let stopped = user.tell(json!({ "ask": "stop" }));
    let (steps, earliest) = (stopped["steps"].as_u64().unwrap(), stopped["earliest"].as_u64().unwrap());
    for _ in earliest..steps + 2 {
        user.ask(json!({ "ask": "back", "goal": "instruction" }));
    }
    assert_eq!(user.view()["steps"], earliest);
    assert_eq!(user.back("line")["steps"], earliest);
    assert_eq!(user.go("instruction")["steps"], earliest + 1);
    assert_eq!(user.tell(json!({ "ask": "restart" }))["steps"], 0);
}
