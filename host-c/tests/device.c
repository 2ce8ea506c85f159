/* The signed updater, on flash that is an array. The link is tried in QEMU, with the real command. */

#include <stdio.h>
#include <stdlib.h>

#include "foreign_image.h"
#include "tests.h"
#include "ticking_image.h"

enum { WORD = 16, SECTOR = 2048, BYTES = 8 * SECTOR };

static uint8_t flash[BYTES], key[32], package[2048], buffer[1024];
static size_t package_length;
static uint32_t now;
static board context;
static void *storage;
static pm_device *device;
static pm_status reentry;

static bool read_flash(void *own, uint32_t offset, uint8_t *bytes, size_t length) {
    CHECK(own == &context && offset % WORD == 0 && length % WORD == 0 && (uintptr_t)bytes % 8 == 0);
    reentry = pm_device_receive(device, bytes, 0);
    return memcpy(bytes, flash + offset, length);
}

static bool write_flash(void *own, uint32_t offset, const uint8_t *bytes, size_t length) {
    CHECK(own == &context && offset % WORD == 0 && length % WORD == 0);
    for (size_t at = 0; at < length; at++) CHECK(flash[offset + at] == 0xff);
    return memcpy(flash + offset, bytes, length);
}

static bool erase_flash(void *own, uint32_t from, uint32_t to) {
    CHECK(own == &context && from % SECTOR == 0 && to % SECTOR == 0);
    return memset(flash + from, 0xff, to - from);
}

static uint32_t millis(void *own) {
    (void)own;
    return now;
}

static void send(void *own, const uint8_t *bytes, size_t length) {
    (void)own, (void)bytes, (void)length;
    CHECK(!"nothing was asked");
}

static pm_device_config config(bool is_mapped) {
    static const uint32_t sector = SECTOR;
    return (pm_device_config){
        .interface = &everything_interface, .context = &context,
        .flash = {BYTES, WORD, &sector, 1, read_flash, write_flash, erase_flash, (uintptr_t)flash, is_mapped ? NULL : buffer, sizeof buffer},
        .slots = {{0, 2 * SECTOR}, {2 * SECTOR, 4 * SECTOR}}, .journal = {4 * SECTOR, 6 * SECTOR}, .settings = {6 * SECTOR, BYTES},
        .built_in = ticking_image, .built_in_length = sizeof ticking_image,
        .product = "rig", .keys = key, .key_count = 1, .tick = "tick", .period_ms = 10, .trial_ticks = 3,
        .millis = millis, .send = send, .write = take_output,
    };
}

static pm_status boot(pm_device_config given) {
    size_t bytes = PM_DEVICE_BYTES(TICKING_CELLS, EVERYTHING_ITEMS);
    free(storage);
    storage = malloc(bytes);
    memset(&context, 0, sizeof context);
    context.dial = 4;
    return pm_device_init(storage, bytes, &given, &device);
}

/* Goes round the main loop until a step gives this event. */
static bool comes_to(pm_event wanted) {
    for (int round = 0; round < 20000; round++, now++) {
        pm_event event;
        CHECK(pm_device_poll(device, &event) == PM_OK);
        if (event == wanted) return true;
        CHECK(pm_device_run(device, &event) == PM_OK);
        if (event == wanted) return true;
    }
    return false;
}

static void refuses(const uint8_t *bytes, size_t length, const char *cause) {
    char why[117];
    CHECK(pm_device_download(device, bytes, length) == PM_REFUSED);
    CHECK(pm_device_reason(device, why, sizeof why) == PM_OK && strstr(why, cause));
}

