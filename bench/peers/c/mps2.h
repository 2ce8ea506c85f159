// What the MPS2 AN386 gives a peer: a counter, and the kernel to run.
#include <stdint.h>

// The counter of the FPGA, which runs from reset.
#define TICKS (*(volatile uint32_t *)0x40028018)

// The emulator puts this in memory.
extern const struct {
    uint32_t rounds, size;
    char bytes[];
} _scripts_start;
