//! Flash and frames of version 1, which every later release must open. The files never change: a new
//! version gets new ones.

use std::fmt::Write;

use pmachine_core::{Program, TrapKind};
use pmachine_update::{Origin, Setting, Update};

use crate::device::{Device, FLASH, SLOT, on, refusal};
use crate::flash::Power;
use crate::line::{Line, To};

/// Slot 0 has a confirmed script, slot 1 one that trapped on trial, and the journal says so.
const STORED_FLASH: &[u8; FLASH] = include_bytes!("samples/flash-v1.bin");

/// A frame on each line: `>` goes to the device, and `<` comes from it.
const STORED_EXCHANGE: &str = include_str!("samples/exchange-v1.txt");

fn stored_image(slot: usize) -> &'static [u8] {
    Program::load(&STORED_FLASH[slot * SLOT + 256..]).unwrap().image()
}

#[test]
fn stored_flash_opens() {
    on(&mut STORED_FLASH.to_vec(), |device| {
        assert_eq!(device.status().origin, Origin::Slot(0));
        device.talk(|client| {
            assert_eq!(client.get("version"), Ok(Setting::Integer(1)));
            let crash = client.crash().unwrap().unwrap();
            assert_eq!(crash.script(), Program::load(stored_image(1)).unwrap().id());
            assert_eq!((crash.kind(), crash.backtrace()), (Some(TrapKind::OutOfRange), &[6][..]));
        });
    });
}

#[test]
fn both_ends_still_hold_the_stored_exchange_and_it_leaves_the_stored_flash() {
    let (mut flash, power, mut exchange) = (vec![0xff; FLASH], Power::default(), String::new());
    let line = Line::new(|to, frame: Vec<u8>| {
        let hex = String::from_iter(frame.iter().map(|byte| format!("{byte:02x}")));
        writeln!(exchange, "{} {hex}", if to == To::Device { '>' } else { '<' }).unwrap();
        frame
    });
    let mut device: Device = Device::boot_with(stored_image(0), &mut flash, &power, &line);
    assert_eq!(device.status().origin, Origin::BuiltIn);
    assert_eq!(device.update(stored_image(0)).unwrap().update, Update::Confirmed);
    assert_eq!(device.update(stored_image(1)).unwrap().update, Update::RolledBack);
    device.talk(|client| {
        assert_eq!(client.setting_name(0), Ok(Some("version")));
        client.set("version", Setting::Integer(-2)).unwrap();
        assert_eq!(client.get("version"), Ok(Setting::Integer(-2)));
        let others = [
            Setting::Real(1.5),
            Setting::Boolean(true),
            Setting::Char(b'x'),
            Setting::Name("eco"),
            Setting::Text(b"hall"),
        ];
        assert!(
            others
                .map(|value| refusal(client.set("version", value)))
                .iter()
                .all(|words| words.contains("takes"))
        );
        assert_eq!(client.crash().unwrap().unwrap().message(), "value out of range: 7 is not in 0..5");
    });
    drop(line);
    assert_eq!(exchange.lines().collect::<Vec<_>>(), STORED_EXCHANGE.lines().collect::<Vec<_>>());
    assert!(flash == STORED_FLASH);
}
