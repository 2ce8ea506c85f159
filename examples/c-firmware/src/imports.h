#ifndef IMPORTS_H
#define IMPORTS_H

#include "lamp.h"

enum { MAX_TASKS = 4 };

/* The context of the imports: a timer for the main program and the exports, and one for each task. */
typedef struct timers {
    struct {
        bool is_running;
        uint32_t since;
    } of[1 + MAX_TASKS];
} timers;

/* Undoes what a script that has ended may have left. */
void make_safe(timers *all);

#endif
