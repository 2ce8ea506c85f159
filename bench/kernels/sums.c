// Sums in 64 bits: a meter adds up its readings, which are beyond 32 bits, and the seconds that they took.
#include <stdint.h>

enum { SAMPLES = 1000 };

static int64_t reading[SAMPLES];

int run(int rounds) {
    int seed = 1;
    for (int i = 0; i < SAMPLES; i++) {
        seed = (seed * 25173 + 13849) % 65536;
        reading[i] = (int64_t)seed * 1000003;
    }
    int64_t seconds = 0, sum = 0;
    for (int pass = 1; pass <= rounds; pass++) {
        int64_t energy = pass;
        for (int i = 1; i <= SAMPLES; i++) {
            energy += reading[i - 1];
            seconds += i;
        }
        sum = (sum * 31 + energy + seconds) % 1000003;
    }
    return sum;
}
