//! Real ports, slow flash, and layouts that are wrong.

use std::sync::Mutex;

use embedded_io::{ErrorKind, ErrorType, Read, Write};
use fastrand::Rng;
use pmachine_core::Store;
use pmachine_update::Setting::Integer;
use pmachine_update::{
    Activity, Client, ClientError, Config, Device, InRam, Layout, Open, Progress, Settings, Update,
};

use crate::flash::Power;
use crate::line::{FAULTS, spoil};
use crate::parts::{self, Driver, Even, Part, Serial, Uneven};
use crate::product::{OWNER, Product, config_for, fragile, pascal, script};
use crate::{assert_has, new_product, refusal};

/// Uploads, sets and reverts, on empty flash. It gives the flash and the number of requests.
fn converse<P: Part>(prepare: impl FnOnce(&mut Product<P>)) -> (Vec<u8>, usize) {
    parts::install(&[], 0xff);
    let mut product = Product::<P>::boot();
    prepare(product.run_for(1000));
    assert_eq!(product.update(&fragile(1)).unwrap().update, Update::Confirmed);
    product.signed(OWNER).store("level", Integer(7)).unwrap();
    product.signed(OWNER).revert(false).unwrap();
    assert_eq!([product.get("number"), product.get("level")], ["Integer(0)", "Integer(7)"]);
    (parts::cells().bytes, product.requests.len())
}

#[test]
fn a_port_that_takes_one_byte_at_a_time_or_needs_flush_costs_no_retry() {
    fn on<P: Part>() {
        let plain = converse::<P>(|_| {});
        for (takes_one_byte, needs_flush) in [(true, false), (false, true), (true, true)] {
            let fussy = converse::<P>(|product| {
                (product.uart.takes_one_byte, product.uart.needs_flush) = (takes_one_byte, needs_flush);
            });
            assert!(fussy == plain);
        }
    }
    on::<Even>();
    on::<Serial>();
}

#[test]
fn a_reply_can_be_taken_in_pieces() {
    let mut product = new_product();
    product.anyone().status().unwrap();
    product.device.receive(&product.requests[0]);
    let (whole, mut pieces) = (product.device.outgoing().to_vec(), Vec::<u8>::new());
    while let Some(piece) = product.device.outgoing().chunks(3).next() {
        pieces.extend(piece);
        product.device.sent(3);
    }
    assert!(whole.len() > 12 && pieces == whole);
}

#[test]
fn signed_requests_get_through_a_line_that_spoils_one_frame_in_four() {
    let clean = converse::<Even>(|_| {}).0;
    for seed in 0..100 {
        let (mut dice, mut last) = (Rng::with_seed(seed), [vec![], vec![]]);
        let channel = Box::new(move |to, frame: Vec<u8>| {
            let earlier = std::mem::replace(&mut last[to as usize], frame.clone());
            if dice.u8(..4) == 0 { spoil(dice.usize(..FAULTS), frame, &earlier, &mut dice) } else { frame }
        });
        assert!(converse::<Even>(|product| product.channel = channel).0 == clean, "seed {seed}");
    }
}

#[test]
fn an_erase_may_take_many_seconds() {
    let (quick, slow) = (converse::<Uneven>(|_| {}), converse::<Uneven>(|product| product.erase_ms = 8000));
    assert!(slow.0 == quick.0 && slow.1 > quick.1 + 50);
}

#[test]
fn a_port_that_takes_nothing_is_no_panic_and_no_hang() {
    struct Stuck;

    impl ErrorType for Stuck {
        type Error = ErrorKind;
    }

    impl Read for Stuck {
        fn read(&mut self, _: &mut [u8]) -> Result<usize, ErrorKind> {
            Err(ErrorKind::TimedOut)
        }
    }

    impl Write for Stuck {
        fn write(&mut self, _: &[u8]) -> Result<usize, ErrorKind> {
            Ok(0)
        }

        fn flush(&mut self) -> Result<(), ErrorKind> {
            Ok(())
        }
    }

    assert_eq!(Client::new(Stuck, 0).status(), Err(ClientError::Silent));
    let mut product = new_product();
    product.anyone().status().unwrap();
    product.device.receive(&product.requests[0]);
    assert!(!product.device.outgoing().is_empty());
    assert_eq!((product.device.send(&mut Stuck), product.device.outgoing()), (Ok(()), &[][..]));
}

