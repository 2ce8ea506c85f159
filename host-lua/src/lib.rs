//! pmachine as a Lua module. `docs/lua.md` describes what Lua sees.
//!
//! The module has two halves. The Rust half runs a machine until it needs something, and never calls
//! Lua. The Lua half, `library/pmachine.lua`, calls the imports, readers and writers. So those can
//! yield, their errors pass unchanged, and the collector sees every reference to them.
//!
//! ```
//! let lua = mlua::Lua::new();
//! lua.register_module("pmachine", pmachine_lua::module(&lua)?)?;
//! let chunk = r#"
//!     local pm = require "pmachine"
//!     local vm = pm.new(pm.compile("ldc i 7\n out i\n stp", {lang = "pcode"}))
//!     vm:run()
//!     return vm:output()"#;
//! assert_eq!(lua.load(chunk).eval::<String>()?, "7");
//! # Ok::<(), mlua::Error>(())
//! ```

mod calls;
mod debugger;
mod device;
mod driver;
mod locals;
mod machine;
mod measures;
mod paths;
mod program;
#[cfg(feature = "standalone")]
mod simulation;
#[cfg(feature = "standalone")]
mod standalone;
mod streams;
mod values;
mod watching;
mod wide;
mod word;

use mlua::{IntoLua, Lua, Table, Value};
#[cfg(feature = "standalone")]
#[doc(hidden)]
pub use {
    simulation::{Ending, Simulation},
    standalone::run_script,
};

/// The table that `require "pmachine"` gives.
///
/// # Errors
/// Lua is out of memory, or lacks its base, `coroutine`, `string`, `math` or `table` library.
pub fn module(lua: &Lua) -> mlua::Result<Table> {
    load(lua).map(|(module, _)| module)
}

/// The module, and what its Lua half shares with the rest of that.
fn load(lua: &Lua) -> mlua::Result<(Table, Table)> {
    let native = lua.create_table()?;
    native.set("version", env!("CARGO_PKG_VERSION"))?;
    native.set("events", lua.create_table_from(driver::code::ALL)?)?;
    wide::try_integers(lua)?;
    program::register(lua, &native)?;
    machine::register(lua, &native)?;
    device::register(lua, &native)?;
    let checks: Table = lua.load(include_str!("checks.lua")).set_name("=pmachine").call(())?;
    let (module, shared): (Table, Table) =
        lua.load(include_str!("../library/pmachine.lua")).set_name("=pmachine").call((&native, &checks))?;
    let device = lua.load(include_str!("../library/pmachine/device.lua")).set_name("=pmachine");
    device.call::<()>((&module, native, &checks, &shared))?;
    let debugging = lua.load(include_str!("../library/pmachine/debugging.lua")).set_name("=pmachine");
    debugging.call::<()>((checks, &shared))?;
    Ok((module, shared))
}

/// Why the Rust half refuses, in words.
struct Refusal(String);

impl<E: std::fmt::Display> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

type Outcome<T> = Result<T, Refusal>;

/// An outcome as Lua has them: a value, or nil and a message. The Lua half raises the message,
/// because an error raised here would reach the user as a userdata and not as a string.
fn reply(lua: &Lua, outcome: Outcome<impl IntoLua>) -> mlua::Result<(Value, Option<String>)> {
    Ok(match outcome {
        Ok(value) => (value.into_lua(lua)?, None),
        Err(Refusal(message)) => (Value::Nil, Some(message)),
    })
}
