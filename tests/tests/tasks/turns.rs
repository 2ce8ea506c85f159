//! When a task has its turn, and what ends the tasks.

use pmachine_core::{Error, Event, RunError, TaskState, TrapKind};

use crate::{TestMachine, World, both_forms, host};

fn poll(machine: &mut TestMachine, world: &mut World) -> Result<Event, RunError> {
    host().poll(machine, world, 10_000)
}

fn trap_kind(outcome: Result<Event, RunError>) -> TrapKind {
    let Err(RunError::Trap(trap)) = outcome else { panic!("{outcome:?}") };
    trap.kind()
}

#[test]
fn tasks_begin_after_the_main_program_and_only_when_polled() {
    let text = "procedure a; task; begin write('a'); yield; write('A') end;
        procedure b; task; begin write('b'); yield; write('B') end;
        begin write('m'); yield; await(true); write('M') end.";
    both_forms(text, |machine, world| {
        assert_eq!((host().run(machine, world, 1000), &*world.text), (Ok(Event::Done), "mM"));
        assert_eq!((machine.task_state(1), machine.task_state(2)), (TaskState::Ready, TaskState::Ended));
        assert_eq!((poll(machine, world), &*world.text), (Ok(Event::Done), "mMabAB"));
        assert_eq!((poll(machine, world), &*world.text), (Ok(Event::Done), "mMabAB"));
    });
}

#[test]
fn a_poll_does_not_end_while_a_condition_holds() {
    let text = "var n: integer;
        procedure c; task; begin await(n = 2); write('c'); await(false) end;
        procedure b; task; begin await(n = 1); write('b'); n := 2; await(false) end;
        procedure a; task; begin wait_until(1); write('a'); n := 1; wait_until(2) end;
        begin n := 0 end.";
    both_forms(text, |machine, world| {
        assert_eq!((poll(machine, world), &*world.text), (Ok(Event::Waiting), ""));
        world.now = 1;
        assert_eq!((poll(machine, world), &*world.text), (Ok(Event::Waiting), "abc"));
    });
}

#[test]
fn an_await_within_a_condition_lets_the_tasks_rest() {
    let text = "var free: boolean; n: integer;
        function level: integer; begin await(free); level := n end;
        procedure a; task; begin await(n > 90); write('a') end;
        procedure b; task; begin await(level > 70); write('b'); n := 99 end;
        procedure c; task; begin await(level > 80); write('c') end;
        exports free, n; begin free := true; n := 0 end.";
    both_forms(text, |machine, world| {
        for (free, n) in [(true, 0), (true, 0), (false, 75)] {
            machine.set("free", free).and(machine.set("n", n)).unwrap();
            assert_eq!((poll(machine, world), &*world.text), (Ok(Event::Waiting), ""));
        }
        machine.set("free", true).unwrap();
        assert_eq!((poll(machine, world), &*world.text), (Ok(Event::Done), "bca"));
    });
}

#[test]
fn a_pending_import_is_asked_once_in_a_poll_unless_others_keep_running() {
    let text = "var busy: boolean;
        procedure a; task; begin wait_until(9) end;
        procedure b; task; begin await(busy); yield; yield; yield; await(false) end;
        procedure c; task; begin wait_until(9) end;
        exports busy; begin busy := false end.";
    both_forms(text, |machine, world| {
        for _ in 0..3 {
            assert_eq!(poll(machine, world), Ok(Event::Waiting));
            assert_eq!(std::mem::take(&mut world.asked), [Some(0), Some(2)]);
        }
        assert_eq!([0, 1].map(|task| machine.task_state(task)), [TaskState::Import(0), TaskState::Awaiting]);
        machine.set("busy", true).unwrap();
        assert_eq!(poll(machine, world), Ok(Event::Waiting));
        assert!(world.asked.len() >= 8, "{:?}", world.asked);
    });
}

#[test]
fn tasks_that_wake_each_other_do_not_starve_an_import() {
    let text = "var ball: boolean;
        procedure ping; task; begin while true do begin await(not ball); ball := true end end;
        procedure pong; task; begin while true do begin await(ball); ball := false end end;
        procedure timer; task; begin wait_until(1); halt end;
        begin ball := false end.";
    both_forms(text, |machine, world| {
        assert_eq!(poll(machine, world), Ok(Event::OutOfFuel));
        world.now = 1;
        assert_eq!(poll(machine, world), Ok(Event::Done));
    });
}

