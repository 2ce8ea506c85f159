// A protocol parser: takes a stream byte by byte, and obeys each frame whose checksum is right.
#include <stdint.h>

enum { FRAMES = 100, START = 126, LONGEST = 16 };

static enum { HUNTING, AT_COMMAND, AT_LENGTH, IN_PAYLOAD, AT_CHECKSUM } state;
static uint8_t stream[2400], payload[LONGEST];
static int registers[8], size, command, wanted, count, check, good, bad, seed = 1;

static int random_below(int limit) {
    seed = (seed * 25173 + 13849) % 65536;
    return seed % 251 % limit;
}

static void put(int b) {
    stream[size++] = b;
    check = (check + b) % 256;
}

// One frame in ten is damaged, and noise follows one in four.
static void send(void) {
    put(START);
    check = 0;
    put(random_below(8));
    int n = 2 + random_below(LONGEST - 1);
    put(n);
    for (int k = 0; k < n; k++) put(random_below(251));
    put(random_below(10) == 0 ? random_below(251) : check);
    if (random_below(4) == 0) put(random_below(251));
}

static void obey(void) {
    if (command < 6) registers[command] = payload[0] * 256 + payload[1];
    else for (int k = 0; k < count; k++) registers[command] = (registers[command] + payload[k]) % 65536;
    good++;
}

static void feed(int b) {
    switch (state) {
    case HUNTING:
        if (b == START) state = AT_COMMAND;
        break;
    case AT_COMMAND:
        if (b < 8) command = check = b, state = AT_LENGTH;
        else state = HUNTING;
        break;
    case AT_LENGTH:
        if (b >= 2 && b <= LONGEST) wanted = b, count = 0, check += b, state = IN_PAYLOAD;
        else state = HUNTING;
        break;
    case IN_PAYLOAD:
        payload[count++] = b;
        check += b;
        if (count == wanted) state = AT_CHECKSUM;
        break;
    case AT_CHECKSUM:
        if (b == check % 256) obey();
        else bad++;
        state = HUNTING;
    }
}

int run(int rounds) {
    int sum = 0;
    for (int i = 0; i < FRAMES; i++) send();
    for (int pass = 1; pass <= rounds; pass++) {
        for (int i = 0; i < size; i++) feed(stream[i]);
        sum = (sum * 31 + registers[pass % 8] + good + bad * 7) % 1000003;
    }
    return sum;
}
