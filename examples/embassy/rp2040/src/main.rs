//! The blinker on a Raspberry Pi Pico, with a blocking flash driver.

#![no_std]
#![no_main]

use app::{Blinker, Chip, PinState, Settings};
use embassy_executor::Spawner;
use embassy_rp::bind_interrupts;
use embassy_rp::flash::{Blocking, FLASH_BASE, Flash};
use embassy_rp::gpio::{Level, Output};
use embassy_rp::peripherals::{UART0, WATCHDOG};
use embassy_rp::uart::{self, BufferedUart};
use embassy_rp::watchdog::Watchdog;
use pmachine_update::{InPlace, Layout, Reset};

// `memory.x` ends the firmware where these begin.
const K: u32 = 1024;
const SETTINGS: Settings = Settings::new(1904 * K..1912 * K);
const LAYOUT: Layout = Layout::new([1920 * K..1984 * K, 1984 * K..2048 * K], 1912 * K..1920 * K);
const FLASH_SIZE: usize = 2048 * 1024;

const MEMORY: InPlace = InPlace::new(|offset, length| {
    // SAFETY: the flash is mapped at `FLASH_BASE`, and the driver flushes its cache after each change. Only the
    // device writes to the slots, and it keeps no slice of one while it does.
    unsafe { core::slice::from_raw_parts((FLASH_BASE as u32 + offset) as *const u8, length) }
});

bind_interrupts!(struct Irqs {
    UART0_IRQ => uart::BufferedInterruptHandler<UART0>;
});

#[embassy_executor::main]
async fn main(_spawner: Spawner) {
    let p = embassy_rp::init(Default::default());

    let mut watchdog = Watchdog::new(p.WATCHDOG);
    let reset = take_reset(&mut watchdog);
    watchdog.start(app::WATCHDOG);

    let (mut rx, mut tx) = ([0; 512], [0; 256]);
    let mut uart = BufferedUart::new(p.UART0, p.PIN_0, p.PIN_1, Irqs, &mut tx, &mut rx, Default::default());
    // The async driver would gain nothing: it too writes and erases with interrupts off.
    let mut flash = Flash::<_, Blocking, FLASH_SIZE>::new_blocking(p.FLASH);
    let led = Output::new(p.PIN_25, Level::Low);

    // The RP2040 has no id, but the Pico's flash has. On another board, check that its flash has one too.
    let mut id = [0; 8];
    flash.blocking_unique_id(&mut id).unwrap();

    let chip = Chip { layout: LAYOUT, settings: SETTINGS, memory: MEMORY, id: u64::from_le_bytes(id), reset };
    let mut blinker = Blinker::new(chip, led, PinState::High);
    let feed = || watchdog.feed(app::WATCHDOG);
    blinker.run(&mut uart, async |device, now| device.poll(&mut flash, now), feed).await
}

/// Why the chip was reset. The boot ROM uses the watchdog too, to start what it has just flashed. So a reset
/// counts only if this firmware has left its mark, which a power cut or the RUN pin wipes.
fn take_reset(watchdog: &mut Watchdog) -> Reset {
    const MARK: u32 = u32::from_le_bytes(*b"live");
    let was_running = watchdog.get_scratch(0) == MARK;
    watchdog.set_scratch(0, MARK);
    if was_running && watchdog.reset_reason().is_some() { Reset::Fault } else { Reset::Unknown }
}

/// `SCB::sys_reset` would reset one core and no peripheral, and leave no reason behind.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    // SAFETY: the watchdog's owner never runs again.
    Watchdog::new(unsafe { WATCHDOG::steal() }).trigger_reset();
    loop {
        core::hint::spin_loop();
    }
}
