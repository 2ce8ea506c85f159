-- What Lua 5.4 and LuaJIT both have, and `unpack` where each keeps it.
std = "min"
read_globals = {"unpack", table = {fields = {"unpack"}}}
exclude_files = {"**/target/**"}
files["*.rockspec"] = {std = "rockspec"}
files["bench"] = {std = "lua54"}
files["host-lua/src/simulation.lua"] = {std = "lua54"}
