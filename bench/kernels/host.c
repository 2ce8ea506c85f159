// Host calls: reads eight sensors and drives eight outputs.

int sample(int channel);
void drive(int channel, int level);

int run(int rounds) {
    int sum = 0;
    for (int pass = 1; pass <= rounds; pass++)
        for (int tick = 0; tick < 100; tick++)
            for (int channel = 0; channel < 8; channel++) {
                int level = sample(channel);
                if (level > 500) drive(channel, level - 500);
                sum = (sum + level) % 1000003;
            }
    return sum;
}
