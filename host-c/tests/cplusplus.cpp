// The headers are C++ too.

#include "awkward.h"
#include "exercise_image.h"
#include "size.h"
#include "tests.h"

void test_cplusplus() {
    static PM_STORAGE(storage, PM_MACHINE_BYTES(EXERCISE_CELLS, EVERYTHING_ITEMS));
    board context{};
    pm_machine *machine = nullptr;
    everything_mode mode{};
    CHECK(pm_init(storage, sizeof storage, &everything_interface, &context, &machine) == PM_OK);
    CHECK(pm_load(machine, exercise_image, sizeof exercise_image) == PM_OK && pm_run(machine, 100) == PM_OK);
    CHECK(everything_call_exercise(machine, 10000) == PM_OK && strcmp(context.log, "a literal|pump||") == 0);
    CHECK(everything_call_classify(machine, 99, 100, &mode) == PM_OK && mode == EVERYTHING_COMFORT);
}
