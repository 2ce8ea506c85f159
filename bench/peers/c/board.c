// The simulated hardware, in a file of its own so that native code has to call it too.
#include "board.h"

static int level;

int sample(int channel) {
    return level = (level * 5 + channel + 7) & 1023;
}

void drive(int channel, int value) {
    level = (level + channel + value) & 1023;
}
