/* Null, misaligned and too small arguments are error codes. */

#include "exercise_image.h"
#include "tests.h"

static void storage(void) {
    static PM_STORAGE(storage, PM_MACHINE_BYTES(1, EVERYTHING_ITEMS) + 8);
    pm_interface newer = everything_interface;
    pm_machine *machine = NULL;
    newer.version++;
    CHECK(pm_init(NULL, sizeof storage, &everything_interface, NULL, &machine) == PM_NULL);
    CHECK(pm_init(storage, sizeof storage, NULL, NULL, &machine) == PM_NULL);
    CHECK(pm_init(storage, sizeof storage, &everything_interface, NULL, NULL) == PM_NULL);
    CHECK(pm_init(storage, sizeof storage, &newer, NULL, &machine) == PM_INVALID);
    CHECK(pm_init((char *)storage + 4, sizeof storage - 4, &everything_interface, NULL, &machine) == PM_MISALIGNED);
    for (size_t bytes = 0; bytes < PM_MACHINE_BYTES(1, EVERYTHING_ITEMS); bytes++) {
        CHECK(pm_init(storage, bytes, &everything_interface, NULL, &machine) == PM_TOO_SMALL);
    }
    CHECK(machine == NULL && pm_run((pm_machine *)storage, 1) == PM_INVALID);
    CHECK(pm_init(storage, PM_MACHINE_BYTES(1, EVERYTHING_ITEMS), &everything_interface, NULL, &machine) == PM_OK);
}

/* Every function that takes a machine gives `status` for this one. */
static void machine_is(pm_machine *machine, pm_status status) {
    char text[8];
    pm_trap trap;
    pm_task_state state;
    size_t count;
    uint64_t fuel;
    int32_t number;
    CHECK(pm_load(machine, exercise_image, sizeof exercise_image) == status);
    CHECK(pm_run(machine, 1) == status && pm_poll(machine, 1) == status && pm_abandon(machine) == status);
    CHECK(pm_on_output(machine, NULL) == status && pm_give_input(machine, 0) == status && pm_fuel_used(machine, &fuel) == status);
    CHECK(pm_last_trap(machine, &trap) == status && pm_trap_words(machine, text, 8) == status && pm_culprit(machine, text, 8) == status);
    CHECK(pm_backtrace(machine, NULL, 0, &count) == status && pm_task_count(machine, &count) == status);
    CHECK(pm_task(machine, 0, &state, NULL, 0) == status);
    CHECK(pm_snapshot(machine, text, 8, &count) == status && pm_restore(machine, text, 8) == status);
    CHECK(everything_call_twice(machine, 1, 1, &number) == status && everything_start_twice(machine, 1) == status);
    CHECK(everything_result_twice(machine, &number) == status && everything_get_spare(machine, &number) == status);
    CHECK(everything_set_spare(machine, 1) == status && !everything_has_twice(machine));
}

void test_arguments(void) {
    board board;
    uint64_t words[2];
    const char *text;
    size_t length;
    int64_t total;
    storage();
    pm_machine *machine = machine_with(exercise_image, sizeof exercise_image, 2000, &board);
    machine_is(NULL, PM_NULL);
    machine_is((pm_machine *)((char *)machine + 2), PM_MISALIGNED);
    CHECK(pm_run(machine, 100) == PM_OK && pm_load(machine, NULL, 100) == PM_NULL && pm_restore(machine, NULL, 100) == PM_NULL);
    CHECK(pm_fuel_used(machine, NULL) == PM_NULL && pm_fuel_used(machine, (uint64_t *)((char *)words + 1)) == PM_MISALIGNED);
    CHECK(pm_last_trap(machine, NULL) == PM_NULL && pm_trap_words(machine, NULL, 8) == PM_NULL);
    CHECK(pm_culprit(machine, (char *)words, 0) == PM_TOO_SMALL && pm_backtrace(machine, NULL, 1, &length) == PM_NULL);
    CHECK(pm_snapshot(machine, NULL, 1000, &length) == PM_NULL && pm_snapshot(machine, words, 16, NULL) == PM_NULL);
    CHECK(pm_string_set(NULL, "") == PM_NULL && pm_array_get(NULL, 0, words, 4) == PM_NULL);

    CHECK(everything_call_twice(machine, 1, 100, NULL) == PM_NULL && everything_call_fill(machine, NULL, 1, 0, 100) == PM_NULL);
    CHECK(everything_call_describe(machine, NULL, "", 0, 100, &text, &length) == PM_NULL);
    CHECK(everything_call_total(machine, (const int32_t *)words, SIZE_MAX, 0, 100, &total) == PM_WRONG_LENGTH);
    CHECK(everything_call_total(machine, (const int32_t *)words, INT32_MAX, 0, 100, &total) == PM_STORE_SIZE);
    CHECK(everything_get_owner(machine, &text, NULL) == PM_NULL && everything_get_share(machine, NULL) == PM_NULL);
    CHECK(everything_set_owner(machine, NULL, 1) == PM_NULL && everything_set_owner(machine, NULL, 0) == PM_OK);
    CHECK(everything_set_current(machine, NULL) == PM_NULL && everything_edit_buffer(machine, NULL, NULL) == PM_NULL);
}
