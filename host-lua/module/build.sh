#!/bin/sh
# Builds target/pmachine.so, beside this file, for the Lua interpreter that is named.
# PMACHINE_PROFILE=dev builds it quickly, and unoptimised.
set -eu

# LuaJIT's _VERSION is "Lua 5.1" too, and LuaRocks installs for both in one tree.
version=$("${1:?usage: build.sh LUA}" -e 'io.write(type(jit) == "table" and "LuaJIT" or _VERSION)')
case $version in
  "Lua 5.4") feature=lua54 ;;
  LuaJIT) feature=luajit ;;
  *)
    cat >&2 <<END
pmachine is for Lua 5.4 and LuaJIT, and $1 is PUC $version. Run one of these:
    luarocks --lua-version 5.4 make --local
    luarocks --lua-version 5.1 make --local LUA=luajit
END
    exit 1
    ;;
esac
command -v cargo >/dev/null || { echo "pmachine needs Rust's cargo: see https://rustup.rs" >&2; exit 1; }

cd "$(dirname "$0")"
profile=${PMACHINE_PROFILE:-release}
directory=target/$profile
[ "$profile" != dev ] || directory=target/debug
set -- rustc --profile "$profile" --target-dir target --no-default-features --features "$feature"
if [ "$(uname)" = Darwin ]; then
  cargo "$@" -- -C link-arg=-undefined -C link-arg=dynamic_lookup
  cp "$directory/libpmachine_lua_module.dylib" target/pmachine.so
else
  cargo "$@"
  cp "$directory/libpmachine_lua_module.so" target/pmachine.so
fi
