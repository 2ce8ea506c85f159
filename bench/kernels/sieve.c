// The sieve of Eratosthenes.
#include <stdbool.h>

enum { SIZE = 8192 };
static bool prime[SIZE + 1];

int run(int rounds) {
    int sum = 0;
    for (int pass = 1; pass <= rounds; pass++) {
        for (int i = 2; i <= SIZE; i++) prime[i] = true;
        int count = 0;
        for (int i = 2; i <= SIZE; i++) {
            if (!prime[i]) continue;
            count++;
            for (int multiple = i + i; multiple <= SIZE; multiple += i) prime[multiple] = false;
        }
        sum = (sum * 31 + count) % 1000003;
    }
    return sum;
}
