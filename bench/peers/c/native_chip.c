// Runs the C kernel that it is linked with on the MPS2 AN386, and reports as `chip/src/bin/runner.rs` does.
#include <stdio.h>

#include "mps2.h"

int run(int rounds);

int main(void) {
    uint32_t started = TICKS;
    printf("%d\n", run(_scripts_start.rounds));
    printf("ticks to run: %lu\n", TICKS - started);
}
