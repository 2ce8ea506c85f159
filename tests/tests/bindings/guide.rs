//! What `docs/interface.md` and `docs/embedding.md` show, compiled and run.

use core::task::Poll;

use pmachine_core::bindings::Failure;
use pmachine_core::{Caller, Event, Image, Machine, Store, include_script};
use pmachine_tests::{repository, text_of};
use static_cell::ConstStaticCell;

#[derive(Debug)]
pub struct Overrun;

#[derive(Default)]
struct Radio {
    has_frame: bool,
}

impl Radio {
    fn read(&mut self, frame: &mut [u8]) -> Result<usize, Overrun> {
        frame.fill(6);
        Ok(if self.has_frame { frame.len() } else { 0 })
    }
}

#[derive(Default)]
struct Board {
    celsius: f32,
    uart: Vec<u8>,
    radio: Radio,
}

impl Board {
    fn sleep(&mut self) {
        self.radio.has_frame = true;
    }
}

mod boiler {
    pmachine_core::include_bindings!("boiler.pp");
}

impl boiler::Imports for Board {
    type Error = Overrun;

    fn latest(&mut self) -> boiler::Reading {
        boiler::Reading { channel: 1, level: self.celsius }
    }

    fn log(&mut self, line: &[u8]) {
        self.uart.extend(line);
    }

    fn receive(&mut self, _: Caller, frame: &mut [u8]) -> Poll<Result<(), Overrun>> {
        match self.radio.read(frame)? {
            0 => Poll::Pending,
            _ => Poll::Ready(Ok(())),
        }
    }
}

const NIGHT: Image = include_script!("night.pas");

type Script = boiler::Script<Machine<'static, Store<{ NIGHT.store_bound() }>>>;

static SCRIPT: ConstStaticCell<Script> = ConstStaticCell::new(Script::new(Machine::empty(Store::new())));

#[test]
fn the_guide_runs() -> Result<(), Failure<Overrun>> {
    let mut board = Board { celsius: 21.0, ..Board::default() };
    let script = SCRIPT.take(); // From the `static_cell` crate. A mutex does as well.
    script.load(NIGHT.load()?)?;
    script.finish(&mut board, 1000)?;
    script.set_setpoint(22)?;

    script.start_choose(7)?;
    while script.run(&mut board, 50)? != Event::Done {
        board.sleep();
    }
    assert_eq!(script.result_choose()?, boiler::Mode::Comfort);

    assert_eq!(script.call_choose(&mut board, 3, 1000)?, boiler::Mode::Eco);

    assert!(board.radio.has_frame && board.uart == b"ready");
    Ok(())
}

#[test]
fn the_pages_show_only_that() {
    let rust = include_str!("guide.rs").replace('\r', "");
    let rust = rust.replace("\n    ", "\n") + &rust;
    let pascal =
        concat!(include_str!("scripts/boiler.pp"), include_str!("scripts/night.pas")).replace('\r', "");
    for (page, fence, source) in [("embedding", "```rust\n", rust), ("interface", "```pascal\n", pascal)] {
        let page = text_of(&repository(&format!("docs/{page}.md")));
        let blocks = Vec::from_iter(page.split(fence).skip(1).filter_map(|rest| rest.split("```").next()));
        assert!(blocks.len() >= 2);
        blocks.iter().for_each(|block| assert!(source.contains(block), "not compiled here:\n{block}"));
    }
}
