/* All that a script can do to the world. `scripts/lamp.pas` declares it. */

#include "imports.h"

#include "board.h"

void lamp_led(void *context, bool lit) {
    (void)context;
    board_led(lit);
}

pm_status lamp_delay(void *context, int32_t task, uint16_t ms) {
    timers *all = context;
    uint32_t now = board_millis(NULL);
    if (task >= MAX_TASKS) return PM_FAILED;
    if (!all->of[task + 1].is_running) all->of[task + 1].since = now;
    all->of[task + 1].is_running = now - all->of[task + 1].since < ms;
    return all->of[task + 1].is_running ? PM_PENDING : PM_OK;
}

void lamp_log(void *context, const char *message, size_t message_length) {
    /* The bindings give no more than the 40 characters that the unit declares. */
    char line[41] = "";
    (void)context;
    for (size_t at = 0; at < message_length; at++) line[at] = message[at] >= ' ' && message[at] <= '~' ? message[at] : '?';
    board_log("script: ", line);
}

void make_safe(timers *all) {
    *all = (timers){0};
    board_led(false);
}
