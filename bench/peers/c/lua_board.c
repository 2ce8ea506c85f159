// The simulated hardware as the Lua module `board`, for Lua 5.4 and LuaJIT.
#include <lauxlib.h>

#include "board.h"

static int call_sample(lua_State *lua) {
    lua_pushinteger(lua, sample(luaL_checkinteger(lua, 1)));
    return 1;
}

static int call_drive(lua_State *lua) {
    drive(luaL_checkinteger(lua, 1), luaL_checkinteger(lua, 2));
    return 0;
}

int luaopen_board(lua_State *lua) {
    static const luaL_Reg functions[] = {{"sample", call_sample}, {"drive", call_drive}, {NULL, NULL}};
    luaL_newlib(lua, functions);
    return 1;
}
