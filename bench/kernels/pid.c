// A PID loop in fixed point, with 8 bits of fraction: four heaters follow setpoints that change.

enum { ONE = 256, FULL_POWER = 1000, WINDUP = 20000 };

typedef struct {
    int kp, ki, kd, integral, previous;
} Controller;

static Controller controllers[4];
static int temperature[4];

static int clamp(int x, int low, int high) {
    return x < low ? low : x > high ? high : x;
}

static int update(Controller *c, int error) {
    c->integral = clamp(c->integral + error, -WINDUP, WINDUP);
    int drive = c->kp * error + c->ki * c->integral + c->kd * (error - c->previous);
    c->previous = error;
    return clamp(drive, 0, FULL_POWER * ONE) / ONE;
}

int run(int rounds) {
    for (int zone = 1; zone <= 4; zone++) {
        controllers[zone - 1] = (Controller){300 + 40 * zone, 8 + zone, 100 * zone, 0, 0};
        temperature[zone - 1] = 200;
    }
    int sum = 0;
    for (int pass = 1; pass <= rounds; pass++) {
        int setpoint = 500 + pass * 377 % 2000, energy = 0;
        for (int tick = 0; tick < 500; tick++)
            for (int zone = 0; zone < 4; zone++) {
                int power = update(&controllers[zone], setpoint - temperature[zone]);
                temperature[zone] = (temperature[zone] * 250 + power * 20 + 1200) / ONE;
                energy += power;
            }
        sum = (sum * 31 + energy) % 1000003;
    }
    return sum;
}