#[test]
fn exports_are_called_while_all_wait_and_not_in_a_turn() {
    let text = "var n: integer;
        procedure count; task; var i: integer; begin for i := 1 to 100 do n := n + i; await(n < 0); write(i > 0) end;
        function share(d: integer): integer; begin n := n div d; share := n end;
        exports share; begin n := 0 end.";
    both_forms(&text.replace("write(i > 0)", "write('end')"), |machine, world| {
        assert_eq!(host().poll(machine, world, 10), Ok(Event::OutOfFuel));
        assert_eq!(machine.start("share", (1,)), Err(Error::Busy));
        assert_eq!(poll(machine, world), Ok(Event::Waiting));
        assert!(matches!(host().call::<i32>(machine, world, "share", (0,), 100), Err(RunError::Trap(_))));
        assert_eq!((machine.task(), poll(machine, world)), (None, Ok(Event::Waiting)));
        assert_eq!(host().call(machine, world, "share", (-50,), 100), Ok(-101));
        assert_eq!((poll(machine, world), &*world.text), (Ok(Event::Done), "end"));
    });
}

#[test]
fn a_trap_names_its_task_and_stops_them_all() {
    let text = "var n: integer;
        procedure a; task; begin yield; write('a') end;
        procedure b; task; begin n := 1 div n end;
        procedure mend; begin n := 1 end;
        exports mend; begin n := 0 end.";
    both_forms(text, |machine, world| {
        for _ in 0..2 {
            assert_eq!(trap_kind(poll(machine, world)), TrapKind::DivisionByZero);
            assert_eq!((machine.task(), machine.task_backtrace(0).count()), (Some(1), 1));
        }
        assert_eq!(host().call(machine, world, "mend", (), 100), Ok(()));
        assert_eq!((poll(machine, world), &*world.text), (Ok(Event::Done), ""));
    });
}

#[test]
fn no_task_runs_after_a_halt_a_goto_into_the_main_program_or_an_abandoned_run() {
    let other = "procedure other; task; begin write('other') end;";
    for (text, output) in [
        (format!("{other} begin halt end."), ""),
        (format!("procedure a; task; begin halt end; {other} begin end."), ""),
        (
            format!(
                "label 1; var b: boolean; procedure a; task; begin b := true; goto 1 end; {other}
                  begin b := false; 1: write(ord(b):1) end."
            ),
            "01",
        ),
    ] {
        both_forms(&text, |machine, world| {
            assert_eq!((poll(machine, world), &*world.text), (Ok(Event::Done), output))
        });
    }
    for fuel in [0, 50] {
        let text = format!(
            "procedure a; task; begin while true do end; {other} var i: integer; begin for i := 1 to 9 do write('') end."
        );
        both_forms(&text, |machine, world| {
            assert_eq!(host().poll(machine, world, fuel), Ok(Event::OutOfFuel));
            machine.abandon();
            assert_eq!((poll(machine, world), &*world.text), (Ok(Event::Done), ""));
        });
    }
}

#[test]
fn the_main_program_waits_alone() {
    both_forms("procedure a; task; begin write('a') end; begin wait_until(1) end.", |machine, world| {
        assert_eq!((poll(machine, world), &*world.asked), (Ok(Event::Import(0)), &[None][..]));
        world.now = 1;
        assert_eq!((poll(machine, world), &*world.text), (Ok(Event::Done), "a"));
    });
    both_forms("begin await(false) end.", |machine, world| {
        assert_eq!(trap_kind(poll(machine, world)), TrapKind::Deadlock)
    });
}

#[test]
fn another_task_sees_no_string_half_made_and_changes_no_argument() {
    let text = "var s: string[20];
        function slowly: char; begin yield; slowly := 'c' end;
        procedure show(t: string); begin wait_until(1); write(t, ' ') end;
        procedure a; task; begin s := 'x' + s + slowly; show(s) end;
        procedure b; task; begin write(s, ' '); yield; s := 'other' end;
        begin s := 'ab' end.";
    both_forms(text, |machine, world| {
        assert_eq!(poll(machine, world), Ok(Event::Waiting));
        world.now = 1;
        assert_eq!((poll(machine, world), &*world.text), (Ok(Event::Done), "ab xabc "));
    });
}

#[test]
fn the_words_are_not_reserved() {
    let text = "var task: integer;
        procedure yield; begin write('y') end;
        function await(n: integer): integer; begin await := n end;
        procedure a; task; begin yield; write(await(task):1) end;
        procedure b; task; begin write('b') end;
        begin task := 4 end.";
    both_forms(text, |machine, world| {
        assert_eq!((poll(machine, world), &*world.text), (Ok(Event::Done), "y4b"))
    });
}
