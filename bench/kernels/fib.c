// Recursion: Fibonacci numbers, the slow way.

static int fib(int n) {
    return n < 2 ? n : fib(n - 1) + fib(n - 2);
}

int run(int rounds) {
    int sum = 0;
    for (int pass = 1; pass <= rounds; pass++)
        sum = (sum * 31 + fib(18 + pass % 4)) % 1000003;
    return sum;
}
