// Strings: joins words into a line, splits it again, compares the words and hashes their letters.
#include <string.h>

static const char *const words[] = {"valve", "pump", "temperature", "on", "off", "pressure", "alarm", "setpoint"};

int run(int rounds) {
    char line[161], token[161], greatest[161];
    int seed = 1, sum = 0;
    for (int pass = 1; pass <= rounds; pass++) {
        line[0] = 0;
        for (int i = 0; i < 12; i++) {
            seed = (seed * 25173 + 13849) % 65536;
            strcat(strcat(line, words[seed % 101 % 8]), " ");
        }
        const char *alarm = strstr(line, "alarm");
        sum = (sum * 31 + (alarm ? (int)(alarm - line) + 1 : 0)) % 1000003;
        greatest[0] = 0;
        while (line[0]) {
            const char *space = strchr(line, ' ');
            int length = space - line;
            for (int i = 0; i < length; i++)
                token[i] = line[i] >= 'a' && line[i] <= 'z' ? line[i] - 'a' + 'A' : line[i];
            token[length] = 0;
            memmove(line, space + 1, strlen(space));
            if (strcmp(token, greatest) > 0) strcpy(greatest, token);
            for (int i = 0; i < length; i++) sum = (sum * 31 + token[i]) % 1000003;
        }
        sum += strlen(greatest);
    }
    return sum;
}
