// Starts a C program on the MPS2 AN386. Newlib's `_start` does the rest, through semihosting.
#include <stdint.h>

void _start(void);

static void reset(void) {
    // Full access to the floating-point unit.
    *(volatile uint32_t *)0xe000ed88 |= 0xf << 20;
    __asm__ volatile("dsb; isb");
    _start();
}

__attribute__((used, section(".vectors"))) const void *const vectors[] = {(void *)0x20400000, reset};
