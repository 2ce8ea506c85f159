//! A field update in which any frame may be replaced: neither end panics, the device keeps a script, and a
//! stranger changes nothing.
//!
//! An input is a run of records, each a kind, a length and so many bytes. They are taken in turn by the
//! client, to decide what it asks, and by the line, to decide what becomes of a frame.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::LazyLock;

use embedded_io::{ErrorKind, Read, Write};
use pmachine_core::Program;
use pmachine_update::{Client, Config, Layout, Package, Schedule, Setting};

use super::image::seal;
use crate::update::device::{self, Device, FLASH, on};
use crate::update::flash::Power;
use crate::update::line::{Line, rewrite};
use crate::update::parts::{self, Part, Serial};
use crate::update::product::{OWNER, Product, STRANGER, owner};

/// Where the message begins, in the content of a frame.
const MESSAGE: usize = 6;

/// Scripts to upload; the first has a setting of each type.
static SCRIPTS: LazyLock<[Vec<u8>; 4]> = LazyLock::new(|| {
    let settings = ".export n: 0..9 = 5\n.export r: real = 6\n.export b: boolean = 7\n.export c: char = 8\n\
        .export e: (eco, boost) = 9\n.export s: string[4] = 10\n\
        .export a: array[1..2] of record(x: integer, y: char) = 15\nssp 20\nstp";
    [device::image(settings), device::good(1, 300), device::trapping(), device::looping()]
});

/// The records that are left.
#[derive(Clone)]
struct Records(Rc<RefCell<std::vec::IntoIter<u8>>>);

impl Records {
    fn new(input: &[u8]) -> Self {
        Self(Rc::new(RefCell::new(Vec::from(input).into_iter())))
    }

    fn next(&self) -> Option<(u8, Vec<u8>)> {
        let mut rest = self.0.borrow_mut();
        let (kind, length) = (rest.next()?, rest.next()?);
        Some((kind, rest.by_ref().take(length.into()).collect()))
    }

    /// What arrives of a frame.
    fn carry(&self, frame: Vec<u8>) -> Vec<u8> {
        match self.next() {
            Some((1, bytes)) => bytes,
            Some((2, bytes)) => [&bytes[..], &frame, &frame].concat(),
            Some((3, bytes)) => rewrite(&frame, |content| drop(content.splice(MESSAGE.., bytes))),
            Some((4, bytes)) => {
                rewrite(&frame, |content| content.iter_mut().zip(bytes).for_each(|(x, y)| *x ^= y))
            }
            _ => frame,
        }
    }
}

/// Makes the request that a record stands for. It may fail.
fn ask(client: &mut Client<impl Read<Error = ErrorKind> + Write>, (kind, bytes): (u8, Vec<u8>)) {
    let (name, number) = (String::from_utf8_lossy(&bytes), bytes.first().map_or(0, |&byte| byte));
    let values = [
        Setting::Integer(3),
        Setting::Integer(i64::MIN),
        Setting::Real(f32::NAN),
        Setting::Real(1.5),
        Setting::Boolean(true),
        Setting::Char(b'x'),
        Setting::Name("eco"),
        Setting::Text(&bytes),
    ];
    let mut image = bytes.clone();
    seal(&mut image);
    let outcome = match kind {
        0 => client.upload(&SCRIPTS[usize::from(number) % SCRIPTS.len()], |_| {}),
        1 => client.upload(&image, |_| {}),
        2 => client.status().map(drop),
        3 => client.crash().map(|crash| _ = crash.map(|crash| (crash.kind(), crash.message().len()))),
        4 => client.setting_name(number.into()).map(drop),
        5 => client.get(&name).map(drop),
        16 => client.revert(number % 2 == 1),
        17 => client.unset(&name),
        18 => client.stored(number.into()).map(drop),
        19 => Package::open(&bytes).map_or(Ok(()), |package| client.install(&package, |_| {})),
        _ => client.set(&name, values[usize::from(kind) % values.len()]),
    };
    let _ = outcome.map_err(|error| error.to_string());
}

pub fn check(input: &[u8]) {
    check_updater(&Records::new(input));
    for signer in [OWNER, STRANGER] {
        check_device(&Records::new(input), signer);
    }
}

fn check_updater(records: &Records) {
    let line = Line::new(|_, frame| records.carry(frame));
    let (mut flash, power) = (vec![0xff; FLASH], Power::default());
    let mut device: Device = Device::boot(&mut flash, &power, &line);
    while let Some(record) = records.next() {
        device.talk(|client| ask(client, record));
    }
    on(&mut flash, |device| {
        let script = device.status().script;
        assert_eq!(Program::load(&device.script()).unwrap().id(), script);
    });
}

fn check_device(records: &Records, signer: u8) {
    let boot = || {
        let config = Config::new(Layout::new(Serial::SLOTS, Serial::JOURNAL), &SCRIPTS[0], |_| Ok(()));
        let mut product = Product::<Serial>::with(config, Some(owner(1)));
        // These scripts have a main program alone.
        product.schedule = Schedule::new("tick", u32::MAX).fuel(1000).trial_ticks(0);
        product
    };
    parts::install(&[], 0xff);
    let (mut product, line) = (boot(), records.clone());
    product.channel = Box::new(move |_, frame| line.carry(frame));
    while let Some(record) = records.next() {
        ask(&mut product.signed(signer), record);
    }
    assert!(signer == OWNER || product.flash.power.operations() == 0, "a stranger has written to the flash");
    let mut product = boot();
    assert!(product.run_for(1000).activities.iter().all(Result::is_ok) && !product.activities.is_empty());
}

pub fn seeds() -> Vec<Vec<u8>> {
    let record = |kind: u8, bytes: &[u8]| [&[kind, bytes.len() as u8], bytes].concat();
    let clean = |frames: usize| record(0, &[]).repeat(frames);
    let mut seeds = Vec::new();
    for (number, script) in SCRIPTS.iter().enumerate() {
        let frames = 2 * (2 + script.len().div_ceil(192));
        let upload = match script.len() {
            ..256 => [record(1, script), clean(frames)].concat(),
            _ => [record(0, &[number as u8]), clean(frames)].concat(),
        };
        for (kind, name) in (2..).zip([
            "c", "n", "e", "a[2].x", "e", "s", "n", "a[1].y", "r", "r", "b", "c", "e", "s", "", "n", "",
        ]) {
            seeds.push(
                [upload.clone(), record(kind, name.as_bytes()), clean(1), record(4, &[0; 24])].concat(),
            );
        }
    }
    seeds
}
