//! Which images load: any that uses a part of the interface, and no other.

use pmachine_compiler::Language::{Pascal, Pcode};
use pmachine_core::bindings::Fault;
use pmachine_core::{Error, Linker};

use crate::board::Board;
use crate::everything::Links;
use crate::{exercises, options, program, script_of, try_program};

#[test]
fn a_script_from_before_the_interface_grew_loads() {
    // It has the imports in another order, other names for their parameters, and exports of its own.
    let text = "type frame = array[0..5] of byte;
        procedure EXCHANGE(var x, y: frame); external; function Add(p: integer; q: shortint): integer; external;
        procedure unused(z: real); external;
        var share: 0..100; own, other: frame;
        function Twice(k: integer): integer; begin exchange(own, other); twice := add(k, k) end;
        exports own, twice, share; begin share := 7 end.";
    for machine in [1, 2] {
        let (mut script, mut board) =
            (script_of(try_program(text, Pascal, &options(true, machine)).unwrap(), 200), Board::default());
        script.finish(&mut board, 100).unwrap();
        assert_eq!(
            (script.call_twice(&mut board, 4, 100), script.get_share(), script.has_fill()),
            (Ok(8), Ok(7), false)
        );
    }
}

#[test]
fn what_does_not_fit_is_refused_by_name_and_the_old_script_stays() {
    use Fault::{MissingImport, WrongSignature};
    let mut script = script_of(exercises().next().unwrap(), 2000);
    script.finish(&mut Board::default(), 100).unwrap();
    for (declarations, body, fault, name) in [
        ("procedure launch; external;", "launch", MissingImport, "launch"),
        ("procedure twice(n: integer); external;", "twice(1)", MissingImport, "twice"),
        ("function add(a, b: integer): integer; external;", "add(1, 2)", WrongSignature, "add"),
        ("procedure add(a: integer; b: shortint); external;", "add(1, 2)", WrongSignature, "add"),
        ("function add(a: integer): integer; external;", "add(1)", WrongSignature, "add"),
        (
            "function add(var a: integer; b: shortint): integer; external; var i: integer;",
            "add(i, 2)",
            WrongSignature,
            "add",
        ),
        (
            "procedure rename(var s: string[9]); external; var s: string[9];",
            "rename(s)",
            WrongSignature,
            "rename",
        ),
        ("function sum(const v: array of word): integer; external;", "sum([1])", WrongSignature, "sum"),
        (
            "type m = (eco, off, comfort); p = 0..100; function classify(s: p): m; begin end; exports classify;",
            "",
            WrongSignature,
            "classify",
        ),
        (
            "type p = packed record green, red: byte; lit: boolean end; var d: array[1..1] of p; procedure brighten(var d: array of p); external;",
            "brighten(d)",
            WrongSignature,
            "brighten",
        ),
        ("var share: 0..99; exports share;", "", WrongSignature, "share"),
        ("var twice: integer; exports twice;", "", WrongSignature, "twice"),
    ] {
        let program = program(&format!("{declarations} begin {body} end."));
        let refusal = script.load(program).unwrap_err();
        assert_eq!((refusal.fault(), refusal.name()), (fault, name), "{declarations}");
        let (Err(Error::MissingImport { name: said }) | Err(Error::WrongSignature { name: said })) =
            Links::default().link(&program)
        else {
            panic!("{declarations}")
        };
        assert_eq!((said.as_str(), script.get_share()), (name, Ok(20)));
    }
}

#[test]
fn a_program_that_is_put_in_behind_its_back_is_checked_before_it_runs() {
    let (mut script, mut board) = (script_of(exercises().next().unwrap(), 2000), Board::default());
    script
        .machine_mut()
        .load(program("function add: integer; external; begin write('ran'); add end."))
        .unwrap();
    assert!(script.run(&mut board, 100).is_err() && script.get_share().is_err() && board.output.is_empty());
}

#[test]
fn pcode_fits_too_and_its_arguments_are_checked() {
    let text = |share| {
        format!(
            ".import pick(s: 0..100, h: (eco = 1, comfort)): (off, eco, comfort)\nldc i {share}\nldc i 1\nhost pick\nstp"
        )
    };
    let run = |share| {
        script_of(try_program(&text(share), Pcode, &options(true, 2)).unwrap(), 100)
            .finish(&mut Board::default(), 100)
    };
    assert_eq!(run(100), Ok(()));
    assert!(
        matches!(run(101), Err(pmachine_core::bindings::Failure::Refused(it)) if it.fault() == Fault::OutOfRange)
    );
}
