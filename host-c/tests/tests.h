/* What the tests share. */

#ifndef TESTS_H
#define TESTS_H

#include <string.h>

#include "everything.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Ends the process unless the condition holds. */
#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
void check(bool holds, const char *condition, const char *file, int line);

/* The context of the imports. */
typedef struct board {
    char log[64], output[64];
    uint8_t dial;
    /* What `receive` gives next, or -1, and who last asked. */
    int received;
    int32_t caller;
    /* If it is set, `dial` tries to use this machine, and keeps the status. */
    pm_machine *machine;
    pm_status reentry;
} board;

void take_output(void *context, uint8_t byte);

/* A machine in a new block of exactly its size, so that the sanitizer guards it. The next call frees the block. */
pm_machine *machine_with(const uint8_t *image, size_t length, size_t cells, board *context);

void test_crossing(void);
void test_running(void);
void test_arguments(void);
void test_device(const char *package, const char *key);
void test_names(void);
void test_cplusplus(void);
bool guide_runs(void);

#ifdef __cplusplus
}
#endif

#endif
