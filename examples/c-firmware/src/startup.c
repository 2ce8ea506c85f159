/* From the reset of a Cortex-M4 to `main`, and the log and the exit of an emulator. */

#include "startup.h"

#include <stdint.h>

extern uint32_t _stack_start[], _data_in_flash[], _data_start[], _data_end[], _bss_start[], _bss_end[];

int main(void);

static uintptr_t ask_debugger(uintptr_t operation, const void *argument) {
    register uintptr_t r0 __asm__("r0") = operation;
    register const void *r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

void log_bytes(const void *bytes, size_t length) {
    enum { OPEN = 0x01, WRITE = 0x05, FOR_WRITING = 4 };
    static uintptr_t console;
    if (!console) console = ask_debugger(OPEN, (uintptr_t[]){(uintptr_t) ":tt", FOR_WRITING, 3});
    ask_debugger(WRITE, (uintptr_t[]){console, (uintptr_t)bytes, length});
}

static void leave(int status) {
    enum { EXIT = 0x18, SUCCESS = 0x20026, FAILURE = 0x20023 };
    for (;;) ask_debugger(EXIT, (const void *)(status == 0 ? SUCCESS : FAILURE));
}

void on_reset(void) {
    /* Full access to the FPU. */
    *(volatile uint32_t *)0xe000ed88 |= 0xfu << 20;
    __asm__ volatile("dsb; isb" ::: "memory");
    /* Being volatile, these loops do not become calls of the C library. */
    for (volatile uint32_t *to = _data_start, *from = _data_in_flash; to < _data_end;) *to++ = *from++;
    for (volatile uint32_t *to = _bss_start; to < _bss_end;) *to++ = 0;
    leave(main());
}

static void on_fault(void) {
    leave(1);
}

void on_millisecond(void) __attribute__((weak, alias("on_fault")));
void on_uart_byte(void) __attribute__((weak, alias("on_fault")));

static const struct {
    uint32_t *stack;
    void (*handlers[16])(void);
} vectors __attribute__((section(".vectors"), used)) = {
    _stack_start,
    {on_reset, on_fault, on_fault, [14] = on_millisecond, on_uart_byte},
};
