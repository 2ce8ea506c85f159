//! pmachine for firmware in C or C++. `include/pmachine.h` is made from this crate, and `docs/c.md` is its page.
//!
//! | module | has |
//! | --- | --- |
//! | `machine` | a machine in the caller's storage: loading and running |
//! | `inspect` | its traps, tasks and snapshots |
//! | `native` | native code |
//! | `glue` | what the header from `pmachine bindings` calls |
//! | `device` | field updates over the caller's flash and link |
//!
//! # Safety
//!
//! Every function trusts only this of its caller: a pointer that is not null leads to as much as its type or its
//! length says; what is kept (storage, images, tables, keys) stays where it is, unchanged, while it is used; and one
//! object is used by one thread at a time. Nothing is trusted of an image.

#![no_std]
// The names are those of the header, and the one contract above is every function's.
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod device;
mod glue;
mod inspect;
mod interface;
mod machine;
mod native;
mod pointers;
mod status;

/// The machine has no panic path. The updater's are checks of its own bookkeeping.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    #[cfg(not(target_os = "none"))]
    {
        unsafe extern "C" {
            safe fn abort() -> !;
        }
        abort()
    }
    // A chip's watchdog ends this.
    #[cfg(target_os = "none")]
    loop {
        core::hint::spin_loop();
    }
}
