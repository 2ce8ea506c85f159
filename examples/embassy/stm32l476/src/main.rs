//! The blinker on a NUCLEO-L476RG, with an async flash driver and flash that has ECC.

#![no_std]
#![no_main]

mod ecc;

use app::{Blinker, Chip, PinState, Settings};
use embassy_executor::Spawner;
use embassy_stm32::flash::{self, FLASH_BASE, Flash};
use embassy_stm32::gpio::{Level, Output, Pull, Speed};
use embassy_stm32::usart::{self, BufferedUart};
use embassy_stm32::wdg::IndependentWatchdog;
use embassy_stm32::{Config, bind_interrupts, pac, peripherals, rcc, uid};
use pmachine_update::{Crypto, InPlace, Layout, Reset, Software};

use crate::ecc::EccFlash;

// These lie in bank 2. `memory.x` keeps the firmware in bank 1, so it runs on while they are written.
const K: u32 = 1024;
const SETTINGS: Settings = Settings::new(880 * K..888 * K);
const LAYOUT: Layout = Layout::new([896 * K..960 * K, 960 * K..1024 * K], 888 * K..896 * K);

const MEMORY: InPlace = InPlace::new(|offset, length| {
    // SAFETY: the flash is mapped at `FLASH_BASE`. Only the device writes to the slots, and it keeps no slice of
    // one while it does.
    unsafe { core::slice::from_raw_parts((FLASH_BASE + offset as usize) as *const u8, length) }
});

bind_interrupts!(struct Irqs {
    FLASH => flash::InterruptHandler;
    USART2 => usart::BufferedInterruptHandler<peripherals::USART2>;
});

#[embassy_executor::main]
async fn main(_spawner: Spawner) {
    // At 16 MHz the flash has no wait states, so the data cache that `EccFlash` turns off is not missed.
    let mut config = Config::default();
    config.rcc.hsi = true;
    config.rcc.sys = rcc::Sysclk::HSI;
    let p = embassy_stm32::init(config);

    let mut watchdog = IndependentWatchdog::new(p.IWDG, app::WATCHDOG.as_micros() as u32);
    watchdog.unleash();

    let mut config = usart::Config::default();
    config.rx_pull = Pull::Up;
    let (mut rx, mut tx) = ([0; 512], [0; 256]);
    let mut uart = BufferedUart::new(p.USART2, p.PA3, p.PA2, &mut tx, &mut rx, Irqs, config).unwrap();
    let mut flash = EccFlash::new(Flash::new(p.FLASH, Irqs));
    let led = Output::new(p.PA5, Level::Low, Speed::Low);

    let chip = Chip { layout: LAYOUT, settings: SETTINGS, memory: MEMORY, id: id(), reset: take_reset() };
    let mut blinker = Blinker::new(chip, led, PinState::High);
    blinker
        .run(&mut uart, async |device, now| device.poll_async(&mut flash, now).await, || watchdog.pet())
        .await
}

/// The chip's id has 96 bits: a lot, a wafer and a place on it. No 64 of them are unique, so all are hashed.
fn id() -> u64 {
    u64::from_le_bytes(Software.sha512(&uid::uid()).as_chunks().0[0])
}

/// Why the chip was reset. The flags add up until they are cleared. A lockup ends in the watchdog's reset.
fn take_reset() -> Reset {
    let flags = pac::RCC.csr().read();
    pac::RCC.csr().modify(|csr| csr.set_rmvf(true));
    if flags.iwdgrstf() || flags.wwdgrstf() || flags.sftrstf() { Reset::Fault } else { Reset::Unknown }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    cortex_m::peripheral::SCB::sys_reset()
}
