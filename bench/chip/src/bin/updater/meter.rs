//! Has a client update the device on the same chip, and reports what the device's polls took, as lines of
//! `NAME: NUMBER`. The image at `_scripts_start` is both the built-in script and the upload.

use embedded_io::{ErrorKind, ErrorType, Read, Write};
use pmachine_core::Program;
use pmachine_update::{Activity, Client, Key, PublicKey, Schedule, Setting, Update};
use semihosting::println;

use crate::flash::Flash;
use crate::{SCHEDULE, Weighed};

/// The most that one poll has taken.
#[derive(Default)]
struct Cost {
    ticks: u32,
    stack: usize,
}

struct Line {
    device: Weighed,
    schedule: Schedule,
    now: u32,
    /// Of the polls that answered a warrant, the last step of an upload, and anything else; and of loading.
    costs: [Cost; 4],
    /// Which of them the request on the line is.
    kind: usize,
}

pub fn run() {
    static mut KEYS: [PublicKey; 1] = [[0; 32]];
    let (key, keys) = (Key::from_seed([1; 32]).unwrap(), &raw mut KEYS);
    // SAFETY: this runs once, and nothing else names the keys.
    let keys = unsafe { &mut *keys };
    keys[0] = key.public();
    let mut line =
        Line { device: crate::device(keys), schedule: SCHEDULE, now: 0, costs: Default::default(), kind: 2 };

    let mut client = Client::new(&mut line, 0).with_key(key);
    client.upload(Program::load(chip::script()).unwrap().image(), |_| {}).unwrap();
    while client.status().unwrap().update != Update::Confirmed {}
    if cfg!(feature = "settings") {
        // Unsigned, there is time to fill a page of settings.
        for value in 0..if cfg!(feature = "signatures") { 3 } else { 300 } {
            client.set("week[2].start", Setting::Integer(value % 24)).unwrap();
        }
        assert_eq!(client.get("week[2].mode"), Ok(Setting::Name("off")));
        assert!(client.set("week[2].mode", Setting::Name("turbo")).is_err());
    }
    client.revert(false).unwrap();
    assert_eq!(client.crash(), Ok(None));

    for (name, cost) in ["warrant", "finish", "other", "load"].iter().zip(&line.costs) {
        println!("ticks for {name}: {}", cost.ticks);
    }
    println!("stack: {}", line.costs.iter().map(|cost| cost.stack).max().unwrap_or(0));
    let schedule = if cfg!(feature = "schedule") { size_of::<Schedule>() } else { 0 };
    println!("RAM: {}", size_of::<Weighed>() + schedule);
    chip::halt(true)
}

impl Line {
    fn turn(&mut self) {
        self.now += 100;
        let ((activity, ticks), stack) = chip::paint::stack_of(2048, || {
            let started = chip::ticks();
            (self.device.poll(&mut Flash, self.now), chip::ticks() - started)
        });
        let cost = &mut self.costs[if activity.unwrap() == Activity::Loaded { 3 } else { self.kind }];
        *cost = Cost { ticks: cost.ticks.max(ticks), stack: cost.stack.max(stack) };
        self.schedule.poll(&mut self.device, &mut chip::embedding::host(), &mut (), || self.now);
    }
}

impl ErrorType for Line {
    type Error = ErrorKind;
}

impl Read for Line {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        while self.device.outgoing().is_empty() {
            self.turn();
        }
        buffer[0] = self.device.outgoing()[0];
        self.device.sent(1);
        Ok(1)
    }
}

impl Write for Line {
    fn write(&mut self, frame: &[u8]) -> Result<usize, ErrorKind> {
        // After a zero, COBS's byte and the envelope comes the number of the request, unless that is 0.
        self.kind = match (frame[8], frame.len()) {
            (9, 200..) => 0,
            (3, 15) => 1,
            _ => 2,
        };
        self.device.receive(frame);
        Ok(frame.len())
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}
