/* A blinker whose script its owner can replace over the UART. */

#include "blink_image.h"
#include "board.h"
#include "imports.h"

enum { K = 1024, CELLS = 1024 };

static PM_STORAGE(storage, PM_DEVICE_BYTES(CELLS, LAMP_ITEMS));
static uint32_t native_code[4 * K];
static timers all_timers;

static pm_status start(pm_device **device) {
    pm_device_config config = {
        .interface = &lamp_interface,
        .context = &all_timers,
        .flash = board_flash(),
        .journal = {0, 2 * K},
        .settings = {2 * K, 6 * K},
        .slots = {{8 * K, 32 * K}, {32 * K, 56 * K}},
        .built_in = blink_image,
        .built_in_length = sizeof blink_image,
        .product = "blinker",
        .chip_id = 1, /* A real chip has one of its own. */
        .tick = "tick",
        .period_ms = 100,
        .millis = board_millis,
        .send = board_send,
    };
#ifdef OWNER_KEY
    static const uint8_t key[32] = {OWNER_KEY};
    config.keys = key;
    config.key_count = 1;
#endif
    pm_status status = pm_device_init(storage, sizeof storage, &config, device);
    return status == PM_OK ? pm_device_native(*device, native_code, sizeof native_code) : status;
}

/* Asks the script that has just started for its name, by a typed call. */
static void greet(pm_device *device) {
    pm_machine *machine;
    const char *name;
    size_t length;
    if (pm_device_machine(device, &machine) == PM_OK && lamp_call_name(machine, 100, &name, &length) == PM_OK) {
        lamp_log(NULL, name, length);
        board_log("its code: ", pm_is_native(machine) == PM_OK ? "native" : "interpreted");
    }
}

/* It says whether there may be more to do at once. */
static bool follow(pm_device *device, pm_event event) {
    char why[121];
    if (event == PM_LOADED || event == PM_STOPPED) make_safe(&all_timers);
    if (event == PM_STARTED) greet(device);
    if (event == PM_CONFIRMED) board_log("script confirmed", "");
    if (event == PM_STOPPED && pm_device_crash(device, why, sizeof why) == PM_OK) board_log("script stopped: ", why);
    return event != PM_IDLE;
}

int main(void) {
    pm_device *device;
    board_start();
    pm_status status = start(&device);
    board_log("starting: ", pm_status_words(status));
    while (status == PM_OK) {
        pm_event event;
        char why[117];
        uint8_t byte;
        /* A line that never falls silent must not keep us here. */
        for (int count = 0; count < 256 && board_receive(&byte); count++) pm_device_receive(device, &byte, 1);
        if (pm_device_poll(device, &event) == PM_REFUSED && pm_device_reason(device, why, sizeof why) == PM_OK) {
            board_log("device: ", why);
        }
        bool is_busy = follow(device, event);
        status = pm_device_run(device, &event);
        if (!follow(device, event) && !is_busy) board_sleep();
    }
    return 1;
}
