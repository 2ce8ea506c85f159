/* Tests `pm_native` on the emulated Cortex-M4, with `scripts/collatz.pas`. It logs each check that fails. */

#include <stddef.h>
#include <stdint.h>

#include "logger.h"
#include "startup.h"

extern const uint8_t _scripts_start[];

/* The board's counter. In the emulator it follows the instructions. */
#define TICKS (*(volatile uint32_t *)0x40028018)

#define CHECK(condition) check(condition, "failed: " #condition "\n", sizeof "failed: " #condition "\n" - 1)

enum { SAMPLES = 200, FUEL = 1000000 };

static PM_STORAGE(storage, PM_MACHINE_BYTES(256, LOGGER_ITEMS));
static uint32_t code[1024];
static pm_machine *machine;
static int32_t last_sample;
static int failures;

static void check(bool holds, const char *message, size_t length) {
    if (holds) return;
    log_bytes(message, length);
    failures++;
}

int32_t logger_sample(void *context, uint8_t channel) {
    (void)context;
    return last_sample += channel;
}

void logger_led(void *context, bool lit) {
    (void)context, (void)lit;
}

uint32_t logger_clock(void *context) {
    (void)context;
    return 0;
}

void logger_log(void *context, const char *message, size_t message_length) {
    (void)context, (void)message, (void)message_length;
}

int32_t logger_receive(void *context, uint8_t *bytes, size_t bytes_length) {
    (void)context, (void)bytes, (void)bytes_length;
    return 0;
}

static int32_t expected_average(void) {
    int32_t steps = 0;
    for (int32_t sample = 1; sample <= SAMPLES; sample++) {
        for (int32_t n = 3 * sample; n > 1; steps++) n = n % 2 ? 3 * n + 1 : n / 2;
    }
    return steps / SAMPLES;
}

static void load(void) {
    CHECK(pm_load(machine, _scripts_start, 64 * 1024) == PM_OK);
    CHECK(pm_run(machine, FUEL) == PM_OK);
}

typedef struct {
    uint32_t ticks;
    uint64_t fuel;
} cost;

/* Calls the script, and checks its result. */
static cost call(void) {
    uint64_t before = 0, after = 0;
    int32_t average = 0;
    last_sample = 0;
    CHECK(pm_fuel_used(machine, &before) == PM_OK);
    uint32_t started = TICKS;
    CHECK(logger_call_average(machine, SAMPLES, FUEL, &average) == PM_OK);
    uint32_t ticks = TICKS - started;
    CHECK(pm_fuel_used(machine, &after) == PM_OK);
    CHECK(average == expected_average());
    return (cost){ticks, after - before};
}

/* Whether the call takes the same fuel as when it is interpreted, in less than half the instructions. */
static bool runs_natively(cost interpreted) {
    cost now = call();
    CHECK(now.fuel == interpreted.fuel);
    return 2 * now.ticks < interpreted.ticks;
}

int main(void) {
    CHECK(pm_init(storage, sizeof storage, &logger_interface, NULL, &machine) == PM_OK);
    CHECK(pm_native(machine, code, sizeof code) == PM_NO_PROGRAM);
    load();
    CHECK(pm_is_native(machine) == PM_INTERPRETED);
    cost interpreted = call();

    CHECK(pm_native(machine, code, sizeof code) == PM_OK);
    CHECK(pm_is_native(machine) == PM_OK);
    CHECK(runs_natively(interpreted));

    /* The code belongs to one load. */
    load();
    CHECK(pm_is_native(machine) == PM_INTERPRETED);
    CHECK(!runs_natively(interpreted));
    CHECK(pm_native(machine, code, sizeof code) == PM_OK);
    CHECK(runs_natively(interpreted));

    /* A failure leaves no code, neither old nor new. */
    CHECK(pm_native(machine, code, 64) == PM_INTERPRETED);
    CHECK(pm_is_native(machine) == PM_INTERPRETED);
    CHECK(!runs_natively(interpreted));
    CHECK(pm_native(machine, (char *)code + 1, sizeof code - 1) == PM_MISALIGNED);
    CHECK(pm_native(machine, NULL, sizeof code) == PM_NULL);

    /* A division by zero is a trap in native code too. */
    int32_t average = 0;
    CHECK(pm_native(machine, code, sizeof code) == PM_OK);
    CHECK(logger_call_average(machine, 0, FUEL, &average) == PM_TRAP);
    return failures;
}
