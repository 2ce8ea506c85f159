/* Every kind of value, in both directions and both layouts. */

#include <math.h>

#include "exercise_image.h"
#include "in_cells_image.h"
#include "tests.h"

static const everything_reading probe = {3, {5, "probe"}, 1.5f, EVERYTHING_COMFORT, {1, 200, true}, -EVERYTHING_HUGE, {false, false, true}};

static void calls(pm_machine *machine) {
    int32_t twice, values[] = {INT32_MAX, INT32_MAX};
    everything_mode mode;
    uint8_t data[] = {1, 2, 3, 4, 5, 6}, count = 254;
    const uint8_t *bytes;
    const char *text;
    size_t length;
    int64_t total;
    CHECK(everything_call_twice(machine, -21, 100, &twice) == PM_OK && twice == -42);
    CHECK(everything_call_classify(machine, 51, 100, &mode) == PM_OK && mode == EVERYTHING_COMFORT);
    CHECK(everything_call_fill(machine, data, 5, 10, 100) == PM_OK && memcmp(data, "\13\14\15\16\17\6", 6) == 0);
    CHECK(everything_call_fill(machine, NULL, 0, 10, 100) == PM_OK);
    CHECK(everything_call_describe(machine, &probe, "a ", 2, 100, &text, &length) == PM_OK);
    CHECK(length == 8 && memcmp(text, "a probe3", 8) == 0);
    CHECK(everything_call_mirror(machine, data, 100, &bytes) == PM_OK && memcmp(bytes, "\6\17\16\15\14\13", 6) == 0);
    CHECK(everything_call_total(machine, values, 2, 2, 100, &total) == PM_OK && total == INT64_C(1) << 32);

    everything_reading reading = probe;
    everything_string_8 name = {3, "fan"};
    int16_t grid[2][3] = {{7, 7, 7}, {7, 7, 7}};
    CHECK(everything_call_bump(machine, &reading, &name, grid, &count, 100) == PM_OK);
    CHECK(reading.channel == 4 && reading.dot.red == 77 && reading.flags[1] && reading.total == probe.total);
    CHECK(name.length == 4 && strcmp(name.text, "fan!") == 0 && grid[1][2] == -7 && count == 255);
}

static void raise_last(void *context, uint8_t *bytes, size_t length) {
    bytes[length - 1] = (uint8_t)(bytes[length - 1] + *(int *)context);
}

/* `last` is what the buffer ends in. */
static void bytes_and_text(pm_machine *machine, const char *owner, uint8_t last) {
    const uint8_t *bytes;
    const char *text;
    size_t length;
    int step = 90;
    CHECK(everything_get_owner(machine, &text, &length) == PM_OK && length == strlen(owner) && memcmp(text, owner, length) == 0);
    CHECK(everything_set_owner(machine, "12345678", 8) == PM_OK && everything_set_owner(machine, "987654321", 9) == PM_WRONG_LENGTH);
    CHECK(everything_get_owner(machine, &text, &length) == PM_OK && length == 8 && memcmp(text, "12345678", 8) == 0);
    CHECK(everything_edit_buffer(machine, raise_last, &step) == PM_OK);
    CHECK(everything_get_buffer(machine, &bytes) == PM_OK && bytes[5] == last + 90);
    CHECK(everything_set_buffer(machine, (const uint8_t *)"abcdef") == PM_OK);
    CHECK(everything_get_buffer(machine, &bytes) == PM_OK && memcmp(bytes, "abcdef", 6) == 0);
}

static void refusals(pm_machine *machine) {
    everything_reading reading = probe;
    everything_mode mode;
    uint8_t share;
    char name[16];
    CHECK(everything_set_current(machine, &probe) == PM_OK);
    reading.channel = 8, reading.level = INFINITY;
    CHECK(everything_set_current(machine, &reading) == PM_NOT_FINITE);
    reading.level = 0, reading.how = (everything_mode)3;
    CHECK(everything_set_current(machine, &reading) == PM_OUT_OF_RANGE);
    reading.how = EVERYTHING_OFF, reading.name.length = 60000;
    CHECK(everything_set_current(machine, &reading) == PM_WRONG_LENGTH);
    CHECK(everything_get_current(machine, &reading) == PM_OK && reading.channel == 3 && strcmp(reading.name.text, "probe") == 0);
    CHECK(everything_set_share(machine, 101) == PM_OUT_OF_RANGE && everything_get_share(machine, &share) == PM_OK && share == 20);
    CHECK(everything_call_classify(machine, 101, 100, &mode) == PM_OUT_OF_RANGE);
    CHECK(pm_culprit(machine, name, sizeof name) == PM_OK && strcmp(name, "classify") == 0);
    CHECK(everything_call_on_button(machine, 100) == PM_NO_EXPORT && !everything_has_on_button(machine));
    CHECK(everything_has_share(machine) && !everything_has_spare(machine));
}

void test_crossing(void) {
    board board;
    pm_machine *machine = machine_with(exercise_image, sizeof exercise_image, EXERCISE_CELLS + 10, &board);
    CHECK(pm_run(machine, 1000) == PM_OK && everything_call_exercise(machine, 10000) == PM_OK);
    CHECK(strcmp(board.log, "a literal|pump||") == 0 && strcmp(board.output, "done 42") == 0);
    calls(machine);
    bytes_and_text(machine, "nobody", 4);
    refusals(machine);

    machine = machine_with(in_cells_image, sizeof in_cells_image, IN_CELLS_CELLS, &board);
    CHECK(pm_run(machine, 1000) == PM_OK && strcmp(board.log, "pump hou|") == 0);
    bytes_and_text(machine, "pump hou", 7);
}
