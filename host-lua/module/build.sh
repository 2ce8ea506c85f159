#!/bin/sh
# Builds target/pmachine.so, beside this file, for the Lua interpreter that is named.
# PMACHINE_PROFILE=dev builds it quickly, and unoptimised.
set -eu

version=$("${1:?usage: build.sh LUA}" -e 'io.write(_VERSION)')
case $version in
  "Lua 5.4") feature=lua54 ;;
  "Lua 5.1") feature=luajit ;; # LuaRocks installs for LuaJIT as for 5.1.
  *) echo "pmachine is for Lua 5.4 and LuaJIT, and $1 is $version: try luarocks --lua-version 5.4 make" >&2; exit 1 ;;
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
