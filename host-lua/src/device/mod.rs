//! A device on a serial port, as the Lua half holds it.

use mlua::{Lua, Table};

/// Adds what `library/pmachine/device.lua` needs.
pub fn register(_: &Lua, _: &Table) -> mlua::Result<()> {
    Ok(())
}
