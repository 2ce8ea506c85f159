// The ways to place n queens. C has no nested functions, so the outer variables are a struct.
#include <stdbool.h>

enum { LARGEST = 8 };
typedef struct {
    int n, solutions;
    bool column[LARGEST + 1], rising[2 * LARGEST + 1], falling[2 * LARGEST + 1];
} Board;

static void mark(Board *b, int row, int c, bool taken) {
    b->column[c] = b->rising[row + c] = b->falling[row - c + b->n] = taken;
}

static void place(Board *b, int row) {
    for (int c = 1; c <= b->n; c++) {
        if (b->column[c] || b->rising[row + c] || b->falling[row - c + b->n]) continue;
        if (row == b->n) {
            b->solutions++;
        } else {
            mark(b, row, c, true);
            place(b, row + 1);
            mark(b, row, c, false);
        }
    }
}

static int queens(int n) {
    Board board = {.n = n};
    place(&board, 1);
    return board.solutions;
}

int run(int rounds) {
    int sum = 0;
    for (int pass = 1; pass <= rounds; pass++) sum = (sum * 31 + queens(LARGEST - pass % 2)) % 1000003;
    return sum;
}
