// A filter in reals: a 16-tap FIR and then a biquad, over a noisy signal.

enum { SAMPLES = 512, TAPS = 16 };
static float input[SAMPLES], weight[TAPS];
static float x1, x2, out1, out2;

static float biquad(float x) {
    float y = 0.2f * x + 0.4f * x1 + 0.2f * x2 + 0.35f * out1 - 0.15f * out2;
    x2 = x1;
    x1 = x;
    out2 = out1;
    return out1 = y;
}

static float energy(void) {
    float total = 0;
    for (int i = 0; i <= SAMPLES - TAPS; i++) {
        float smooth = 0;
        for (int k = 0; k < TAPS; k++) smooth += weight[k] * input[i + k];
        float y = biquad(smooth);
        total += y * y;
    }
    return total;
}

int run(int rounds) {
    int seed = 1, sum = 0;
    for (int i = 0; i < SAMPLES; i++) {
        seed = (seed * 25173 + 13849) % 65536;
        input[i] = seed / 2048.0f - 16;
    }
    for (int i = 1; i <= TAPS; i++) weight[i - 1] = i * (TAPS + 1 - i) / 816.0f;
    for (int pass = 1; pass <= rounds; pass++) sum = (sum * 31 + (int)energy()) % 1000003;
    return sum;
}
