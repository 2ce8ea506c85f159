//! Exported variables, and calls of exports.

use pmachine_compiler::Language::Pcode;
use pmachine_core::{Error, Event, Host, Machine, RunError, Store, TrapKind, Value};

use crate::{TestMachine, both_forms, machine, program};

pub const COUNTER: &str = include_str!("counter.p");

fn counter(test: impl Fn(TestMachine)) {
    both_forms(COUNTER, Pcode, |mut machine| {
        assert_eq!(machine.run(100), Ok(Event::Done));
        test(machine);
    });
}

fn message<T: std::fmt::Debug>(outcome: Result<T, Error>) -> String {
    outcome.unwrap_err().to_string()
}

#[test]
fn globals_live_on_between_calls() {
    counter(|mut machine| {
        assert_eq!(Host::new().call(&mut machine, &mut (), "gather", (3,), 100), Ok(6));
        assert_eq!(Host::new().call(&mut machine, &mut (), "GATHER", &[Value::Integer(2)][..], 100), Ok(9));
        assert_eq!((machine.get("Total"), machine.get("limit")), (Ok(9), Ok(10u8)));
    });
}

#[test]
fn a_call_is_resumed_or_abandoned() {
    counter(|mut machine| {
        machine.start("gather", (100,)).unwrap();
        assert_eq!(machine.run(10), Ok(Event::OutOfFuel));
        assert_eq!(
            (machine.start("gather", (1,)), machine.result::<i32>()),
            (Err(Error::Busy), Err(Error::NoResult))
        );
        while machine.run(10) == Ok(Event::OutOfFuel) {}
        assert_eq!(machine.result(), Ok(5050));

        let outcome = Host::new().call::<i32>(&mut machine, &mut (), "gather", (1000,), 5);
        assert_eq!(outcome, Err(RunError::Unfinished(Event::OutOfFuel)));
        machine.abandon();
        assert_eq!(machine.result::<()>(), Err(Error::NoResult));
        let left: i32 = machine.get("total").unwrap();
        assert!(left > 5050);
        assert_eq!(Host::new().call(&mut machine, &mut (), "gather", (1,), 5), Ok(left + 1));
    });
}

#[test]
fn a_trap_leaves_the_globals_and_a_usable_machine() {
    counter(|mut machine| {
        machine.start("divide", (0,)).unwrap();
        assert_eq!(machine.run(100).unwrap_err().kind(), TrapKind::DivisionByZero);
        assert_eq!((machine.get("total"), machine.result::<i32>()), (Ok(99), Err(Error::NoResult)));
        assert_eq!(machine.backtrace().count(), 1);
        assert_eq!(Host::new().call(&mut machine, &mut (), "divide", (4,), 100), Ok(25));
    });
}

#[test]
fn a_function_that_halts_has_no_result() {
    counter(|mut machine| {
        assert_eq!(
            Host::new().call::<i32>(&mut machine, &mut (), "quit", (), 9),
            Err(Error::NoResult.into())
        );
        assert_eq!(Host::new().call(&mut machine, &mut (), "quit", (), 9), Ok(()));
    });
}

#[test]
fn no_call_begins_before_the_main_program_has_ended() {
    both_forms(COUNTER, Pcode, |mut machine| assert_eq!(machine.start("gather", (1,)), Err(Error::Busy)));
}

#[test]
fn arguments_by_address_are_copied_in_and_read_back() {
    counter(|mut machine| {
        Host::new().call::<()>(&mut machine, &mut (), "twice", (&[1, 2, 3][..], 21), 100).unwrap();
        assert_eq!(machine.var_argument(1).unwrap().get(), Ok(42));
        assert_eq!(message(machine.var_argument(0)), "`twice` has no such element, field or argument");
        assert_eq!(message(machine.var_argument(1).unwrap().set(1)), "`x` may only be read");
        assert_eq!(Host::new().call(&mut machine, &mut (), "span", ("Abc",), 100), Ok([65, 3]));
    });
}

#[test]
fn an_open_array_needs_room_beyond_the_bound() {
    let program = program(COUNTER, Pcode, true);
    let bound = program.store_bound().unwrap();
    let mut machine = machine(program, bound + 4);
    machine.run(100).unwrap();
    assert_eq!(
        machine.start("span", ("four",)),
        Err(Error::StoreTooSmall { cells: bound + 4, needed: bound + 5 })
    );
    assert_eq!(Host::new().call(&mut machine, &mut (), "span", ("abc",), 100), Ok([97, 3]));
}

#[test]
fn what_the_host_gives_is_checked_and_named() {
    counter(|mut machine| {
        assert_eq!(
            message(machine.start("gather", (-1,))),
            "value out of range for `n`: -1 is not in 0..1000000"
        );
        assert_eq!(message(machine.start("gather", (true,))), "`n` has another type in the script");
        assert_eq!(message(machine.start("gather", ())), "`gather` takes 1 argument, not 0");
        assert_eq!(message(machine.start("total", ())), "`total` has another type in the script");
        assert_eq!(message(machine.start("gathr", ())), "the script does not export `gathr`");
        assert!(matches!(machine.set("total", u32::MAX), Err(Error::OutOfRange { value: 0xffff_ffff, .. })));
        assert!(matches!(
            machine.set("name", "seven"),
            Err(Error::WrongLength { found: 5, declared: 4, .. })
        ));
        machine.set("total", 256).unwrap();
        assert_eq!(
            message(machine.get::<u8>("total")),
            "value out of range for `total`: 256 is not in 0..255"
        );
        assert!(!machine.is_busy());
    });
}

#[test]
fn a_value_that_is_refused_changes_nothing() {
    counter(|mut machine| {
        machine.set("pair", (false, 1.5)).unwrap();
        assert_eq!(message(machine.set("pair", (true, f32::NAN))), "the real for `pair` is not finite");
        assert_eq!(machine.get("pair"), Ok((false, 1.5f32)));
        machine.set("name", "né").unwrap();
        assert!(machine.set("name", ['a', '€']).is_err());
        assert_eq!(machine.variable("name").unwrap().text().unwrap().to_string(), "né");
    });
}

#[test]
fn machines_are_statics_and_share_an_image() {
    use std::sync::Mutex;
    static MACHINES: [Mutex<Machine<Store<64>>>; 2] = [const { Mutex::new(Machine::empty(Store::new())) }; 2];
    let (program, mut host) = (program(COUNTER, Pcode, true), Host::new());
    for (machine, n) in MACHINES.iter().zip([3, 4]) {
        let machine = &mut *machine.lock().unwrap();
        assert_eq!(host.finish(machine, &mut (), 100), Err(Error::NoProgram.into()));
        machine.load(program).unwrap();
        host.finish(machine, &mut (), 100).unwrap();
        host.call::<i32>(machine, &mut (), "gather", (n,), 100).unwrap();
    }
    assert_eq!(MACHINES.each_ref().map(|machine| machine.lock().unwrap().get("total")), [Ok(6), Ok(10)]);
}
