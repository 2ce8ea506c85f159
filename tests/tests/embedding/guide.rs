//! The Rust in `docs/host.md`, compiled and run.

use pmachine_compiler::Language::Pascal;
use pmachine_core::{Array, Event, Host, Machine, RunError, Store, Text, Var};
use pmachine_tests::{repository, text_of};
use static_cell::ConstStaticCell;

const SCRIPT: &str = "
    procedure heater(on: boolean); external;
    procedure log(const line: string); external;
    procedure name(var name: string); external;
    procedure bus(var status: byte; var data: array of byte); external;
    var total: integer; who: string; status: byte; data: array[1..2] of byte;
    function gather(n: integer): integer;
    begin while n > 0 do begin total := total + 1; n := n - 1 end; gather := total end;
    exports gather, total;
    begin heater(true); log('warm'); name(who); bus(status, data); write('!', who, status, data[1]) end.";

#[derive(Default)]
struct Board {
    heater: bool,
    uart: Vec<u8>,
    feeds: u32,
}

impl Board {
    fn feed_watchdog(&mut self) {
        self.feeds += 1;
    }
}

#[test]
#[rustfmt::skip]
fn the_guide_runs() -> Result<(), RunError> {
    let (program, mut board) = (crate::program(SCRIPT, Pascal, false), Board::default());
    static MACHINE: ConstStaticCell<Machine<Store<512>>> = ConstStaticCell::new(Machine::empty(Store::new()));

    let machine = MACHINE.take(); // From the `static_cell` crate. A mutex does as well.
    machine.load(program)?;

    let mut host = Host::new()
        .import("heater", |board: &mut Board, on: bool| board.heater = on)
        .import("log", |board: &mut Board, line: Text| board.uart.extend(line.bytes()))
        .import("name", |_: &mut Board, name: Text| name.set("pump"))
        .import("bus", |_: &mut Board, status: Var<u8>, data: Array<u8>| {
            status.set(1)?;
            data.at(0)?.set(42)
        })
        .output(|board, text| text.write(|byte| board.uart.push(byte)));

    host.finish(machine, &mut board, 1000)?;
    let total: i32 = host.call(machine, &mut board, "gather", (3,), 1000)?;

    machine.start("gather", (200,))?;
    while host.run(machine, &mut board, 50)? != Event::Done {
        board.feed_watchdog();
    }
    assert_eq!(machine.result::<i32>()?, total + 200);

    machine.set("total", 0)?;
    assert_eq!(machine.get::<i32>("total")?, 0);

    assert!(board.heater && board.uart == b"warm!pump142" && board.feeds >= 3);
    Ok(())
}

#[test]
fn the_guide_shows_only_that() {
    let source = include_str!("guide.rs").replace("\r\n", "\n").replace("\n    ", "\n");
    let guide = text_of(&repository("docs/host.md"));
    let blocks = Vec::from_iter(guide.split("```rust\n").skip(1).filter_map(|rest| rest.split("```").next()));
    assert!(!blocks.is_empty());
    blocks.iter().for_each(|block| assert!(source.contains(block), "not compiled here:\n{block}"));
}
