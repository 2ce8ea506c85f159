//! Flash, frames and packages that were released, which every later release must open. The files never change: a
//! new version gets new ones.

use std::cell::RefCell;
use std::fmt::Write;
use std::rc::Rc;

use embedded_io::{Read, Write as _};
use pmachine_core::TrapKind;
use pmachine_tests::update::device::{FLASH, on};
use pmachine_update::Setting::{Integer, Text};
use pmachine_update::{ClientError, Config, Layout, Origin, Package, Reset, Update};

use crate::line::To;
use crate::parts::{self, Even, Part};
use crate::product::{OWNER, Product, key, owner};
use crate::{id, reset};

/// What an `Updater` left: a confirmed script in slot 0, and one that trapped on trial in slot 1.
const UPDATERS_FLASH: &[u8] = include_bytes!("../update/samples/flash-v1.bin");
const UPDATERS_EXCHANGE: &str = include_str!("../update/samples/exchange-v1.txt");

/// Version 7 of `pump`: a script that traps while its `level` is 0.
const PACKAGE: &[u8] = include_bytes!("samples/package-v1.pmp");
/// A frame on each line: `>` goes to the device, and `<` comes from it.
const SIGNED_EXCHANGE: &str = include_str!("samples/signed-exchange-v1.txt");
/// What that exchange left.
const DEVICES_FLASH: &[u8] = include_bytes!("samples/device-flash-v1.bin");

fn package() -> Package<'static> {
    Package::open(PACKAGE).unwrap()
}

/// A firmware that takes any script.
fn lenient(built_in: &'static [u8]) -> Config {
    Config::new(Layout::new(Even::SLOTS, Even::JOURNAL), built_in, |_| Ok(()))
}

#[test]
fn the_stored_package_opens() {
    let package = package();
    assert_eq!((package.verify(), *package.key()), (Ok(()), key(OWNER).public()));
    assert_eq!((package.statement().product(), package.statement().version()), ("pump", 7));
}

#[test]
fn the_stored_flash_of_a_device_opens() {
    parts::install(DEVICES_FLASH, 0);
    let mut product = reset();
    let details = product
        .anyone()
        .details()
        .unwrap()
        .map(|details| (details.version, details.least_version, details.strikes));
    assert_eq!((details, product.device.status().script), (Some((7, 8, 1)), id(package().image())));
    assert_eq!(product.stored(), ["title=Text([104, 97, 108, 108])", "level=Integer(3)"]);
    assert_eq!(product.device.crash().unwrap().kind(), Some(TrapKind::OutOfRange));
}

#[test]
fn both_ends_still_hold_the_signed_exchange_and_it_leaves_the_stored_flash() {
    parts::install(&[], 0xff);
    let exchange = Rc::new(RefCell::new(String::new()));
    let (mut product, log) =
        (Product::<Even>::with(lenient(package().image()), Some(owner(1))), exchange.clone());
    product.channel = Box::new(move |to, frame| {
        let hex = String::from_iter(frame.iter().map(|byte| format!("{byte:02x}")));
        writeln!(log.borrow_mut(), "{} {hex}", if to == To::Device { '>' } else { '<' }).unwrap();
        frame
    });
    product.run_for(1000).anyone().install(&package(), |_| {}).unwrap();
    product.after_trial();
    product.update(package().image()).unwrap();
    let mut client = product.signed(OWNER);
    client.revert(false).unwrap();
    client.store("title", Text(b"hall")).unwrap();
    client.store("number", Integer(4)).unwrap();
    client.unset("number").unwrap();
    client.set("level", Integer(3)).unwrap();
    product.run_for(1000).clock.set(1 << 20);
    product.signed(OWNER).set_temporarily("level", Integer(0)).unwrap();
    assert_eq!(product.run_for(1000).stored().len(), 2);
    assert_eq!(Vec::from_iter(exchange.borrow().lines()), Vec::from_iter(SIGNED_EXCHANGE.lines()));
    assert!(parts::cells().bytes == DEVICES_FLASH);
}

#[test]
fn a_device_opens_an_updaters_flash_and_an_updater_a_devices() {
    parts::install(UPDATERS_FLASH, 0);
    let mut product =
        Product::<Even>::with(lenient(package().image()), Some(owner(1))).after(Reset::Ordinary);
    assert_eq!(product.anyone().crash().unwrap().unwrap().message(), "value out of range: 7 is not in 0..5");
    assert_eq!(
        (product.device.status().origin, product.get("version")),
        (Origin::Slot(0), "Integer(1)".into())
    );

    let image = pmachine_tests::update::device::good(2, 0);
    product.signed(OWNER).upload(&image, |_| {}).unwrap();
    while product.device.machine().is_none() {
        product.device.poll(&mut product.flash, 0).unwrap();
    }
    product.device.confirm();
    assert_eq!(product.after_trial().update, Update::Confirmed);
    on(&mut parts::cells().bytes[..FLASH], |updater| {
        assert_eq!((updater.status().origin, updater.script()), (Origin::Slot(1), image));
        assert_eq!(
            updater.talk(|client| client.crash()).unwrap().unwrap().kind(),
            Some(TrapKind::OutOfRange)
        );
    });
}

#[test]
fn an_open_device_answers_the_first_protocol_as_an_updater_did() {
    let frames = UPDATERS_EXCHANGE.lines().map(|line| {
        Vec::from_iter(
            (2..line.len()).step_by(2).map(|at| u8::from_str_radix(&line[at..at + 2], 16).unwrap()),
        )
    });
    parts::install(&[], 0xff);
    let built_in = pmachine_core::Program::load(&UPDATERS_FLASH[256..]).unwrap().image();
    let mut product = Product::<Even>::with(lenient(built_in), None);
    // Those scripts have no tick, and were confirmed when their main program had ended.
    product.schedule = pmachine_update::Schedule::new("tick", u32::MAX).trial_ticks(0);
    for [request, reply] in Vec::from_iter(frames).as_chunks().0 {
        product.run_for(1000).write_all(request).unwrap();
        let mut answer = vec![0; reply.len()];
        product.read_exact(&mut answer).unwrap();
        assert_eq!(&answer, reply);
    }
}

#[test]
fn an_updater_takes_the_image_of_a_package() {
    on(&mut [0xff; FLASH], |updater| {
        let image = pmachine_tests::update::device::good(2, 0);
        let file = crate::product::package(OWNER, "pump", 1, &image);
        updater.talk(|client| {
            assert_eq!(client.details(), Ok(None));
            assert_eq!(client.revert(false), Err(ClientError::Unsupported));
            client.install(&Package::open(&file).unwrap(), |_| {}).unwrap();
        });
        assert_eq!(updater.status().script, id(&image));
    });
}
