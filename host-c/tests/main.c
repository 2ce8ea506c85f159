/* Runs the tests: `tests PACKAGE KEY`, where the package has `ticking.pas`, signed for the product `rig` by that raw key. */

#include <stdio.h>
#include <stdlib.h>

#include "tests.h"

static int checks;
static void *storage;

void check(bool holds, const char *condition, const char *file, int line) {
    checks++;
    if (holds) return;
    fprintf(stderr, "%s:%d: not so: %s\n", file, line, condition);
    exit(1);
}

pm_machine *machine_with(const uint8_t *image, size_t length, size_t cells, board *context) {
    size_t bytes = PM_MACHINE_BYTES(cells, EVERYTHING_ITEMS);
    pm_machine *machine;
    free(storage);
    storage = malloc(bytes);
    memset(context, 0, sizeof *context);
    context->received = -1;
    CHECK(pm_init(storage, bytes, &everything_interface, context, &machine) == PM_OK);
    CHECK(pm_on_output(machine, take_output) == PM_OK);
    if (image) CHECK(pm_load(machine, image, length) == PM_OK);
    return machine;
}

int main(int count, char **arguments) {
    CHECK(count == 3);
    test_crossing();
    test_running();
    test_arguments();
    test_device(arguments[1], arguments[2]);
    test_names();
    test_cplusplus();
    CHECK(guide_runs());
    free(storage);
    printf("%d checks passed\n", checks);
    return 0;
}
