//! How much native stack a call takes: the stack is painted before it, and use rubs the paint off.

const PAINT: u32 = 0xa5c3_96e1;

/// Gives the result of `call`, and the bytes of stack that it took, up to `4 * words`.
#[inline(never)]
pub fn stack_of<T>(words: usize, call: impl FnOnce() -> T) -> (T, usize) {
    /// Gives `call` a frame of its own, also for what is inlined.
    #[inline(never)]
    fn apart<T>(call: impl FnOnce() -> T) -> T {
        call()
    }

    let top: *mut u32;
    // SAFETY: nothing is live below the stack pointer, no interrupt is enabled, and the callers' boards have
    // that much stack. The loops are plain so that they call nothing.
    unsafe {
        #[cfg(target_arch = "arm")]
        core::arch::asm!("mov {}, sp", out(reg) top);
        #[cfg(target_arch = "riscv32")]
        core::arch::asm!("mv {}, sp", out(reg) top);
        let mut depth = 0;
        while depth < words {
            depth += 1;
            top.sub(depth).write_volatile(PAINT);
        }
        let result = apart(call);
        while depth > 0 && top.sub(depth).read_volatile() == PAINT {
            depth -= 1;
        }
        (result, 4 * depth)
    }
}
