//! What a script gives to the firmware's methods, and gets from them.

use pmachine_compiler::Language::Pascal;
use pmachine_core::bindings::{Failure, Fault};
use pmachine_core::{Event, TrapKind};

use crate::board::{Board, Timeout};
use crate::{options, program, script_of, try_program, with_exercises};

const RECEIVE: &str = "function receive(ms: word): byte; external;";

fn refusal<T: std::fmt::Debug>(outcome: Result<T, Failure<Timeout>>) -> (Fault, &'static str) {
    let Err(Failure::Refused(refusal)) = outcome else { panic!("{outcome:?}") };
    (refusal.fault(), refusal.name())
}

#[test]
fn every_kind_of_argument_and_result_crosses() {
    with_exercises(|script, board| {
        let outcome = script.call_exercise(board, 10_000);
        assert_eq!(outcome, Ok(()), "{:?}", script.machine().trap());
        assert_eq!(board.lines, [&b"a literal"[..], b"pump", b""]);
        assert_eq!(board.output, b"done 42");
    });
}

#[test]
fn a_string_is_a_slice_of_the_image_or_of_store() {
    let text = "procedure log(const line: string); external name 'board.log'; var s: string[9];
        begin s := 'two'; log('one'); log(s) end.";
    let (mut script, mut board) = (script_of(program(text), 100), Board::default());
    script.finish(&mut board, 1000).unwrap();
    let (image, store) =
        (script.machine().program().unwrap().image().as_ptr_range(), script.machine().store().as_ptr_range());
    assert!((image.start.addr()..image.end.addr()).contains(&board.places[0]));
    assert!((store.start.addr()..store.end.addr()).contains(&board.places[1]));
}

#[test]
fn a_script_for_machine_1_has_its_bytes_copied_if_there_is_room() {
    let text = |size: u32| {
        format!(
            "procedure transfer(const sent: array of byte; var received: array of byte); external;
            var a: array[1..{size}] of byte; begin a[{size}] := 6; transfer(a, a); assert((a[1] = 1) and (a[{size}] = 7)) end."
        )
    };
    let run = |size, machine| {
        script_of(try_program(&text(size), Pascal, &options(true, machine)).unwrap(), 3000)
            .finish(&mut Board::default(), 1000)
    };
    assert_eq!((run(512, 1), run(1024, 2)), (Ok(()), Ok(())));
    assert_eq!([refusal(run(513, 1)), refusal(run(1025, 2))], [(Fault::CannotLend, "transfer"); 2]);
}

#[test]
fn a_result_outside_its_type_ends_the_run() {
    with_exercises(|script, board| {
        board.dial = 100;
        assert_eq!((script.call_misuse(board, 1, 100), script.get_share()), (Ok(()), Ok(100)));
        board.dial = 101;
        assert_eq!(refusal(script.call_misuse(board, 1, 100)), (Fault::OutOfRange, "dial"));
        assert_eq!(script.machine().trap().map(|trap| trap.kind()), Some(TrapKind::Host));
        assert_eq!((script.get_share(), script.call_twice(board, 2, 100)), (Ok(100), Ok(4)));
    });
    let text = "function scale(x: real; b: boolean; c: char; n: cardinal): real; external; begin write(scale(1, true, 'a', 1)) end.";
    assert_eq!(
        refusal(script_of(program(text), 500).finish(&mut Board::default(), 100)),
        (Fault::NotFinite, "scale")
    );
}

#[test]
fn two_var_arguments_may_not_be_one_slice() {
    let program = crate::exercises().next().unwrap();
    let (mut script, mut board) = (script_of(program, 2000), Board::default());
    script.finish(&mut board, 100).unwrap();
    assert_eq!(refusal(script.call_misuse(&mut board, 2, 100)), (Fault::CannotLend, "exchange"));
}

#[test]
fn an_import_may_answer_later_or_fail() {
    with_exercises(|script, board| {
        assert!(matches!(script.call_misuse(board, 3, 100), Err(Failure::Unfinished(Event::Import(_)))));
        assert!(matches!(script.run(board, 100), Ok(Event::Import(_))));
        board.received = Some(33);
        assert_eq!((script.run(board, 100), script.get_share()), (Ok(Event::Done), Ok(33)));
        assert_eq!(board.callers, [None; 3]);

        assert_eq!(script.call_misuse(board, 4, 100), Err(Failure::Import(Timeout)));
        assert_eq!(script.last_name(), b"receive");
        assert_eq!(script.call_misuse(board, 5, 100), Err(Failure::Trap(TrapKind::Assertion)));
        assert_eq!(script.call_misuse(board, 6, 100), Err(Failure::Unfinished(Event::OutOfFuel)));
    });
}

#[test]
fn tasks_are_polled_and_named() {
    let text = format!(
        "{RECEIVE} procedure a; task; begin write(receive(1):1) end; procedure b; task; begin write(receive(1):1) end; begin end."
    );
    let (mut script, mut board) = (script_of(program(&text), 500), Board::default());
    assert_eq!(
        (script.poll(&mut board, 1000), &board.callers[..]),
        (Ok(Event::Waiting), &[Some(0), Some(1)][..])
    );
    for (byte, event) in [(7, Event::Waiting), (8, Event::Done)] {
        board.received = Some(byte);
        assert_eq!(script.poll(&mut board, 1000), Ok(event));
    }
    assert_eq!(board.output, b"78");
}

#[test]
fn a_deadline_or_any_slicing_calls_each_import_once() {
    let text = "function add(a: integer; b: shortint): integer; external; procedure log(const s: string); external name 'board.log';
        var i, n: integer; begin n := 0; for i := 1 to 20 do begin n := add(n, 2); log('x') end; write(n:1) end.";
    for optimise in [false, true] {
        let program = try_program(text, Pascal, &options(optimise, 2)).unwrap();
        let outcomes = [(1000, false), (1, false), (1000, true), (3, true)].map(|(fuel, pauses)| {
            let (mut script, mut board, mut paused) = (script_of(program, 500), Board::default(), 0);
            loop {
                match script.run_until(&mut board, fuel, |_| pauses).unwrap() {
                    Event::Done => break,
                    event => paused += u32::from(event == Event::Paused),
                }
            }
            assert_eq!(
                (board.calls, board.lines.len(), &board.output[..], paused >= 41),
                (20, 20, &b"40"[..], pauses)
            );
            script.machine().fuel_used()
        });
        assert_eq!(outcomes, [outcomes[0]; 4]);
    }
}
