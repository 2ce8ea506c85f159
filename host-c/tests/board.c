/* The firmware's side of `everything`. `tests/tests/bindings/board.rs` is the same in Rust. */

#include <math.h>

#include "tests.h"

static void append(char (*text)[64], const char *bytes, size_t length) {
    size_t used = strlen(*text);
    for (size_t at = 0; at < length && used + 1 < sizeof *text; at++) (*text)[used++] = bytes[at];
    (*text)[used] = 0;
}

void take_output(void *context, uint8_t byte) {
    append(&((board *)context)->output, (const char *)&byte, 1);
}

int32_t everything_add(void *context, int32_t a, int8_t b) {
    (void)context;
    return (int32_t)((uint32_t)a + (uint32_t)b);
}

everything_mode everything_pick(void *context, uint8_t share, everything_mode how) {
    (void)context;
    CHECK(share <= 100 && (how == EVERYTHING_ECO || how == EVERYTHING_COMFORT));
    return share > 0 ? how : EVERYTHING_OFF;
}

float everything_scale(void *context, float x, bool negate, char letter, uint32_t big) {
    (void)context;
    return negate && letter == '\310' && big == 4000000000u ? -2 * x : NAN;
}

uint8_t everything_dial(void *context) {
    board *own = context;
    if (own->machine) own->reentry = pm_abandon(own->machine);
    return own->dial;
}

uint64_t everything_widen(void *context, int64_t n, double x) {
    (void)context;
    return x == 0.25 ? 4 * (0 - (uint64_t)n) : 0;
}

void everything_board_log(void *context, const char *line, size_t line_length) {
    CHECK(line_length <= 255);
    append(&((board *)context)->log, line, line_length);
    append(&((board *)context)->log, "|", 1);
}

void everything_rename(void *context, pm_string *name) {
    (void)context;
    CHECK(name->capacity == 8 && name->length <= 8);
    if (name->length == 4 && memcmp(name->text, "pump", 4) == 0) CHECK(pm_string_set(name, "pump house") == PM_WRONG_LENGTH);
}

void everything_title(void *context, int32_t length, pm_string *result) {
    (void)context;
    CHECK(result->length == 0);
    memset(result->text, 'x', result->capacity);
    result->length = (size_t)length;
}

void everything_transfer(void *context, const uint8_t *sent, size_t sent_length, uint8_t *received, size_t received_length) {
    (void)context;
    for (size_t at = 0; at < sent_length && at < received_length; at++) received[at] = (uint8_t)(sent[at] + 1);
}

void everything_exchange(void *context, uint8_t a[6], uint8_t b[6]) {
    uint8_t kept[6];
    (void)context;
    memcpy(kept, a, 6);
    memmove(a, b, 6);
    memcpy(b, kept, 6);
}

int32_t everything_sum(void *context, const pm_array *values) {
    uint32_t sum = 0;
    int32_t value = 0;
    (void)context;
    for (size_t at = 0; at < values->length; at++, sum += (uint32_t)value) {
        CHECK(pm_array_get(values, at, &value, sizeof value) == PM_OK);
    }
    CHECK(pm_array_get(values, values->length, &value, sizeof value) == PM_WRONG_LENGTH);
    if (values->length > 0) {
        CHECK(pm_array_get(values, 0, &value, 2) == PM_INVALID && pm_array_get(values, 0, NULL, 4) == PM_NULL);
        CHECK(pm_array_set((pm_array *)values, 0, &value, sizeof value) == PM_INVALID);
    }
    return (int32_t)sum;
}

void everything_brighten(void *context, pm_array *dots) {
    (void)context;
    for (size_t at = 0; at < dots->length; at++) {
        everything_pixel dot;
        CHECK(pm_array_get(dots, at, &dot, sizeof dot) == PM_OK);
        dot.red = (uint8_t)(dot.red + 10);
        dot.lit = true;
        CHECK(pm_array_set(dots, at, &dot, sizeof dot) == PM_OK);
    }
}

void everything_latest(void *context, uint8_t *count, const everything_reading *before, everything_reading *result) {
    (void)context;
    CHECK(before->channel >= 1 && before->channel <= 8 && before->name.text[before->name.length] == 0);
    ++*count;
    result->channel = (uint8_t)(before->channel + 1);
    result->name = (everything_string_8){5, "probe"};
    result->total = EVERYTHING_HUGE;
    result->dot.lit = result->flags[2] = true;
}

void everything_negate(void *context, int16_t g[2][3], const int16_t extra[2][3]) {
    (void)context;
    for (int at = 0; at < 6; at++) g[at / 3][at % 3] = (int16_t)(extra[at / 3][at % 3] - g[at / 3][at % 3]);
}

pm_status everything_receive(void *context, int32_t task, uint16_t ms, uint8_t *result) {
    board *own = context;
    own->caller = task;
    if (ms == 0) return PM_FAILED;
    if (own->received < 0) return PM_PENDING;
    *result = (uint8_t)own->received;
    own->received = -1;
    return PM_OK;
}
