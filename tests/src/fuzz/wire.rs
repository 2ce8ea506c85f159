//! A field update in which any frame may be replaced: neither end panics, and the device keeps a script.
//!
//! An input is a run of records, each a kind, a length and so many bytes. They are taken in turn by the
//! client, to decide what it asks, and by the line, to decide what becomes of a frame.

use std::cell::RefCell;
use std::sync::LazyLock;

use pmachine_core::Program;
use pmachine_update::Setting;

use super::image::seal;
use crate::update::device::{self, Device, FLASH, on};
use crate::update::flash::Power;
use crate::update::line::{Line, rewrite};

/// Where the message begins, in the content of a frame.
const MESSAGE: usize = 6;

/// Scripts to upload; the first has a setting of each type.
static SCRIPTS: LazyLock<[Vec<u8>; 4]> = LazyLock::new(|| {
    let settings = ".export n: 0..9 = 5\n.export r: real = 6\n.export b: boolean = 7\n.export c: char = 8\n\
        .export e: (eco, boost) = 9\n.export s: string[4] = 10\n\
        .export a: array[1..2] of record(x: integer, y: char) = 15\nssp 20\nstp";
    [device::image(settings), device::good(1, 300), device::trapping(), device::looping()]
});

pub fn check(input: &[u8]) {
    let rest = RefCell::new(input);
    let record = || {
        let (&[kind, length], after) = rest.borrow().split_first_chunk()?;
        let (bytes, after) = after.split_at(after.len().min(length.into()));
        rest.replace(after);
        Some((kind, bytes))
    };
    let line = Line::new(|_, frame: Vec<u8>| match record() {
        Some((1, bytes)) => bytes.into(),
        Some((2, bytes)) => [bytes, &frame, &frame].concat(),
        Some((3, bytes)) => rewrite(&frame, |content| drop(content.splice(MESSAGE.., bytes.iter().copied()))),
        Some((4, bytes)) => {
            rewrite(&frame, |content| content.iter_mut().zip(bytes).for_each(|(x, y)| *x ^= y))
        }
        _ => frame,
    });
    let (mut flash, power) = (vec![0xff; FLASH], Power::default());
    let mut device: Device = Device::boot(&mut flash, &power, &line);
    while let Some((kind, bytes)) = record() {
        let (name, number) = (String::from_utf8_lossy(bytes), bytes.first().map_or(0, |&byte| byte));
        let values = [
            Setting::Integer(3),
            Setting::Integer(i64::MIN),
            Setting::Real(f32::NAN),
            Setting::Real(1.5),
            Setting::Boolean(true),
            Setting::Char(b'x'),
            Setting::Name("eco"),
            Setting::Text(bytes),
        ];
        let mut image = bytes.to_vec();
        seal(&mut image);
        let outcome = device.talk(|client| match kind {
            0 => client.upload(&SCRIPTS[usize::from(number) % SCRIPTS.len()], |_| {}),
            1 => client.upload(&image, |_| {}),
            2 => client.status().map(drop),
            3 => client.crash().map(|crash| _ = crash.map(|crash| (crash.kind(), crash.message().len()))),
            4 => client.setting_name(number.into()).map(drop),
            5 => client.get(&name).map(drop),
            _ => client.set(&name, values[usize::from(kind) % values.len()]),
        });
        let _ = outcome.map_err(|error| error.to_string());
    }
    on(&mut flash, |device| {
        let script = device.status().script;
        assert_eq!(Program::load(&device.script()).unwrap().id(), script);
    });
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
        for (kind, name) in
            (2..16).zip(["c", "n", "e", "a[2].x", "e", "s", "n", "a[1].y", "r", "r", "b", "c", "e", "s"])
        {
            seeds.push(
                [upload.clone(), record(kind, name.as_bytes()), clean(1), record(4, &[0; 24])].concat(),
            );
        }
    }
    seeds
}
