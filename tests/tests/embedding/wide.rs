//! `int64`, `qword` and `double` cross with all their bits, or are refused.

use pmachine_compiler::Language::{Pascal, Pcode};
use pmachine_core::{Array, Error, Event, Features, Host, RunError, Value, Var, View};

use crate::snapshots::snapshot;
use crate::{TestMachine, both_forms, machine, program};

const VARIABLES: &str = "
    .export l: int64 = 5
    .export q: qword = 7
    .export d: double = 9
    .export n: integer = 11
    .export r: real = 12
    .export rows: array[1..2] of record(flag: boolean, count: qword, level: double) = 13
    ssp 23
    stp";

const CALLS: &str = "
    type reading = record channel: byte; energy: int64; name: string[3]; level: double end;
    function clock: qword; external;
    function scale(x: double; n: integer; by: int64): double; external;
    procedure bump(var count: int64; var levels: array of double; var r: reading); external;
    var last: reading; levels: array[1..2] of double;
    function next(n: integer; x: int64; var sum: qword): int64;
    begin sum := sum + clock; next := x + n end;
    function scaled(x: double): double; begin scaled := scale(x, 2, -5000000000) end;
    function total(const all: array of int64): int64;
    var x: int64;
    begin Result := 0; for x in all do Result := Result + x end;
    function renewed: reading; begin bump(last.energy, levels, last); renewed := last end;
    exports last, levels, next, scaled, total, renewed;
    begin end.";

fn with_variables(test: impl Fn(TestMachine)) {
    both_forms(VARIABLES, Pcode, test);
}

