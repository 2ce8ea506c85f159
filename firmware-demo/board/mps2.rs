//! Arm MPS2 with the AN386 image: a Cortex-M4F and a CMSDK UART.

use cortex_m::interrupt::InterruptNumber;
use cortex_m::peripheral::NVIC;
use cortex_m::peripheral::syst::SystClkSource;
pub use cortex_m_rt::entry;
use cortex_m_rt::exception;

pub use crate::emulated::*;
use crate::interrupts;
pub use crate::interrupts::{millis, receive, sleep};

const CLOCK_HZ: u32 = 25_000_000;

/// The registers of the first UART, by address.
#[derive(Clone, Copy)]
enum Uart {
    Data = 0x4000_4000,
    State = 0x4000_4004,
    Control = 0x4000_4008,
    ClearInterrupt = 0x4000_400c,
    BaudDivider = 0x4000_4010,
}

const TX: u32 = 1 << 0;
const RX: u32 = 1 << 1;
const RX_INTERRUPT: u32 = 1 << 3;

impl Uart {
    fn read(self) -> u32 {
        // SAFETY: it is the address of a register.
        unsafe { (self as usize as *const u32).read_volatile() }
    }

    fn write(self, value: u32) {
        // SAFETY: as above.
        unsafe { (self as usize as *mut u32).write_volatile(value) }
    }
}

#[derive(Clone, Copy)]
struct UartReceived;

// SAFETY: that is its number on this board.
unsafe impl InterruptNumber for UartReceived {
    fn number(self) -> u16 {
        0
    }
}

pub fn start() {
    Uart::BaudDivider.write(CLOCK_HZ / 115_200);
    Uart::Control.write(TX | RX | RX_INTERRUPT);
    // SAFETY: no critical section relies on the interrupt being masked.
    unsafe { NVIC::unmask(UartReceived) };

    let mut timer = cortex_m::Peripherals::take().expect("nothing else takes them").SYST;
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(CLOCK_HZ / 1000 - 1);
    timer.enable_interrupt();
    timer.enable_counter();
}

#[exception]
fn SysTick() {
    interrupts::on_millisecond();
}

/// The board has no peripheral crate to name its interrupts, and only the UART's is unmasked.
#[exception]
unsafe fn DefaultHandler(_number: i16) {
    Uart::ClearInterrupt.write(RX);
    while Uart::State.read() & RX != 0 {
        interrupts::on_byte(Uart::Data.read() as u8);
    }
}

pub fn can_send() -> bool {
    Uart::State.read() & TX == 0
}

pub fn send(byte: u8) {
    Uart::Data.write(byte.into());
}
