// Runs a Lua kernel on the MPS2 AN386, and reports as `chip/src/bin/runner.rs` does.
// With EMPTY it is the same firmware without Lua, whose size is subtracted.
#include <lauxlib.h>
#include <lualib.h>
#include <stdio.h>
#include <string.h>

#include "mps2.h"

int luaopen_board(lua_State *lua);

#ifndef EMPTY
// The modules need no search, so the package library is left out.
static int require(lua_State *lua) {
#ifdef COROUTINES
    if (strcmp(lua_tostring(lua, 1), "coroutine") == 0) return luaopen_coroutine(lua);
#endif
    return luaopen_board(lua);
}
#endif

int main(void) {
#ifndef EMPTY
    // Only the libraries that the kernels use.
    static const luaL_Reg libraries[] = {{LUA_GNAME, luaopen_base}, {"math", luaopen_math}, {"string", luaopen_string}};
    lua_State *lua = luaL_newstate();
    for (int i = 0; i < 3; i++) luaL_requiref(lua, libraries[i].name, libraries[i].func, 1);
    lua_register(lua, "require", require);
    int status = luaL_loadbuffer(lua, _scripts_start.bytes, _scripts_start.size, "kernel");
    lua_pushinteger(lua, _scripts_start.rounds);
#endif
    uint32_t started = TICKS;
#ifndef EMPTY
    if (status != LUA_OK || lua_pcall(lua, 1, 0, 0) != LUA_OK) {
        puts(lua_tostring(lua, -1));
        return 1;
    }
#endif
    printf("ticks to start: %lu\nticks to run: %lu\n", started, TICKS - started);
}
