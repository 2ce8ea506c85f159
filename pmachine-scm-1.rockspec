-- `luarocks make`, in this directory, builds the loadable module with Cargo and installs it.
rockspec_format = "3.0"
package = "pmachine"
version = "scm-1"
source = {url = "file://."}
description = {
  summary = "Runs Pascal and P-code scripts from Lua, to test them with their hardware simulated",
  detailed = "For Lua 5.4 and LuaJIT (give LUA=luajit), but not PUC Lua 5.1. Building it needs Rust's cargo.",
  license = "MIT",
}
supported_platforms = {"unix"}
-- LuaJIT counts as 5.1. build.sh refuses PUC Lua 5.1, 5.2 and 5.3.
dependencies = {"lua >= 5.1, < 5.5"}
build = {
  type = "command",
  build_command = "sh host-lua/module/build.sh '$(LUA)'",
  install = {
    lib = {pmachine = "host-lua/module/target/pmachine.so"},
    conf = {
      ["library/pmachine.lua"] = "host-lua/library/pmachine.lua",
      ["library/pmachine/debugging.lua"] = "host-lua/library/pmachine/debugging.lua",
      ["library/pmachine/device.lua"] = "host-lua/library/pmachine/device.lua",
    },
  },
  copy_directories = {},
}
