/* The typical embedding in C, as `src/bin/typical.rs` has it in Rust. With EMPTY it is the firmware without it. */

#include <stddef.h>
#include <stdint.h>

extern const uint8_t _scripts_start[];

/* What goes here is not left out for being unused. */
static volatile uintptr_t sink;

#ifdef EMPTY

int main(void) {
    sink = _scripts_start[0];
    return 0;
}

#else

#include "logger.h"

int32_t logger_sample(void *context, uint8_t channel) {
    (void)context;
    return channel;
}

void logger_led(void *context, bool lit) {
    (void)context;
    sink = lit;
}

uint32_t logger_clock(void *context) {
    (void)context;
    return sink;
}

void logger_log(void *context, const char *message, size_t message_length) {
    (void)context;
    sink = (uintptr_t)message + message_length;
}

int32_t logger_receive(void *context, uint8_t *bytes, size_t bytes_length) {
    (void)context;
    for (size_t at = 0; at < bytes_length; at++) bytes[at] = 42;
    return (int32_t)bytes_length;
}

static PM_STORAGE(storage, PM_MACHINE_BYTES(256, LOGGER_ITEMS));

int main(void) {
    pm_machine *machine;
    int32_t average = 0;
    pm_status status = pm_init(storage, sizeof storage, &logger_interface, NULL, &machine);
    if (status == PM_OK) status = pm_load(machine, _scripts_start, 64 * 1024);
    if (status == PM_OK) status = pm_run(machine, 1000);
    if (status == PM_OK) status = logger_call_tick(machine, 1000);
    if (status == PM_OK) status = logger_call_average(machine, 4, 1000, &average);
    sink = (uintptr_t)status;
    return average != 42;
}

#endif