static void life(bool is_mapped) {
    pm_machine *machine;
    uint8_t share;
    int32_t twice;
    uint32_t ms;
    char why[121];
    memset(flash, 0, sizeof flash);
    CHECK(boot(config(is_mapped)) == PM_OK && pm_device_machine(device, &machine) == PM_NO_PROGRAM);
    CHECK(comes_to(PM_STARTED) && comes_to(PM_TICKED) && strcmp(context.output, "ticking") == 0 && reentry == PM_IN_USE);
    CHECK(pm_device_machine(device, &machine) == PM_OK && everything_get_share(machine, &share) == PM_OK && share == 25);
    CHECK(everything_call_twice(machine, 4, 100, &twice) == PM_OK && twice == 8 && everything_set_share(machine, 3) == PM_OK);
    CHECK(pm_load(machine, ticking_image, sizeof ticking_image) == PM_INVALID);
    CHECK(pm_device_due_in(device, &ms) == PM_OK && ms == 10 && everything_get_share(machine, &share) == PM_NO_PROGRAM);
    CHECK(pm_device_machine(device, &machine) == PM_OK && everything_get_share(machine, &share) == PM_OK && share == 3);
    CHECK(pm_device_raise(device, "tick") == PM_OK && pm_device_raise(device, "tick") == PM_BUSY);

    refuses(ticking_image, sizeof ticking_image, "unsigned");
    package[package_length - 1] ^= 1;
    refuses(package, package_length, "altered");
    package[package_length - 1] ^= 1;
    CHECK(comes_to(PM_TICKED) && pm_device_download(device, package, 100) == PM_OK && pm_device_end_download(device) == PM_REFUSED);
    for (size_t at = 0; at < package_length; at++) CHECK(pm_device_download(device, package + at, 1) == PM_OK);
    CHECK(pm_device_end_download(device) == PM_OK && comes_to(PM_LOADED) && comes_to(PM_CONFIRMED));

    CHECK(pm_device_crash(device, why, sizeof why) == PM_NO_RESULT);
    context.dial = 0;
    CHECK(comes_to(PM_STOPPED) && comes_to(PM_FELL_BACK) && boot(config(is_mapped)) == PM_OK && comes_to(PM_TICKED));
    CHECK(pm_device_crash(device, why, sizeof why) == PM_OK && strstr(why, "division by zero"));
}

static void wrong_configurations(void) {
    pm_device_config given;
    pm_event event;
    char why[117];
#define WITH(field, value) (given = config(true), given.field = (value), boot(given))
    CHECK(WITH(interface, NULL) == PM_NULL && WITH(built_in, NULL) == PM_NULL && WITH(keys, NULL) == PM_NULL);
    CHECK(WITH(product, NULL) == PM_NULL && WITH(tick, NULL) == PM_NULL && WITH(millis, NULL) == PM_NULL && WITH(send, NULL) == PM_NULL);
    CHECK(WITH(flash.read, NULL) == PM_NULL && WITH(flash.write, NULL) == PM_NULL && WITH(flash.erase, NULL) == PM_NULL);
    CHECK(WITH(flash.sectors, NULL) == PM_NULL && WITH(flash.sector_count, 0) == PM_INVALID && WITH(reset, 3) == PM_INVALID);
    CHECK(WITH(flash.word, 0) == PM_INVALID && WITH(flash.word, 12) == PM_INVALID && WITH(flash.word, 128) == PM_INVALID);
    CHECK(WITH(product, "") == PM_INVALID && WITH(product, "a\tb") == PM_INVALID && WITH(product, "\377") == PM_INVALID);
    CHECK(pm_device_init(storage, 1000, NULL, &device) == PM_NULL && pm_device_poll(NULL, &event) == PM_NULL);
    given = config(true);
    CHECK(pm_device_init(storage, PM_DEVICE_BYTES(0, EVERYTHING_ITEMS), &given, &device) == PM_TOO_SMALL);
    CHECK(WITH(journal.end, 6 * SECTOR - 1) == PM_OK && pm_device_poll(device, &event) == PM_REFUSED);
    CHECK(pm_device_reason(device, why, sizeof why) == PM_OK && strstr(why, "not whole sectors"));
    CHECK(pm_device_poll(device, NULL) == PM_NULL && pm_run((pm_machine *)device, 1) == PM_INVALID);

    CHECK(WITH(is_open, true) == PM_OK && comes_to(PM_TICKED));
    refuses(foreign_image, sizeof foreign_image, "imports `sprinkler`");
}

static size_t read_file(const char *path, uint8_t *bytes, size_t size) {
    FILE *file = fopen(path, "rb");
    CHECK(file != NULL);
    size = fread(bytes, 1, size, file);
    fclose(file);
    return size;
}

void test_device(const char *package_path, const char *key_path) {
    package_length = read_file(package_path, package, sizeof package);
    CHECK(read_file(key_path, key, sizeof key) == sizeof key);
    life(true);
    life(false);
    wrong_configurations();
    free(storage);
}
