//! The Rust in `docs/tasks.md`, on that page's first script, and the task in `docs/pcode.md`.

use std::task::Poll;

use pmachine_compiler::Language;
use pmachine_core::{Caller, Event, Host, RunError};
use pmachine_tests::{image, repository, text_of};

struct Board {
    now: u32,
    timers: [Option<u32>; 3],
    /// When the LED was switched.
    switched: Vec<u32>,
}

impl Board {
    fn is_on(&self) -> bool {
        self.switched.len() < 4
    }

    fn sleep(&mut self) {
        self.now = self.now.wrapping_add(100);
    }
}

fn block(page: &str, opening: &str) -> String {
    let page = text_of(&repository(page));
    let rest = &page[page.find(opening).unwrap()..];
    rest.split_once('\n').unwrap().1.split("```").next().unwrap().into()
}

#[test]
#[rustfmt::skip]
fn the_firmware_blinks_across_the_wrap_of_its_clock() -> Result<(), RunError> {
    let mut machine = crate::machine(image(&block("docs/tasks.md", "```pascal"), Language::Pascal, true));
    let program = machine.program().unwrap();
    let mut board = Board { now: u32::MAX - 699, timers: [None; _], switched: Vec::new() };
    let mut host = Host::new()
        .import("led", |board: &mut Board, _: bool| board.switched.push(board.now))
        .import("relay", |_: &mut Board, _: bool| ())
        .import("delay", delay);

    fn delay(board: &mut Board, caller: Caller, ms: i32) -> Poll<()> {
        // One timer for the main program and the exports, and one for each task.
        let timer = &mut board.timers[caller.task().map_or(0, |task| task + 1)];
        if board.now.wrapping_sub(*timer.get_or_insert(board.now)) < ms.max(0) as u32 {
            return Poll::Pending;
        }
        *timer = None;
        Poll::Ready(())
    }

    assert!(program.tasks().len() < board.timers.len());
    while board.is_on() {
        match host.poll(&mut machine, &mut board, 1000)? {
            Event::Done => break,
            Event::OutOfFuel => {}
            _ => board.sleep(),
        }
    }

    assert_eq!(board.switched, [u32::MAX - 699, u32::MAX - 199, 300, 800]);
    let code = include_str!("manual.rs").replace("\n    ", "\n");
    assert!(code.contains(&block("docs/tasks.md", "```rust")), "the page has other code");
    Ok(())
}

#[test]
fn the_task_in_pcode_waits_for_its_cell() {
    let mut machine = crate::machine(image(&block("docs/pcode.md", "```text\n.task"), Language::Pcode, true));
    assert_eq!(Host::new().poll(&mut machine, &mut (), 100), Ok(Event::Waiting));
    machine.store_mut()[0] = 1;
    assert_eq!(Host::new().poll(&mut machine, &mut (), 100), Ok(Event::Done));
}
