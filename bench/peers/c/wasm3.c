// Runs a Wasm kernel in wasm3: `wasm3 FILE ROUNDS`. With CHIP it runs on the MPS2 AN386, and reports
// as `chip/src/bin/runner.rs` does.
#include <stdio.h>
#include <stdlib.h>

#include "board.h"
#include "m3_api_defs.h"
#include "m3_env.h"
#ifdef CHIP
#include "mps2.h"
#endif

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

static IM3Function load(const uint8_t *wasm, size_t size) {
    IM3Environment environment = m3_NewEnvironment();
    IM3Runtime runtime = m3_NewRuntime(environment, 1 << 16, NULL);
    IM3Module module;
    IM3Function run;
    check(m3_ParseModule(environment, &module, wasm, size));
    check(m3_LoadModule(runtime, module));
    offer(module, "sample", "i(i)", call_sample);
    offer(module, "drive", "v(ii)", call_drive);
    check(m3_FindFunction(&run, runtime, "run"));
    return run;
}

static void call(IM3Function run, const char *rounds) {
    check(m3_CallWithArgs(run, 1, &rounds));
    // This version leaves the result at the bottom of its stack.
    printf("%d\n", *(int32_t *)run->module->runtime->stack);
}

#ifdef CHIP
int main(void) {
    IM3Function run = load((const uint8_t *)_scripts_start.bytes, _scripts_start.size);
    char rounds[11];
    sprintf(rounds, "%lu", _scripts_start.rounds);
    // It would compile each function at its first call, and the count is of the run alone.
    for (uint32_t i = 0; i < run->module->numFunctions; i++) {
        IM3Function function = &run->module->functions[i];
        if (function->wasm && !function->compiled) check(Compile_Function(function));
    }
    uint32_t started = TICKS;
    call(run, rounds);
    printf("ticks to run: %lu\n", TICKS - started);
}
#else
int main(int count, char **arguments) {
    static uint8_t wasm[1 << 16];
    FILE *file = count == 3 ? fopen(arguments[1], "rb") : NULL;
    if (!file) check("expected a readable file and a number of rounds");
    call(load(wasm, fread(wasm, 1, sizeof wasm, file)), arguments[2]);
}
#endif
