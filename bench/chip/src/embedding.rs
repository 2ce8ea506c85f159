//! The imports and exports that the weighed firmwares use.
//!
//! Whatever the core gives back goes to `black_box`, so that nothing is left out for being unused.

use core::hint::black_box;
use core::task::Poll;

use pmachine_core::{Host, Imports, Machine, Output, Text};

/// Three imports, and output.
pub fn host() -> Host<(), impl Imports<()>> {
    Host::new()
        .import("sample", |_: &mut (), channel: u8| black_box(i32::from(channel)))
        .import("delay", |_: &mut (), _: i32| black_box(Poll::Ready(())))
        .import("log", |_: &mut (), text: Text<'_>| text.bytes().for_each(report))
        .output(write)
}

pub fn write(_: &mut (), text: Output<'_>) {
    text.write(|byte| _ = black_box(byte));
}

/// Reads a result and a variable, writes a variable, and begins a call.
pub fn use_exports(machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>) -> Option<()> {
    let result: i32 = machine.result().or_else(|_| machine.get("total")).map_err(report).ok()?;
    machine.set("limit", result).map_err(report).ok()?;
    machine.start("tick", (result,)).map_err(report).ok()
}

#[cfg(not(feature = "defmt"))]
pub fn report<T>(value: T) {
    black_box(value);
}

#[cfg(feature = "defmt")]
pub fn report(value: impl defmt::Format) {
    defmt::println!("{}", value);
}

/// A transport is not the core's, so this one sends nothing.
#[cfg(feature = "defmt")]
#[defmt::global_logger]
struct Logger;

// SAFETY: it has no state.
#[cfg(feature = "defmt")]
unsafe impl defmt::Logger for Logger {
    fn acquire() {}
    unsafe fn flush() {}
    unsafe fn release() {}
    unsafe fn write(bytes: &[u8]) {
        black_box(bytes);
    }
}
