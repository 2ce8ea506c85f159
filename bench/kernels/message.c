// A message builder: writes readings as a line of text, and ends it with a checksum in hexadecimal.
#include <stdio.h>

static const char *const names[] = {"temp", "flow", "level", "volts"};

int run(int rounds) {
    char line[121];
    int seed = 1, sum = 0;
    for (int pass = 1; pass <= rounds; pass++) {
        int length = snprintf(line, sizeof line, "$DEV,%d", pass), check = 0;
        for (int i = 0; i < 4; i++) {
            seed = (seed * 25173 + 13849) % 65536;
            int reading = seed % 10007;
            length += snprintf(line + length, sizeof line - length, ",%s=%d.%d", names[i], reading / 10, reading % 10);
        }
        for (int i = 1; i < length; i++) check += line[i];
        length += snprintf(line + length, sizeof line - length, "*%02X", check % 256);
        sum = (sum * 31 + check + length + line[length - 1]) % 1000003;
    }
    return sum;
}
