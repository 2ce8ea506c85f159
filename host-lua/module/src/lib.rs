//! The entry point that `require "pmachine"` looks for.

use mlua::{Lua, Result, Table};

#[mlua::lua_module]
fn pmachine(lua: &Lua) -> Result<Table> {
    pmachine_lua::module(lua)
}
