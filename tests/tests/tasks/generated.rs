//! Generated programs do as the model does, in either form, under any slicing, and from a snapshot at any pause.

use std::fmt::Write;
use std::task::Poll;

use pmachine_assembler::Source;
use pmachine_compiler::{Language, Options, to_pcode};
use pmachine_core::{Caller, Event, Host, Machine};
use pmachine_desktop::{Checker, ScriptFile, allocate_store};
use pmachine_tests::{for_all, image, same};

use crate::generator::{EXPECTED, program};
use crate::model::WAITS;
use crate::{machine, snapshot};

#[derive(Default)]
struct World {
    text: String,
    now: i32,
    due: [Option<i32>; 4],
}

impl World {
    fn emit(&mut self, task: Option<usize>, value: i32) {
        write!(self.text, "{}:{value} ", task.unwrap()).unwrap();
    }

    fn slow(&mut self, task: Option<usize>, value: i32) -> Poll<i32> {
        let due = &mut self.due[task.unwrap()];
        if self.now < *due.get_or_insert(self.now + value % 3) {
            return Poll::Pending;
        }
        *due = None;
        Poll::Ready(value)
    }

    fn wait(&mut self) -> i32 {
        self.text += "waiting ";
        self.now += 1;
        self.now
    }
}

fn expected(text: &str) -> String {
    text.split_once(EXPECTED).unwrap().1.trim_end_matches('}').into()
}

/// The transcript and the fuel, in a STORE of exactly the bound. If it `moves`, it does so to a new machine at every pause.
fn run(image: &[u8], slice: u32, moves: bool) -> (String, u64) {
    let mut host = Host::new()
        .import("emit", |world: &mut World, caller: Caller, value: i32| world.emit(caller.task(), value))
        .import("slow", |world: &mut World, value: i32, caller: Caller| world.slow(caller.task(), value));
    let (mut machine, mut world) = (machine(image.to_vec()), World::default());
    while world.now < WAITS {
        match host.poll_until(&mut machine, &mut world, slice, |_| moves).unwrap() {
            Event::Done => return (world.text + "done", machine.fuel_used()),
            Event::Waiting => {
                let now = world.wait();
                host.call::<()>(&mut machine, &mut world, "poke", (now,), 100).unwrap();
            }
            event => assert!(matches!(event, Event::OutOfFuel | Event::Paused), "{event:?}"),
        }
        if moves {
            let (saved, cells) = (snapshot(&machine), machine.store().len());
            machine = Machine::new(machine.program().unwrap(), allocate_store(cells).unwrap()).unwrap();
            machine.restore(&saved).unwrap();
        }
    }
    (world.text, machine.fuel_used())
}

#[test]
fn generated_tasks_agree_with_the_model() {
    for_all(150, program, |text| {
        for optimise in [false, true] {
            let image = image(text, Language::Pascal, optimise);
            let whole = run(&image, u32::MAX, false);
            same(("the model", &expected(text)), ("the machine", &whole.0))?;
            for (slice, moves) in [(1, false), (2, false), (7, false), (1, true), (1000, true)] {
                same(("in one", &whole), ("in slices", &run(&image, slice, moves)))?;
            }
        }
        Ok(())
    });
}

#[test]
fn their_pcode_assembles_to_the_same_image() {
    for_all(30, program, |text| {
        let pcode = to_pcode(&Source::new("test", text), Language::Pascal, &Options::default()).unwrap();
        let again = image(&pmachine_assembler::print(&pcode), Language::Pcode, true);
        same(("from Pascal", image(text, Language::Pascal, true)), ("from P-code", again))
    });
}

#[test]
fn the_checker_finds_nothing_in_them() {
    for_all(40, program, |text| {
        let mut options = Options::default();
        options.check = true;
        let script = ScriptFile::Source(Source::new("test", text), Language::Pascal).build(&options).unwrap();
        let mut machine = Machine::new(script.program(), allocate_store(5000).unwrap()).unwrap();
        let (mut checker, mut world) = (Checker::new(&script, &machine).unwrap(), World::default());
        let mut is_woken = false;
        while world.now < WAITS {
            let event =
                checker.run(&mut machine, 5).map_err(|trap| format!("{trap}: {:?}", checker.finding()))?;
            match (event, machine.awaited_import().map(|import| import.name), machine.argument_cells()) {
                (Event::Import(_), Some("emit"), &[value]) => {
                    world.emit(machine.task(), value);
                    machine.answer(()).unwrap();
                }
                (Event::Import(_), _, &[value]) => match world.slow(machine.task(), value) {
                    Poll::Ready(value) => machine.answer(value).unwrap(),
                    Poll::Pending => assert!(machine.defer()),
                },
                (Event::Done, ..) if !machine.has_waiting_tasks() => {
                    world.text += "done";
                    break;
                }
                (Event::Done, ..) if std::mem::take(&mut is_woken) => {
                    machine.start("poke", (world.wait(),)).unwrap();
                    checker.called(&machine);
                }
                (Event::Done, ..) => is_woken = machine.wake(),
                _ => {}
            }
        }
        same(("the model", expected(text)), ("checked", world.text))
    });
}
