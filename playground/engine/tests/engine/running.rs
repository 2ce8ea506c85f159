//! Steps, breakpoints, input, and the ways in which a run ends.

use serde_json::json;

use crate::user::{User, transcript};

const FACTORIAL: &str = include_str!("../../../examples/factorial.pas");

#[test]
fn breakpoints_move_to_code_and_outlast_a_restart() {
    let mut user = User::pascal(FACTORIAL);
    assert_eq!(user.break_at(&[10, 40]), json!([11, null]));
    for _ in 0..2 {
        let stops = [(); 3].map(|()| user.go("run")).map(|view| json!([view["status"], view["line"]]));
        assert_eq!(json!(stops), json!([["breakpoint", 11], ["breakpoint", 11], ["done", null]]));
        user.tell(json!({ "ask": "restart" }));
    }
}

#[test]
fn a_run_stops_at_the_very_first_instruction() {
    let mut user = User::pcode("ldc i 1\nout i\nstp");
    user.break_at(&[1]);
    assert_eq!([(); 2].map(|()| user.go("run")["status"].take()), ["breakpoint", "done"]);
}

#[test]
fn steps_go_over_and_out_of_calls() {
    let mut user = User::pascal(FACTORIAL);
    user.break_at(&[15]);
    user.go("run");
    user.break_at(&[]);
    let lines = ["line", "out", "over"].map(|goal| user.go(goal)["line"].take());
    assert_eq!(json!(lines), json!([7, 15, 16]));
}

#[test]
fn a_run_waits_for_input_and_goes_on() {
    let mut user = User::pcode("ldc c '?'\nout c\nin i\nout i\ninb\ninb\nout i\nstp");
    let waiting = user.go("run");
    assert_eq!((&waiting["status"], &waiting["meaning"]["text"]), (&json!("waiting"), &json!("in i")));
    assert_eq!(user.type_lines(&[" "])["line"], 3);
    assert_eq!(user.back("instruction")["line"], 2);
    assert_eq!(user.type_lines(&["12"])["status"], "paused");
    assert_eq!(user.go("run")["line"], 6);
    assert_eq!(transcript(&user.tell(json!({ "ask": "endInput" }))), "? \n12\n12-1");
}

#[test]
fn readln_tells_what_it_drops() {
    let mut user = User::pascal("var n: integer;\nbegin readln(n); write(n) end.");
    user.type_lines(&["3,5"]);
    let text = transcript(&user.go("run"));
    assert!(text.contains("warning: program.pas:2: `readln` took a number from \"3,5\""), "{text}");
}

#[test]
fn tasks_that_wait_for_ever_are_a_deadlock() {
    let view = User::pascal("procedure idle; task; begin await(false) end; begin end.").go("run");
    assert!(view["fault"]["report"].as_str().unwrap().contains("the task `idle` waits for its condition"));
}

#[test]
fn only_the_end_of_a_long_output_is_kept() {
    let view = User::pascal(
        "var i: integer; begin for i := 1 to 10000 do write('0123456789'); write(#27'end') end.",
    )
    .go("run");
    assert_eq!(view["console"]["leftOut"], 100_004 - (1 << 16));
    assert!(transcript(&view).ends_with("789\\u{1b}end"));
}

#[test]
fn a_slice_of_slow_instructions_is_short() {
    let source = "ssp 500000\nagain: ldc a 0\nldc i 1\nldc i 500000\nfill\nujp again";
    let mut user = User::with(source, "pcode", false, 1_000_000);
    user.ask(json!({ "ask": "go", "goal": "run" }));
    assert!((0..3).all(|_| user.0.advance()));
    assert!(user.view()["steps"].as_u64() < Some(20));
}
