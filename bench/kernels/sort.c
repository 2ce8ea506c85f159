// Quicksort of random numbers.

enum { N = 2000 };
static int data[N];

static void swap(int *x, int *y) {
    int kept = *x;
    *x = *y;
    *y = kept;
}

static void quicksort(int first, int last) {
    int i = first, j = last, pivot = data[first];
    do {
        while (data[i] < pivot) i++;
        while (pivot < data[j]) j--;
        if (i <= j) swap(&data[i++], &data[j--]);
    } while (i <= j);
    if (first < j) quicksort(first, j);
    if (i < last) quicksort(i, last);
}

int run(int rounds) {
    int seed = 1, sum = 0;
    for (int pass = 1; pass <= rounds; pass++) {
        for (int i = 0; i < N; i++) data[i] = seed = (seed * 25173 + 13849) % 65536;
        quicksort(0, N - 1);
        for (int i = 0; i < N; i++) sum = (sum * 31 + data[i]) % 1000003;
    }
    return sum;
}
