//! The blinker on an nRF52840 DK, with a blocking flash driver.

#![no_std]
#![no_main]

use app::{Blinker, Chip, PinState, Settings};
use embassy_executor::Spawner;
use embassy_nrf::buffered_uarte::{self, BufferedUarte};
use embassy_nrf::config::{Config, HfclkSource};
use embassy_nrf::gpio::{Level, Output, OutputDrive};
use embassy_nrf::nvmc::Nvmc;
use embassy_nrf::wdt::{self, HaltConfig, Watchdog};
use embassy_nrf::{bind_interrupts, pac, peripherals, uarte};
use pmachine_update::{InPlace, Layout, Reset};

// `memory.x` ends the firmware where these begin.
const K: u32 = 1024;
const SETTINGS: Settings = Settings::new(880 * K..888 * K);
const LAYOUT: Layout = Layout::new([896 * K..960 * K, 960 * K..1024 * K], 888 * K..896 * K);

const MEMORY: InPlace = InPlace::new(|offset, length| {
    // SAFETY: the flash is mapped at 0, and no slot begins there. Only the device writes to the slots, and it
    // keeps no slice of one while it does.
    unsafe { core::slice::from_raw_parts(offset as *const u8, length) }
});

bind_interrupts!(struct Irqs {
    UARTE0 => buffered_uarte::InterruptHandler<peripherals::UARTE0>;
});

#[embassy_executor::main]
async fn main(_spawner: Spawner) {
    let mut config = Config::default();
    // The internal oscillator is too rough for a UART.
    config.hfclk_source = HfclkSource::ExternalXtal;
    let p = embassy_nrf::init(config);

    let mut config = wdt::Config::default();
    config.timeout_ticks = app::WATCHDOG.as_secs() as u32 * 32_768;
    config.action_during_debug_halt = HaltConfig::Pause;
    let Ok((_, [mut watchdog])) = Watchdog::try_new(p.WDT, config) else {
        // An earlier firmware started it with other settings, and only its own reset ends those.
        panic!()
    };

    // The driver's DMA fills one half at a time. A half lasts 178 ms, and an erase halts the processor for 85.
    let (mut rx, mut tx) = ([0; 4096], [0; 256]);
    let mut uart = BufferedUarte::new(
        p.UARTE0,
        p.TIMER1,
        p.PPI_CH0,
        p.PPI_CH1,
        p.PPI_GROUP0,
        p.P0_08,
        p.P0_06,
        Irqs,
        uarte::Config::default(),
        &mut rx,
        &mut tx,
    );
    let mut flash = Nvmc::new(p.NVMC);
    let led = Output::new(p.P0_13, Level::High, OutputDrive::Standard);

    let chip = Chip { layout: LAYOUT, settings: SETTINGS, memory: MEMORY, id: id(), reset: take_reset() };
    let mut blinker = Blinker::new(chip, led, PinState::Low);
    blinker.run(&mut uart, async |device, now| device.poll(&mut flash, now), || watchdog.pet()).await
}

fn id() -> u64 {
    u64::from(pac::FICR.deviceid(1).read()) << 32 | u64::from(pac::FICR.deviceid(0).read())
}

/// Why the chip was reset. The flags add up until they are cleared, by writing them back.
fn take_reset() -> Reset {
    let flags = pac::POWER.resetreas().read();
    pac::POWER.resetreas().write_value(flags);
    if flags.dog() || flags.lockup() || flags.sreq() { Reset::Fault } else { Reset::Unknown }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    cortex_m::peripheral::SCB::sys_reset()
}
