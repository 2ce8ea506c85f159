// A table-driven CRC-32 of a buffer of bytes.
#include <stdint.h>

enum { SIZE = 1024 };
static uint32_t table[256];
static uint8_t buffer[SIZE];

static void make_table(void) {
    for (int i = 0; i < 256; i++) {
        uint32_t entry = i;
        for (int bit = 0; bit < 8; bit++) entry = entry & 1 ? (entry >> 1) ^ 0xEDB88320 : entry >> 1;
        table[i] = entry;
    }
}

static uint32_t crc32(void) {
    uint32_t crc = 0xFFFFFFFF;
    for (int i = 0; i < SIZE; i++) crc = table[(crc ^ buffer[i]) & 0xFF] ^ (crc >> 8);
    return ~crc;
}

int run(int rounds) {
    make_table();
    for (int i = 1; i <= SIZE; i++) buffer[i - 1] = i * 7 % 256;
    int sum = 0;
    for (int pass = 1; pass <= rounds; pass++) {
        buffer[0] = pass % 256;
        sum = (sum * 31 + (int)(crc32() >> 8)) % 1000003;
    }
    return sum;
}