#[track_caller]
fn assert_refused<T>(outcome: Result<T, Error>, words: &str) {
    let message = outcome.err().expect("it is refused").to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn an_image_names_the_features_of_what_it_passes() {
    for (ty, feature, other) in [
        ("int64", Features::INT64, Features::DOUBLE),
        ("array[1..1] of qword", Features::INT64, Features::DOUBLE),
        ("record(x: double)", Features::DOUBLE, Features::INT64),
    ] {
        let features = program(&format!(".export v: {ty} = 5\nssp 7\nstp"), Pcode, true).features();
        assert!(features.contains(feature) && !features.contains(other), "{ty}: {features}");
    }
}

#[test]
fn a_variable_keeps_every_bit_with_the_low_half_first() {
    with_variables(|mut machine| {
        for integer in [0, -1, 1 << 31, 1 << 32, (1 << 53) + 1, i64::MIN, i64::MAX] {
            machine.set("l", integer).unwrap();
            machine.set("q", integer as u64).unwrap();
            assert_eq!((machine.get("l"), machine.get("q")), (Ok(integer), Ok(integer as u64)));
            assert_eq!(machine.get("l"), Ok(Value::Int64(integer)));
            assert_eq!(machine.get("q"), Ok(Value::Qword(integer as u64)));
            assert_eq!(machine.store()[5..7], [integer as i32, (integer >> 32) as i32]);
        }
        for double in [-0.0, 0.1, 5e-324, f64::MAX] {
            machine.set("d", Value::Double(double)).unwrap();
            assert_eq!(machine.get("d").map(f64::to_bits), Ok(double.to_bits()));
        }
    });
}

#[test]
fn a_number_goes_to_any_type_that_has_it() {
    with_variables(|mut machine| {
        machine.set("l", 200u8).unwrap();
        machine.set("q", 7).unwrap();
        machine.set("d", 0.1f32).unwrap();
        machine.set("n", Value::Int64(-3)).unwrap();
        machine.set("r", Value::Double(0.5)).unwrap();
        assert_eq!((machine.get("l"), machine.get("q"), machine.get("n")), (Ok(200u8), Ok(7i64), Ok(-3i64)));
        assert_eq!((machine.get("d"), machine.get("r")), (Ok(f64::from(0.1f32)), Ok(0.5f64)));
    });
}

#[test]
fn what_does_not_fit_is_refused_and_changes_nothing() {
    with_variables(|mut machine| {
        machine.set("l", -5_000_000_000i64).unwrap();
        machine.set("q", u64::MAX).unwrap();
        let before = machine.store().to_vec();
        assert_refused(machine.set("q", -1), "`q`: -1 is not in 0..18446744073709551615");
        assert_refused(machine.set("l", 1u64 << 63), "`l`: 9223372036854775808 is above");
        assert_refused(machine.set("n", Value::Qword(1 << 32)), "`n`: 4294967296 is not in");
        assert_refused(machine.set("d", f64::NAN), "`d` is not finite");
        assert_refused(machine.set("r", Value::Double(1e300)), "`r` is not finite");
        assert_refused(machine.set("rows", [(true, 1, 1.0), (true, -1, 1.0)]), "-1 is not in");
        for outcome in
            [machine.set("l", 1.0), machine.set("d", 1), machine.set("q", true), machine.set("l", "x")]
        {
            assert!(matches!(outcome, Err(Error::WrongType { .. })), "{outcome:?}");
        }
        assert!(machine.set("l", [1, 2]).is_err());
        assert_eq!(machine.store(), before);

        assert_refused(machine.get::<i32>("l"), "`l`: -5000000000 is not in");
        assert_refused(machine.get::<u64>("l"), "`l`: -5000000000 is not in");
        assert_refused(machine.get::<i64>("q"), "`q`: 18446744073709551615 is above");
        assert_refused(machine.get::<u32>("q"), "`q`: 18446744073709551615");
        assert!(matches!(machine.get::<f32>("d"), Err(Error::WrongType { .. })));
    });
}

#[test]
fn they_lie_in_arrays_and_records() {
    with_variables(|mut machine| {
        machine.set("rows", [(true, u64::MAX, 0.1), (false, 1 << 40, -1e300)]).unwrap();
        let rows = machine.variable("rows").unwrap();
        rows.at(0).unwrap().field("level").unwrap().set(0.3).unwrap();
        assert_eq!(rows.at(1).unwrap().field("count").unwrap().get(), Ok(1u64 << 40));
        assert_eq!(machine.get("rows"), Ok([(true, u64::MAX, 0.3), (false, 1 << 40, -1e300)]));
    });
}

#[test]
fn imports_and_exports_pass_them() {
    both_forms(CALLS, Pascal, |mut machine| {
        let mut host = Host::new()
            .import("clock", |_: &mut ()| 1u64 << 63)
            .import("scale", |_: &mut (), x: f64, n: i32, by: i64| x * f64::from(n) + by as f64)
            .import("bump", |_: &mut (), count: Var<i64>, levels: Array<f64>, reading: View| {
                count.set(count.get()? + 1)?;
                levels.at(1)?.set(levels.iter().sum::<Result<f64, _>>()?)?;
                reading.field("level")?.set(1e-300)
            });
        host.finish(&mut machine, &mut (), 1000).unwrap();
        let next = host.call(&mut machine, &mut (), "next", (1, i64::MAX - 1, 5), 1000);
        assert_eq!((next, machine.var_argument(2).unwrap().get()), (Ok(i64::MAX), Ok((1u64 << 63) + 5)));
        assert_eq!(host.call(&mut machine, &mut (), "scaled", (0.1,), 1000), Ok(0.1 * 2.0 - 5e9));
        let all = [1i64 << 60, -3, 1 << 33];
        assert_eq!(host.call(&mut machine, &mut (), "total", (&all[..],), 1000), Ok(all.iter().sum::<i64>()));

        machine.set("last", (7, 1i64 << 53, "abc", 0.0)).unwrap();
        machine.set("levels", [0.1, 0.2]).unwrap();
        let renewed = host.call(&mut machine, &mut (), "renewed", (), 1000);
        assert_eq!(renewed, Ok((7, (1i64 << 53) + 1, *b"abc", 1e-300)));
        assert_eq!(machine.get("levels"), Ok([0.1, 0.1 + 0.2]));
    });
}

#[test]
fn an_import_that_would_lose_bits_is_refused() {
    let text = "procedure take(x: int64); external; function give: qword; external;
                begin take(1); if give = 0 then take(2) end.";
    both_forms(text, Pascal, |mut machine| {
        let giver = || Host::new().import("give", |_: &mut ()| -1);
        let wrong = |outcome| matches!(outcome, Err(RunError::Refused(Error::WrongSignature { .. })));
        assert!(wrong(giver().import("take", |_: &mut (), _: i32| ()).finish(&mut machine, &mut (), 99)));
        assert!(wrong(giver().import("take", |_: &mut (), _: u64| ()).finish(&mut machine, &mut (), 99)));
        assert!(wrong(giver().import("take", |_: &mut (), _: f64| ()).finish(&mut machine, &mut (), 99)));
        let outcome = giver().import("take", |_: &mut (), _: i64| ()).finish(&mut machine, &mut (), 99);
        assert!(outcome.unwrap_err().to_string().contains("`give`: -1 is not in"));
    });
}

#[test]
fn a_snapshot_at_every_pause_keeps_them() {
    for optimise in [false, true] {
        let program = program(CALLS, Pascal, optimise);
        let mut running = machine(program, 4000);
        assert_eq!(running.run(1000), Ok(Event::Done));
        running.set("levels", [0.1, -1e300]).unwrap();
        running.start("next", (-2, i64::MIN + 2, u64::MAX - (1 << 40))).unwrap();
        loop {
            let (event, saved) = (running.run(1).unwrap(), snapshot(&running));
            running = machine(program, 4000);
            running.restore(&saved).unwrap();
            match event {
                Event::Import(_) => running.answer(1u64 << 40).unwrap(),
                Event::Done => break,
                _ => {}
            }
        }
        assert_eq!((running.result(), running.var_argument(2).unwrap().get()), (Ok(i64::MIN), Ok(u64::MAX)));
        assert_eq!(running.get("levels"), Ok([0.1, -1e300]));
    }
}
