// A state machine over records: a bank of motors, each driven by random events.

enum { COUNT = 50, TICKS = 100 };
typedef struct {
    enum { IDLE, STARTING, RUNNING, STOPPING, FAULTY } state;
    int speed, timer, starts, faults;
} Motor;
static Motor bank[COUNT];

static void step(Motor *m, int event) {
    switch (m->state) {
    case IDLE:
        if (event < 30) { m->state = STARTING; m->starts++; }
        break;
    case STARTING:
        m->speed += 15;
        if (m->speed >= 100) { m->state = RUNNING; m->timer = 0; }
        break;
    case RUNNING:
        m->timer++;
        if (event > 97 && m->timer > 3) { m->state = FAULTY; m->faults++; }
        else if (event < 5 || m->timer > 20) m->state = STOPPING;
        break;
    case STOPPING:
        if (m->speed > 20) m->speed -= 20;
        else { m->speed = 0; m->state = IDLE; }
        break;
    case FAULTY:
        m->speed = 0;
        if (--m->timer <= 0) m->state = IDLE;
        break;
    }
}

int run(int rounds) {
    int seed = 1, sum = 0;
    for (int pass = 1; pass <= rounds; pass++) {
        for (int tick = 0; tick < TICKS; tick++)
            for (int i = 0; i < COUNT; i++) {
                seed = (seed * 25173 + 13849) % 65536;
                step(&bank[i], seed % 101);
            }
        for (int i = 0; i < COUNT; i++)
            sum = (sum * 31 + bank[i].starts + bank[i].faults + bank[i].speed) % 1000003;
    }
    return sum;
}
