#ifndef STARTUP_H
#define STARTUP_H

#include <stddef.h>

/* Writes to the emulator's standard output, through semihosting. */
void log_bytes(const void *bytes, size_t length);

/* The handlers of SysTick and of the first interrupt. */
void on_millisecond(void);
void on_uart_byte(void);

#endif
