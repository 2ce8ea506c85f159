//! Typed calls, and variables.

use pmachine_core::bindings::{Failure, Fault, FixedString, Refusal};
use pmachine_core::{Event, Machine, Store};

use crate::board::Board;
use crate::everything::{self, Mode, Pixel, Reading};
use crate::{awkward, exercises, script_of, with_exercises};

fn reading() -> Reading {
    let (name, dot) = (FixedString::new("probe").unwrap(), Pixel { red: 1, green: 200, lit: true });
    Reading {
        channel: 3,
        name,
        level: 1.5,
        how: Mode::Comfort,
        dot,
        total: -everything::HUGE,
        flags: [false, false, true],
    }
}

fn fault<T: std::fmt::Debug>(outcome: Result<T, Refusal<'_>>) -> (Fault, &str) {
    outcome.map(|value| panic!("{value:?}")).unwrap_or_else(|refusal| (refusal.fault(), refusal.name()))
}

#[test]
fn every_kind_of_argument_and_result_crosses() {
    with_exercises(|script, board| {
        assert_eq!(
            (script.call_twice(board, -21, 100), script.call_classify(board, 51, 100)),
            (Ok(-42), Ok(Mode::Comfort))
        );
        let mut data = [1, 2, 3, 4, 5];
        assert_eq!((script.call_fill(board, &mut data, 10, 100), data), (Ok(()), [11, 12, 13, 14, 15]));
        assert_eq!(script.call_fill(board, &mut [], 10, 100), Ok(()));
        assert_eq!(script.call_describe(board, &reading(), b"a ", 100), Ok(&b"a probe3"[..]));
        assert_eq!(script.call_mirror(board, &[1, 2, 3, 4, 5, 6], 100), Ok(&[6, 5, 4, 3, 2, 1]));
        assert_eq!(script.call_total(board, &[i32::MAX, i32::MAX], 2, 100), Ok(1 << 32));

        let (mut r, mut name, mut g, mut count) =
            (reading(), FixedString::new("fan").unwrap(), [[7; 3]; 2], 254);
        script.call_bump(board, &mut r, &mut name, &mut g, &mut count, 100).unwrap();
        let dot = Pixel { red: 77, ..reading().dot };
        assert_eq!(r, Reading { channel: 4, dot, flags: [false, true, true], ..reading() });
        assert_eq!((&*name, g, count), (&b"fan!"[..], [[7, 7, 7], [7, 7, -7]], 255));
    });
}

#[test]
fn variables_are_read_and_written_and_a_host_sees_the_same() {
    with_exercises(|script, _| {
        assert_eq!((script.get_share(), script.get_owner()), (Ok(20), Ok(&b"nobody"[..])));
        assert_eq!(script.get_current(), Ok(Reading::default()));
        script.set_current(&reading()).unwrap();
        script.set_owner(b"12345678").unwrap();
        script.edit_buffer(|bytes| bytes[5] = 99).unwrap();
        assert_eq!((script.get_current(), script.get_buffer()), (Ok(reading()), Ok(&[9, 8, 7, 6, 5, 99])));

        let machine = script.machine_mut();
        assert_eq!(machine.get::<[u8; 6]>("buffer"), Ok([9, 8, 7, 6, 5, 99]));
        assert_eq!(machine.variable("owner").unwrap().text().unwrap().to_string(), "12345678");
        let current = machine.variable("current").unwrap();
        assert_eq!(current.field("dot").unwrap().get(), Ok((1u8, 200u8, true)));
        assert_eq!(
            (current.field("total").unwrap().get(), current.field("flags").unwrap().get()),
            (Ok(-5_000_000_000i64), Ok([false, false, true]))
        );
    });
}

