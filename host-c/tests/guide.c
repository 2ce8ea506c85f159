/* The code of docs/c.md. */

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef struct board {
    float celsius;
    char uart[16];
    bool has_frame;
} board;

static void uart_write(board *hardware, const char *text, size_t length) {
    memcpy(hardware->uart, text, length);
}

static bool radio_read(board *hardware, uint8_t *frame, size_t length) {
    memset(frame, 6, length);
    return hardware->has_frame;
}

static void board_sleep(board *hardware) {
    hardware->has_frame = true;
}

#include "boiler.h"

void boiler_latest(void *context, boiler_reading *result) {
    result->channel = 1;
    result->level = ((board *)context)->celsius;
}

void boiler_log(void *context, const char *line, size_t line_length) {
    uart_write(context, line, line_length);
}

pm_status boiler_receive(void *context, int32_t task, uint8_t *frame, size_t frame_length) {
    (void)task;
    return radio_read(context, frame, frame_length) ? PM_OK : PM_PENDING;
}

#include "night_image.h"

static PM_STORAGE(storage, PM_MACHINE_BYTES(NIGHT_CELLS, BOILER_ITEMS));

static pm_status choose(board *hardware, uint8_t hour, boiler_mode *mode) {
    pm_machine *machine;
    pm_status status = pm_init(storage, sizeof storage, &boiler_interface, hardware, &machine);
    if (status == PM_OK) status = pm_load(machine, night_image, sizeof night_image);
    if (status == PM_OK) status = pm_run(machine, 1000);
    if (status == PM_OK) status = boiler_set_setpoint(machine, 22);
    if (status == PM_OK) status = boiler_start_choose(machine, hour);
    if (status != PM_OK) return status;
    while ((status = pm_run(machine, 50)) == PM_OUT_OF_FUEL || status == PM_PENDING) board_sleep(hardware);
    return status == PM_OK ? boiler_result_choose(machine, mode) : status;
}

bool guide_runs(void) {
    board hardware = {.celsius = 21.0f};
    boiler_mode morning, night;
    if (choose(&hardware, 7, &morning) != PM_OK || choose(&hardware, 3, &night) != PM_OK) return false;
    return morning == BOILER_COMFORT && night == BOILER_ECO && hardware.has_frame && strcmp(hardware.uart, "ready") == 0;
}
