/* Names that are words of C, and constants, stay what they were. The usual headers come first, with their macros. */

#include <assert.h>
#include <errno.h>
#include <stdio.h>

#include "awkward.h"
#include "size.h"
#include "tests.h"

void awkward_output(void *context, int32_t caller, int32_t context_, int32_t task_, int32_t host, int32_t memory,
                    const char *result_, size_t result_length, int32_t result_length_) {
    (void)context, (void)caller, (void)context_, (void)task_, (void)host, (void)memory;
    (void)result_, (void)result_length, (void)result_length_;
}

pm_status awkward_loop(void *context, int32_t task, awkward_result move[2][2], const pm_array *crate, awkward_option *union_, awkward_result *result) {
    (void)context, (void)task, (void)move, (void)crate, (void)union_, (void)result;
    return PM_OK;
}

pm_status awkward_read_byte(void *context, awkward_self self, const awkward_h *note, const awkward_h *imports, awkward_result result[2][2]) {
    (void)context, (void)self, (void)note, (void)imports, (void)result;
    return PM_OK;
}

void awkward_end(void *context, char starred, pm_string *result) {
    (void)context, (void)starred, (void)result;
}

void awkward_n(void *context, char *text, size_t text_length, bool class_) {
    (void)context, (void)text, (void)text_length, (void)class_;
}

void test_names(void) {
    static PM_STORAGE(storage, PM_MACHINE_BYTES(10, AWKWARD_ITEMS + UNIT_SIZE_ITEMS));
    awkward_result result = {.struct_ = AWKWARD_N_1, .errno_ = AWKWARD_SIZE_T, .read_byte_ = AWKWARD_OK};
    pm_machine *machine;
    CHECK(result.struct_ == 5 && result.errno_ == 3 && result.read_byte == 0 && result.read_byte_ == 2);
    CHECK(AWKWARD_ITEMS_ == 1 && AWKWARD_QUOTE == '\'' && strcmp(AWKWARD_MATCH, "*/ \"# \\u{0} ]]") == 0);
    CHECK(strcmp(EVERYTHING_GREETING, "it's \"here\"?" "?/\\\n\310") == 0 && EVERYTHING_LOWEST == INT32_MIN);
    CHECK(EVERYTHING_HALF == 0.5f && EVERYTHING_BELL == '\a' && EVERYTHING_USUAL == EVERYTHING_ECO && EVERYTHING_LIMIT == 100);
    CHECK(pm_init(storage, sizeof storage, &unit_size_interface, NULL, &machine) == PM_OK && pm_run(machine, 1) == PM_NO_PROGRAM);
    CHECK(pm_init(storage, sizeof storage, &awkward_interface, NULL, &machine) == PM_OK && !awkward_has_new(machine));
}
