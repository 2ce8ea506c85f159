// A scheduler of tasks: a clock, a sampler that fills a queue, a logger that empties it, and an alarm.
// C has no tasks, so each is a function that keeps its state in statics, and returns where it would wait.

enum { ROOM = 16 };

static int queue[ROOM], now, head, tail, level, alarms, seed = 1, sum;

static void sampler(void) {
    static int due = 2;
    for (; now >= due; due += 2)
        for (int channel = 0; channel < 4; channel++) {
            seed = (seed * 25173 + 13849) % 65536;
            queue[tail++ % ROOM] = seed % 1009;
        }
}

static void logger(void) {
    if (tail - head < 8) return;
    while (head < tail) {
        level = (level * 7 + queue[head++ % ROOM]) % 1009;
        sum = (sum * 31 + level) % 1000003;
    }
}

static void alarm(void) {
    static int is_raised;
    if (!is_raised && level > 800) alarms++, is_raised = 1;
    if (is_raised && level < 200) is_raised = 0;
}

void (*tasks[])(void) = {sampler, logger, alarm};

int run(int rounds) {
    while (now < rounds * 1000) {
        now++;
        for (int i = 0; i < 3; i++) tasks[i]();
    }
    return (sum + alarms) % 1000003;
}
