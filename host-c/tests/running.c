/* Loading, fuel, imports that wait or fail, traps, tasks and snapshots. */

#include <stdlib.h>

#include "exercise_image.h"
#include "foreign_image.h"
#include "tests.h"
#include "waiting_image.h"

static void loading(void) {
    board board;
    uint8_t damaged[sizeof exercise_image], share;
    char name[16];
    pm_machine *machine = machine_with(NULL, 0, EXERCISE_CELLS - 1, &board);
    CHECK(pm_run(machine, 100) == PM_NO_PROGRAM);
    CHECK(pm_load(machine, exercise_image, sizeof exercise_image) == PM_STORE_SIZE);

    machine = machine_with(exercise_image, sizeof exercise_image, EXERCISE_CELLS, &board);
    CHECK(everything_start_twice(machine, 1) == PM_BUSY && pm_run(machine, 100) == PM_OK);
    memcpy(damaged, exercise_image, sizeof damaged);
    damaged[100] ^= 1;
    CHECK(pm_load(machine, damaged, sizeof damaged) == PM_BAD_IMAGE && pm_load(machine, exercise_image, 40) == PM_BAD_IMAGE);
    CHECK(pm_load(machine, foreign_image, sizeof foreign_image) == PM_MISSING_IMPORT);
    CHECK(pm_culprit(machine, name, sizeof name) == PM_OK && strcmp(name, "sprinkler") == 0);
    CHECK(everything_get_share(machine, &share) == PM_OK && share == 20);
}

static void endings(void) {
    board board;
    pm_trap trap;
    char words[40];
    uint32_t offsets[4];
    size_t count;
    uint64_t before, after;
    uint8_t share;
    pm_machine *machine = machine_with(exercise_image, sizeof exercise_image, EXERCISE_CELLS, &board);
    CHECK(pm_run(machine, 100) == PM_OK && pm_last_trap(machine, &trap) == PM_NO_RESULT);

    board.dial = 101, board.machine = machine;
    CHECK(everything_call_misuse(machine, 1, 100) == PM_OUT_OF_RANGE && board.reentry == PM_IN_USE);
    CHECK(pm_culprit(machine, words, sizeof words) == PM_OK && strcmp(words, "dial") == 0);
    CHECK(everything_call_misuse(machine, 3, 100) == PM_PENDING && pm_run(machine, 100) == PM_PENDING && board.caller == -1);
    board.received = 33;
    CHECK(pm_run(machine, 100) == PM_OK && everything_get_share(machine, &share) == PM_OK && share == 33);
    CHECK(everything_call_misuse(machine, 4, 100) == PM_FAILED && pm_last_trap(machine, &trap) == PM_OK && trap.kind == PM_TRAP_HOST);

    CHECK(everything_call_misuse(machine, 5, 100) == PM_TRAP && pm_last_trap(machine, &trap) == PM_OK);
    CHECK(trap.kind == PM_TRAP_ASSERTION && trap.task == -1);
    CHECK(pm_backtrace(machine, offsets, 4, &count) == PM_OK && count == 1 && offsets[0] == trap.address);
    CHECK(pm_trap_words(machine, words, sizeof words) == PM_OK && strstr(words, "too hot"));
    CHECK(pm_trap_words(machine, words, 4) == PM_TOO_SMALL && strlen(words) == 3);

    CHECK(pm_fuel_used(machine, &before) == PM_OK && everything_call_misuse(machine, 6, 100) == PM_OUT_OF_FUEL);
    CHECK(pm_run(machine, 50) == PM_OUT_OF_FUEL && pm_fuel_used(machine, &after) == PM_OK && after - before == 150);
    CHECK(pm_abandon(machine) == PM_OK && everything_result_misuse(machine) == PM_NO_RESULT);
    CHECK(strcmp(pm_status_words(PM_OUT_OF_FUEL), "out of fuel") == 0 && strcmp(pm_status_words(999), "unknown status") == 0);
}