#[test]
fn a_script_in_ram_runs_on_during_an_upload_and_is_back_after_a_refusal() {
    parts::install(&[], 0xff);
    let mut product = Product::<Serial>::boot();
    product.update(&script(1, "", "number := number + 1")).unwrap();
    product.activities.clear();
    assert_has(refusal(product.anyone().upload(&fragile(2), |_| {})), "unsigned");
    assert_eq!(product.run_for(500).activities, []);
    assert_has(refusal(product.update(&pascal("begin end."))), "must export");
    assert_eq!(
        product.run_for(1000).activities,
        [Ok(Activity::Loaded), Ok(Activity::Started { dropped: 0 })]
    );
    assert!(matches!(product.anyone().get("number"), Ok(Integer(9..=12))));
}

#[test]
fn a_wrong_layout_is_named_and_nothing_is_written() {
    const K: u32 = 1024;
    for (slots, journal, cause) in [
        ([0..2 * K, K..4 * K], 4 * K..6 * K, "the range 0..2048 overlaps another"),
        ([0..2 * K, 2 * K..4 * K], 5 * K..7 * K, "the range 5120..7168 overlaps another"),
        ([0..2 * K, 2 * K..4 * K - 4], 4 * K..6 * K, "the range 2048..4092 is not whole sectors"),
        ([0..2 * K, 10 * K..12 * K], 4 * K..6 * K, "the range 10240..12288 is not within the flash"),
        ([0..0, 2 * K..4 * K], 4 * K..6 * K, "the range 0..0 is not within the flash"),
        ([0..2 * K, 2 * K..4 * K], 4 * K..5 * K, "the range 4096..5120 has fewer than two pages"),
    ] {
        parts::install(&[], 0xff);
        let mut product = Product::<Even>::with(config_for(Layout::new(slots, journal)), None);
        assert_eq!(product.run_for(1000).activities.last(), Some(&Err(cause.into())));
        assert_eq!(refusal(product.anyone().status()), cause);
        assert!(product.device.machine().is_none() && product.flash.power.operations() == 0);
    }
    let mut device = Device::new(
        crate::product::config::<Even>(),
        Store::<256>::new(),
        Even::memory(),
        Open,
        Settings::<900>::new(Even::SETTINGS),
    );
    assert_has(
        device.poll(&mut Driver::<Even>::new(Power::default()), 0).unwrap_err(),
        "the settings need pages of",
    );
}

#[test]
fn a_chip_that_sleeps_until_something_is_due_misses_nothing() {
    let mut product = new_product();
    product.update(&fragile(1)).unwrap();
    product.signed(OWNER).store("level", Integer(0)).unwrap();
    let (mut product, mut turns, mut times) = (crate::reset(), 0, Vec::new());
    let start = product.clock.get();
    while times.len() < 6 {
        let (progress, now) = (product.turn_without_sleep().0, product.clock.get());
        match progress {
            Progress::Waiting => product
                .clock
                .set(now.wrapping_add(product.device.due_in(now).min(product.schedule.due_in(now)))),
            Progress::Stopped | Progress::Ticked(1..) => times.push(now.wrapping_sub(start)),
            _ => {}
        }
        turns += 1;
    }
    // The grace, three traps that are two seconds apart, and the ticks of the built-in script.
    assert_eq!(times, [600, 2700, 4800, 4900, 5000, 5100]);
    assert!(turns < 40, "{turns} turns");
}

#[test]
fn a_device_can_be_a_static() {
    const CONFIG: Config = Config::new(
        Layout::new(Even::SLOTS, Even::JOURNAL),
        include_bytes!("../pcode/images/v1-slots.pmi"),
        |_| Ok(()),
    );
    static DEVICE: Mutex<Device<Store<2000>, InRam<[u8; 512]>>> =
        Mutex::new(Device::new(CONFIG, Store::new(), InRam::new([0; 512]), Open, Settings::NONE));

    parts::install(&[], 0xff);
    let (mut device, mut flash) = (DEVICE.lock().unwrap(), Driver::<Even>::new(Power::default()));
    let polls =
        [0, 0, 499, 500].map(|now| (device.poll(&mut flash, now).unwrap(), device.machine().is_some()));
    assert_eq!(
        polls,
        [(Activity::Loaded, false), (Activity::Idle, false), (Activity::Idle, false), (Activity::Busy, true)]
    );
    assert_eq!(device.status().slot_bytes, 512);
}
