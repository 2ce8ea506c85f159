// Runs a Wasm kernel in wasm3: `wasm3 FILE ROUNDS`.
#include <stdio.h>
#include <stdlib.h>

#include "board.h"
#include "m3_api_defs.h"
#include "m3_env.h"

static m3ApiRawFunction(call_sample) {
    m3ApiReturnType(int32_t);
    m3ApiGetArg(int32_t, channel);
    m3ApiReturn(sample(channel));
}

static m3ApiRawFunction(call_drive) {
    m3ApiGetArg(int32_t, channel);
    m3ApiGetArg(int32_t, level);
    drive(channel, level);
    m3ApiSuccess();
}

static void check(M3Result error) {
    if (!error) return;
    fprintf(stderr, "wasm3: %s\n", error);
    exit(1);
}

static void offer(IM3Module module, const char *name, const char *signature, M3RawCall function) {
    M3Result error = m3_LinkRawFunction(module, "env", name, signature, function);
    if (error != m3Err_functionLookupFailed) check(error);
}

int main(int count, char **arguments) {
    static uint8_t wasm[1 << 16];
    FILE *file = count == 3 ? fopen(arguments[1], "rb") : NULL;
    if (!file) check("expected a readable file and a number of rounds");
    size_t size = fread(wasm, 1, sizeof wasm, file);

    IM3Environment environment = m3_NewEnvironment();
    IM3Runtime runtime = m3_NewRuntime(environment, 1 << 16, NULL);
    IM3Module module;
    IM3Function run;
    check(m3_ParseModule(environment, &module, wasm, size));
    check(m3_LoadModule(runtime, module));
    offer(module, "sample", "i(i)", call_sample);
    offer(module, "drive", "v(ii)", call_drive);
    check(m3_FindFunction(&run, runtime, "run"));
    check(m3_CallWithArgs(run, 1, (const char *const *)&arguments[2]));
    // This version leaves the result at the bottom of its stack.
    printf("%d\n", *(int32_t *)runtime->stack);
}
