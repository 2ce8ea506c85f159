//! Scripts with tasks.

use crate::folder::Folder;

const RELAY: &str = "var n, limit: integer;
procedure pause(least: integer); begin await(n >= least) end;
procedure count; task; begin while n < limit do begin n := n + 1; yield end end;
procedure two; task; begin pause(2); write('two ') end;
procedure four; task; begin pause(4); write(8 div (limit - 5):1) end;
begin n := 0; read(limit) end.";

#[test]
fn tasks_run_to_their_end() {
    let folder = Folder::with("a.pas", RELAY);
    folder.run("build a.pas --emit pcode -o a.p", "").succeeds_with("");
    for command in ["run a.pas", "run a.pas -O0", "run a.pas --check", "run a.p"] {
        folder.run(command, "7").succeeds_with("two 4");
    }
}

#[test]
fn a_deadlock_says_where_each_task_waits() {
    let folder = Folder::with("a.pas", RELAY);
    let waits = |task, line| {
        format!(
            "\nthe task `{task}` waits for its condition:\n  in pause at a.pas:2\n  in {task} at a.pas:{line}"
        )
    };
    for command in ["run a.pas", "run a.pas -O0", "run a.pas --check"] {
        let ran = folder.run(command, "1");
        ran.fails_with(3, "a.pas:2: trap: deadlock: all tasks wait, and nothing can wake them\n");
        ran.fails_with(3, &(waits("two", 4) + &waits("four", 5)));
    }
}

#[test]
fn a_condition_that_changes_something_is_tested_again() {
    let script = |test: &str| {
        format!(
            "var n: integer; function next: integer; begin n := n + 1; next := n end;
            procedure a; task; begin await({test}); write(n:1) end; begin n := 0 end."
        )
    };
    Folder::with("a.pas", &script("next = 50")).run("run a.pas", "").succeeds_with("50");
    Folder::with("a.pas", &script("next < 0")).run("run a.pas", "").fails_with(3, "deadlock");
}

#[test]
fn a_trap_and_the_trace_name_the_task() {
    let folder = Folder::with("a.pas", RELAY);
    let ran = folder.run("run a.pas --trace", "5");
    for text in
        ["division by zero: `div` of 8 and 0, in the task `four`", "the task `count` waits for its turn:"]
    {
        ran.fails_with(3, text);
    }
    let turns = Vec::from_iter(ran.stderr.lines().filter(|line| line.starts_with("task ")));
    assert_eq!(turns[..4], ["task count:", "task two:", "task four:", "task count:"]);
    folder
        .run("run a.pas --fuel 300", "100000")
        .fails_with(4, "out of fuel: the limit is 300, in the task `count`");
}

#[test]
fn info_shows_each_stack_and_machine_1_has_no_tasks() {
    let folder = Folder::with("a.pas", "procedure a; task(200); begin end; begin end.");
    let info = folder.run("info a.pas", "").stdout;
    assert!(info.contains("tasks          a: a stack of 200 cells, and 7 for its registers\n"), "{info}");
    let json: serde_json::Value = serde_json::from_str(&folder.run("info a.pas --json", "").stdout).unwrap();
    assert_eq!(json["tasks"], serde_json::json!([{"name": "a", "stack_cells": 200, "cells": 207}]));
    folder.run("build a.pas --machine 1", "").fails_with(1, "`a` is a task, which machine 1 does not have");
}

#[test]
fn a_task_of_pcode_with_no_bound_is_an_error_at_its_line() {
    let folder = Folder::with("a.p", "stp\n.task t \"t\"\nt: mst 1\ncup 0 t\nretp");
    let ran = folder.run("run a.p", "");
    ran.fails_with(1, "the stack of the task `t` has no bound: recursion");
    ran.fails_with(1, "a.p:2:1");
}
