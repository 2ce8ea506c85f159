//! The entry point that `require "pmachine"` looks for.

use std::ffi::{CStr, c_int};

use mlua::{Lua, Result, Table, ffi, lua_State};

/// PUC Lua 5.1 shares LuaJIT's directories and can link its modules, but cannot yield across `pcall`.
const REFUSE_PUC_5_1: &CStr = cr#"
if type(jit) ~= "table" then
  error("this pmachine module is for LuaJIT, not PUC Lua 5.1: run the script with `luajit` or `pmachine lua`", 0)
end"#;

/// The attribute makes `luaopen_pmachine_unchecked` of this.
#[mlua::lua_module]
fn pmachine_unchecked(lua: &Lua) -> Result<Table> {
    pmachine_lua::module(lua)
}

/// Checks the interpreter outside mlua, whose errors are userdata: `lua5.1` shows only strings.
///
/// # Safety
/// Lua calls it, as a C function.
#[unsafe(no_mangle)]
unsafe extern "C-unwind" fn luaopen_pmachine(state: *mut lua_State) -> c_int {
    // SAFETY: the state is live and has room for a value, and an error leaves nothing here to drop.
    unsafe {
        if cfg!(feature = "luajit") {
            if ffi::luaL_loadstring(state, REFUSE_PUC_5_1.as_ptr()) != ffi::LUA_OK {
                ffi::lua_error(state);
            }
            ffi::lua_call(state, 0, 0);
        }
        luaopen_pmachine_unchecked(state)
    }
}