#[test]
fn a_value_that_is_refused_is_named_and_changes_nothing() {
    with_exercises(|script, board| {
        assert_eq!(fault(script.set_share(101)), (Fault::OutOfRange, "share"));
        assert_eq!(fault(script.set_owner(b"123456789")), (Fault::WrongLength, "owner"));
        assert_eq!(
            fault(script.set_current(&Reading { level: f32::INFINITY, ..reading() })),
            (Fault::NotFinite, "current")
        );
        assert_eq!(
            (script.get_share(), script.get_current(), script.get_owner()),
            (Ok(20), Ok(Reading::default()), Ok(&b"nobody"[..]))
        );
        let Err(Failure::Refused(refusal)) = script.call_classify(board, 101, 100) else { panic!() };
        assert_eq!(refusal.to_string(), "`classify`: a value is outside its declared range");
        assert_eq!(fault(script.start_total(&[0; 2000], 0)), (Fault::StoreSize, "total"));
        assert_eq!(fault(script.start_on_button()), (Fault::NoExport, "on_button"));
        assert_eq!((script.has_on_button(), script.has_spare(), script.has_twice()), (false, false, true));
    });
}

#[test]
fn a_call_runs_in_slices_and_moves_with_a_snapshot() {
    for program in exercises() {
        let (mut script, mut board, mut data) = (script_of(program, 2000), Board::default(), [1; 40]);
        assert_eq!(fault(script.start_twice(1)), (Fault::Busy, "twice"));
        script.finish(&mut board, 100).unwrap();
        script.start_fill(&data, 5).unwrap();
        assert_eq!(fault(script.result_fill(&mut data)), (Fault::NoResult, "fill"));
        loop {
            let event = script.run(&mut board, 3).unwrap();
            let snapshot = script.machine().snapshot(&mut [0; 4000]).unwrap().to_vec();
            script = script_of(program, 2000);
            script.machine_mut().restore(&snapshot).unwrap();
            if event == Event::Done {
                break;
            }
        }
        assert_eq!(fault(script.result_twice()), (Fault::NoResult, "twice"));
        assert_eq!(fault(script.result_fill(&mut data[1..])), (Fault::WrongLength, "fill"));
        assert_eq!((script.result_fill(&mut data), data), (Ok(()), [6; 40]));
    }
}

#[test]
fn the_bound_has_room_for_every_call_without_an_open_array() {
    for program in exercises() {
        let (mut script, mut board) = (script_of(program, program.store_bound().unwrap()), Board::default());
        script.finish(&mut board, 100).unwrap();
        assert!(
            script.call_exercise(&mut board, 10_000).is_ok()
                && script.call_describe(&mut board, &reading(), b"", 100).is_ok()
        );
        assert_eq!(fault(script.start_fill(&[1], 1)), (Fault::StoreSize, "fill"));
    }
}

#[test]
fn a_script_can_be_a_static() {
    static SCRIPT: std::sync::Mutex<everything::Script<Machine<Store<2000>>>> =
        std::sync::Mutex::new(everything::Script::new(Machine::empty(Store::new())));
    let mut script = SCRIPT.lock().unwrap();
    assert_eq!(fault(script.get_share()), (Fault::NoProgram, ""));
    script.load(exercises().next().unwrap()).unwrap();
    assert_eq!((script.finish(&mut Board::default(), 100), script.get_share()), (Ok(()), Ok(20)));
}

#[test]
fn constants_and_awkward_names_stay_what_they_were() {
    use everything::{BELL, GREETING, HALF, LIMIT, LOWEST, USUAL};
    assert_eq!((LIMIT, LOWEST, HALF, BELL, USUAL), (100, i32::MIN, 0.5, 7, Mode::Eco));
    assert_eq!(
        (GREETING, awkward::MATCH, awkward::QUOTE),
        (&b"it's \"here\"??/\\\n\xc8"[..], &b"*/ \"# \\u{0} ]]"[..], b'\'')
    );
    let result =
        awkward::Result { fn_: awkward::Self_::N1, read_byte_: awkward::Self_::Ok, ..Default::default() };
    assert_eq!((result.fn_ as i32, result.read_byte as i32, result.read_byte_ as i32), (5, 0, 2));
    let mut nothing =
        crate::size::Script::new(Machine::new(crate::program("begin end."), Store::<20>::new()).unwrap());
    assert_eq!(nothing.link(), Ok(()));
}
