//! `external` and `exports`.

use pmachine_compiler::Dialect;
use pmachine_core::{Host, Machine, Program, Text};
use pmachine_desktop::allocate_store;

use crate::{compile, listing};

const SCRIPT: &str = "
    type point = record x, y: integer end; mode = (off, slow, fast); running = slow..fast;
    var total: integer; state: running;
    procedure log(const message: string); external name 'board.log';
    procedure plot(p: point); external;
    procedure unused; external;
    function measure(p: point; scale: byte): integer;
    begin p.x := p.x * scale; plot(p); measure := p.x + p.y; inc(total) end;
    exports measure, total, state;
    begin log('start'); log('n' + chr(48 + total)) end.";

#[test]
fn the_interface_has_the_declared_types() {
    let listing = listing(SCRIPT);
    let declared: Vec<_> =
        listing.lines().filter(|line| line.starts_with(".import") || line.starts_with(".export")).collect();
    let expected = [
        ".import plot(p: record(x: integer, y: integer))",
        ".import board.log(message: packed string[255])",
        ".export measure(p: record(x: integer, y: integer), scale: 0..255): integer = measure.2",
        ".export total: integer = 5",
        ".export state: (slow = 1, fast) = 6",
    ];
    assert_eq!(declared, expected);
}

#[test]
fn strings_and_records_cross_both_ways() {
    for optimise in [false, true] {
        let image = compile(SCRIPT, Dialect::Extended, optimise).unwrap();
        let program = Program::load(&image).unwrap();
        let mut machine =
            Machine::new(program, allocate_store(program.store_bound().unwrap()).unwrap()).unwrap();
        let mut host = Host::new()
            .import("board.log", |seen: &mut Vec<String>, message: Text| seen.push(message.to_string()))
            .import("plot", |seen: &mut Vec<String>, point: (i32, i32)| seen.push(format!("{point:?}")));
        let mut seen = Vec::new();
        host.finish(&mut machine, &mut seen, 1000).unwrap();
        let measure: i32 = host.call(&mut machine, &mut seen, "measure", ((2, 3), 10), 1000).unwrap();
        assert_eq!((measure, machine.get::<i32>("total").unwrap()), (23, 1));
        assert_eq!(seen, ["start", "n0", "(20, 3)"]);
    }
}
