//! BBC micro:bit, version 1: an nRF51822 whose UART leads to the USB serial port.

use cortex_m::peripheral::NVIC;
pub use cortex_m_rt::entry;
use nrf51_pac::{Interrupt, Peripherals, interrupt};
use pmachine_update::Reset;
use portable_atomic::{AtomicBool, Ordering};

use crate::interrupts;
pub use crate::interrupts::{millis, receive, sleep};

const TX_PIN: usize = 24;
const RX_PIN: usize = 25;

/// The UART says when a byte has gone, but not that it is idle before the first.
static HAS_SENT: AtomicBool = AtomicBool::new(false);

fn chip() -> Peripherals {
    // SAFETY: only this module uses the registers, and the handlers share none with the main loop.
    unsafe { Peripherals::steal() }
}

pub fn start() {
    let Peripherals { CLOCK: clock, GPIO: gpio, UART0: uart, TIMER0: timer, .. } = chip();
    // SAFETY: each value is one that the reference manual gives for its register.
    unsafe {
        // The baud rate needs the crystal. The chip changes to it once it is stable.
        clock.tasks_hfclkstart.write(|w| w.bits(1));

        gpio.outset.write(|w| w.bits(1 << TX_PIN));
        gpio.pin_cnf[TX_PIN].write(|w| w.dir().output());
        gpio.pin_cnf[RX_PIN].write(|w| w.input().connect());
        uart.pseltxd.write(|w| w.bits(TX_PIN as u32));
        uart.pselrxd.write(|w| w.bits(RX_PIN as u32));
        uart.baudrate.write(|w| w.baudrate().baud115200());
        uart.enable.write(|w| w.enable().enabled());
        uart.intenset.write(|w| w.rxdrdy().set());
        uart.tasks_starttx.write(|w| w.bits(1));
        uart.tasks_startrx.write(|w| w.bits(1));

        // 16 MHz ÷ 2⁴ ÷ 1,000
        timer.prescaler.write(|w| w.bits(4));
        timer.cc[0].write(|w| w.bits(1000));
        timer.shorts.write(|w| w.compare0_clear().enabled());
        timer.intenset.write(|w| w.compare0().set());
        timer.tasks_start.write(|w| w.bits(1));

        NVIC::unmask(Interrupt::UART0);
        NVIC::unmask(Interrupt::TIMER0);
    }
}

/// The causes add up until they are cleared. A brown-out leaves none, as switching on does.
pub fn take_reset() -> Reset {
    let register = &chip().POWER.resetreas;
    let causes = register.read();
    // SAFETY: a cause is cleared by writing its own bit.
    register.write(|w| unsafe { w.bits(causes.bits()) });
    let is_fault = causes.dog().bit_is_set() || causes.lockup().bit_is_set() || causes.sreq().bit_is_set();
    if is_fault { Reset::Fault } else { Reset::Unknown }
}

/// The 64 random bits that the factory gave the chip.
pub fn unique_id() -> u64 {
    chip().FICR.deviceid.iter().fold(0, |id, half| id << 32 | u64::from(half.read().bits()))
}

/// From now on, the chip is reset if it is not fed for eight seconds.
pub fn start_watchdog() {
    let watchdog = chip().WDT;
    // SAFETY: any count of the 32,768 Hz clock from 15 up is allowed, and 1 starts a task.
    unsafe {
        watchdog.crv.write(|w| w.bits(8 * 32_768));
        watchdog.tasks_start.write(|w| w.bits(1));
    }
}

/// Gives the firmware another eight seconds.
pub fn feed_watchdog() {
    chip().WDT.rr[0].write(|w| w.rr().reload());
}

#[interrupt]
fn TIMER0() {
    let event = &chip().TIMER0.events_compare[0];
    if event.read().bits() != 0 {
        event.reset();
        interrupts::on_millisecond();
    }
}

#[interrupt]
fn UART0() {
    let uart = chip().UART0;
    while uart.events_rxdrdy.read().bits() != 0 {
        uart.events_rxdrdy.reset();
        interrupts::on_byte(uart.rxd.read().bits() as u8);
    }
}

pub fn can_send() -> bool {
    !HAS_SENT.load(Ordering::Relaxed) || chip().UART0.events_txdrdy.read().bits() != 0
}

pub fn send(byte: u8) {
    let uart = chip().UART0;
    HAS_SENT.store(true, Ordering::Relaxed);
    uart.events_txdrdy.reset();
    // SAFETY: any byte may be sent.
    uart.txd.write(|w| unsafe { w.bits(byte.into()) });
}

/// # Safety
/// `page` is a page of flash that nothing refers to.
pub unsafe fn erase_page(page: *mut u32) {
    let nvmc = chip().NVMC;
    nvmc.config.write(|w| w.wen().een());
    // SAFETY: the caller's promise.
    nvmc.erasepage().write(|w| unsafe { w.bits(page as u32) });
    finish_flash_operation();
}

/// # Safety
/// `word` is a word of flash that nothing refers to.
pub unsafe fn write_word(word: *mut u32, value: u32) {
    chip().NVMC.config.write(|w| w.wen().wen());
    // SAFETY: the caller's promise.
    unsafe { word.write_volatile(value) };
    finish_flash_operation();
}

fn finish_flash_operation() {
    let nvmc = chip().NVMC;
    while nvmc.ready.read().ready().is_busy() {}
    nvmc.config.write(|w| w.wen().ren());
    // The compiler must not keep what it read from flash before.
    cortex_m::asm::dsb();
}
