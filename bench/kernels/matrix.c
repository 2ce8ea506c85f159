// Matrix multiplication: two-dimensional arrays.

enum { N = 32 };
typedef int Matrix[N][N];
static Matrix a, b, c;

static void multiply(Matrix x, Matrix y, Matrix product) {
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++) {
            int total = 0;
            for (int k = 0; k < N; k++) total += x[i][k] * y[k][j];
            product[i][j] = total;
        }
}

int run(int rounds) {
    for (int i = 1; i <= N; i++)
        for (int j = 1; j <= N; j++) {
            a[i - 1][j - 1] = (i * 7 + j * 3) % 19;
            b[i - 1][j - 1] = (i * 5 + j * 11) % 23;
        }
    int sum = 0;
    for (int pass = 1; pass <= rounds; pass++) {
        multiply(a, b, c);
        for (int i = 0; i < N; i++)
            for (int j = 0; j < N; j++) a[i][j] = (c[i][j] + pass) % 101;
        for (int i = 0; i < N; i++) sum = (sum * 31 + c[i][i]) % 1000003;
    }
    return sum;
}
