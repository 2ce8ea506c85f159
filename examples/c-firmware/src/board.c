/* Arm MPS2 with the AN386 image: SysTick, a CMSDK UART, and RAM that acts as flash. */

#include "board.h"

#include <string.h>

#include "startup.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define UART_DATA REGISTER(0x40004000)
#define UART_STATE REGISTER(0x40004004)
#define UART_CONTROL REGISTER(0x40004008)
#define UART_CLEAR_INTERRUPT REGISTER(0x4000400c)
#define UART_DIVIDER REGISTER(0x40004010)
#define LEDS REGISTER(0x40028000)
#define SYSTICK_CONTROL REGISTER(0xe000e010)
#define SYSTICK_RELOAD REGISTER(0xe000e014)
#define ENABLE_INTERRUPTS REGISTER(0xe000e100)

enum { CLOCK_HZ = 25000000, TX = 1, RX = 2, RX_INTERRUPT = 8, PATIENCE_MS = 100 };

extern uint8_t _scripts_start[];

static volatile uint32_t millis;

/* It holds a whole frame, and the desktop sends no other before that one is answered. */
static volatile uint8_t received[512];
static volatile uint32_t put, taken;

void board_start(void) {
    UART_DIVIDER = CLOCK_HZ / 115200;
    UART_CONTROL = TX | RX | RX_INTERRUPT;
    ENABLE_INTERRUPTS = 1;
    SYSTICK_RELOAD = CLOCK_HZ / 1000 - 1;
    SYSTICK_CONTROL = 7;
}

void on_millisecond(void) {
    millis++;
}

void on_uart_byte(void) {
    UART_CLEAR_INTERRUPT = RX;
    while (UART_STATE & RX) {
        uint8_t byte = (uint8_t)UART_DATA;
        /* A byte that finds no room is lost, as if to noise: its frame is sent again. */
        if (put - taken < sizeof received) received[put++ % sizeof received] = byte;
    }
}

void board_sleep(void) {
    __asm__ volatile("wfi");
}

uint32_t board_millis(void *context) {
    (void)context;
    return millis;
}

void board_log(const char *first, const char *second) {
    log_bytes(first, strlen(first));
    log_bytes(second, strlen(second));
    log_bytes("\n", 1);
}

void board_led(bool lit) {
    if (LEDS != lit) board_log("LED ", lit ? "on" : "off");
    LEDS = lit;
}

bool board_receive(uint8_t *byte) {
    if (taken == put) return false;
    *byte = received[taken % sizeof received];
    taken++;
    return true;
}

void board_send(void *context, const uint8_t *bytes, size_t length) {
    (void)context;
    for (size_t at = 0; at < length; at++) {
        /* An emulator whose port nobody reads would take for ever. */
        for (uint32_t start = millis; UART_STATE & TX;) {
            if (millis - start > PATIENCE_MS) return;
        }
        UART_DATA = bytes[at];
    }
}

static bool read_flash(void *context, uint32_t offset, uint8_t *bytes, size_t length) {
    (void)context;
    memcpy(bytes, _scripts_start + offset, length);
    return true;
}

static bool write_flash(void *context, uint32_t offset, const uint8_t *bytes, size_t length) {
    (void)context;
    for (size_t at = 0; at < length; at++) _scripts_start[offset + at] &= bytes[at];
    return true;
}

static bool erase_flash(void *context, uint32_t from, uint32_t to) {
    (void)context;
    memset(_scripts_start + from, 0xff, to - from);
    return true;
}

pm_flash board_flash(void) {
    static const uint32_t sector = SECTOR_BYTES;
    return (pm_flash){
        .capacity = FLASH_BYTES, .word = 4, .sectors = &sector, .sector_count = 1,
        .read = read_flash, .write = write_flash, .erase = erase_flash, .mapped_at = (uintptr_t)_scripts_start,
    };
}