static void tasks(void) {
    board board;
    pm_task_state state;
    pm_trap trap;
    char name[8];
    size_t count;
    pm_machine *machine = machine_with(waiting_image, sizeof waiting_image, WAITING_CELLS, &board);
    CHECK(pm_poll(machine, 1000) == PM_INPUT && pm_give_input(machine, 256) == PM_INVALID && pm_give_input(machine, 'y') == PM_OK);
    CHECK(pm_poll(machine, 1000) == PM_WAITING && board.caller == 1 && pm_task_count(machine, &count) == PM_OK && count == 2);
    CHECK(pm_task(machine, 1, &state, name, sizeof name) == PM_OK && state == PM_TASK_PENDING && strcmp(name, "second") == 0);
    board.received = 7;
    CHECK(pm_poll(machine, 1000) == PM_WAITING && pm_task(machine, 0, &state, NULL, 0) == PM_OK && state == PM_TASK_ENDED);
    board.received = 0;
    CHECK(pm_poll(machine, 1000) == PM_TRAP && pm_last_trap(machine, &trap) == PM_OK && trap.kind == PM_TRAP_DIVISION && trap.task == 1);
    CHECK(strcmp(board.output, "y7") == 0 && pm_task(machine, 2, &state, NULL, 0) == PM_INVALID);
}

static void snapshots(void) {
    board board;
    uint8_t data[40] = {0}, *saved;
    size_t length;
    pm_machine *machine = machine_with(exercise_image, sizeof exercise_image, 2000, &board);
    CHECK(pm_run(machine, 100) == PM_OK && everything_call_fill(machine, data, sizeof data, 5, 3) == PM_OUT_OF_FUEL);
    CHECK(pm_snapshot(machine, NULL, 0, &length) == PM_TOO_SMALL);
    saved = malloc(length);
    CHECK(pm_snapshot(machine, saved, length - 1, &length) == PM_TOO_SMALL && pm_snapshot(machine, saved, length, &length) == PM_OK);
    machine = machine_with(waiting_image, sizeof waiting_image, 2000, &board);
    CHECK(pm_restore(machine, saved, length) == PM_OTHER_IMAGE);
    machine = machine_with(exercise_image, sizeof exercise_image, 2000, &board);
    CHECK(pm_restore(machine, saved, length - 1) == PM_BAD_SNAPSHOT && pm_restore(machine, saved, length) == PM_OK);
    CHECK(pm_run(machine, 1000) == PM_OK && everything_result_fill(machine, data, 39) == PM_WRONG_LENGTH);
    CHECK(everything_result_fill(machine, data, sizeof data) == PM_OK && data[0] == 5 && data[39] == 5);
    free(saved);
}

static void set_checksum(uint8_t *image, size_t length) {
    uint32_t sum = ~0u;
    for (size_t at = 0; at < length; at += at == 11 ? 5 : 1) {
        sum ^= image[at];
        for (int bit = 0; bit < 8; bit++) sum = sum >> 1 ^ (sum & 1 ? 0xedb88320u : 0);
    }
    for (int at = 0; at < 4; at++) image[12 + at] = (uint8_t)(~sum >> 8 * at);
}

/* The sanitizers and the checks of `board.c` watch while images with a right checksum do what they will. */
static void damaged_images(void) {
    int loaded = 0;
    srand(17);
    for (int round = 0; round < 3000; round++) {
        board board;
        const char *text;
        size_t length = sizeof exercise_image;
        uint8_t *image = memcpy(malloc(length), exercise_image, length);
        for (int change = rand() % 4; change >= 0; change--) image[16 + (size_t)rand() % (length - 16)] = (uint8_t)rand();
        set_checksum(image, length);
        pm_machine *machine = machine_with(NULL, 0, 1500, &board);
        if (pm_load(machine, image, length) == PM_OK) {
            loaded++;
            pm_run(machine, 1000), pm_abandon(machine);
            everything_call_exercise(machine, 5000), pm_abandon(machine);
            if (everything_get_owner(machine, &text, &length) == PM_OK) everything_board_log(&board, text, length);
        }
        free(image);
    }
    CHECK(loaded > 600 && loaded < 3000);
}

void test_running(void) {
    loading();
    endings();
    tasks();
    snapshots();
    damaged_images();
}
