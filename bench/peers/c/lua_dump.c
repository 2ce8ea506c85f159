// Compiles Lua source to stripped bytecode: `lua_dump SOURCE OUT`. It is built for the desktop, but
// with the chip's 32-bit numbers, which Debian's `luac` lacks.
#include <lauxlib.h>
#include <stdio.h>

static int put(lua_State *lua, const void *bytes, size_t size, void *file) {
    return fwrite(bytes, 1, size, file) != size;
}

int main(int count, char **arguments) {
    if (count != 3) return 2;
    lua_State *lua = luaL_newstate();
    if (luaL_loadfile(lua, arguments[1]) != LUA_OK) {
        fprintf(stderr, "%s\n", lua_tostring(lua, -1));
        return 1;
    }
    FILE *out = fopen(arguments[2], "wb");
    return !out || lua_dump(lua, put, out, 1) || fclose(out);
}
