//! QEMU's RISC-V `virt`: an RV32IMAC hart, a CLINT timer and a 16550 UART.

pub use riscv_rt::entry;

pub use crate::emulated::*;

const TIME: *const u64 = 0x0200_bff8 as _;
const TIME_COMPARE: *mut u64 = 0x0200_4000 as _;
const TICKS_PER_MILLISECOND: u64 = 10_000;

const UART_DATA: *mut u8 = 0x1000_0000 as _;
const UART_FIFO_CONTROL: *mut u8 = 0x1000_0002 as _;
const UART_LINE_STATUS: *const u8 = 0x1000_0005 as _;
const LONGEST_FIFO: u8 = 0xc1;
const HAS_RECEIVED: u8 = 1 << 0;
const CAN_SEND: u8 = 1 << 5;

pub fn start() {
    // SAFETY: it is a register. Interrupts stay off as a whole, so the timer only ends `wfi`.
    unsafe {
        UART_FIFO_CONTROL.write_volatile(LONGEST_FIFO);
        riscv::register::mie::set_mtimer();
    }
}

fn ticks() -> u64 {
    loop {
        // SAFETY: it is a register.
        let (first, second) = unsafe { (TIME.read_volatile(), TIME.read_volatile()) };
        // Each is read in two halves, which a carry may fall between.
        if first >> 32 == second >> 32 && first <= second {
            return first;
        }
    }
}

/// The milliseconds since the start. It wraps after 49 days.
pub fn millis() -> u32 {
    (ticks() / TICKS_PER_MILLISECOND) as u32
}

/// Waits for a millisecond at most.
pub fn sleep() {
    // SAFETY: it is a register.
    unsafe { TIME_COMPARE.write_volatile(ticks() + TICKS_PER_MILLISECOND) };
    riscv::asm::wfi();
}

fn line_status() -> u8 {
    // SAFETY: it is a register.
    unsafe { UART_LINE_STATUS.read_volatile() }
}

pub fn receive() -> Option<u8> {
    // SAFETY: it is a register.
    (line_status() & HAS_RECEIVED != 0).then(|| unsafe { UART_DATA.read_volatile() })
}

pub fn can_send() -> bool {
    line_status() & CAN_SEND != 0
}

pub fn send(byte: u8) {
    // SAFETY: it is a register.
    unsafe { UART_DATA.write_volatile(byte) }
}

#[unsafe(export_name = "ExceptionHandler")]
extern "C" fn on_exception(_: &riscv_rt::TrapFrame) -> ! {
    defmt::error!("exception at {=usize:#x}", riscv::register::mepc::read());
    crate::halt(false)
}
