// Runs the C kernel that it is linked with: `KERNEL ROUNDS`.
#include <stdio.h>
#include <stdlib.h>

int run(int rounds);

int main(int count, char **arguments) {
    return count != 2 || printf("%d\n", run(atoi(arguments[1]))) < 0;
}
