//! Runs a Lua script as the `lua` command does, with the binding built in.

use std::cell::Cell;
use std::ffi::OsString;
use std::io::{self, Write};

use mlua::{Lua, Variadic};

/// Runs the Lua script that `command[script]` names, or standard input for `-`, and tells whether it
/// ended without an error. The rest of `command` is its `arg`, and an error goes to standard error.
///
/// ```
/// assert!(!pmachine_lua::run_script(&["lua".into(), "no such file".into()], 1)?);
/// # Ok::<(), mlua::Error>(())
/// ```
///
/// # Errors
/// Lua could not be started.
pub fn run_script(command: &[OsString], script: usize) -> mlua::Result<bool> {
    let lua = new_lua();
    lua.preload_module("pmachine", lua.create_function(|lua, ()| crate::module(lua))?)?;
    let words = command.iter().map(|word| lua.create_string(word.as_encoded_bytes()));
    let words = words.collect::<mlua::Result<Variadic<_>>>()?;
    lua.load(include_str!("standalone.lua")).set_name("=pmachine lua").call((script, words))
}

/// A state such as `lua` gives a script.
pub(crate) fn new_lua() -> Lua {
    // SAFETY: this only adds the `debug` library and C modules, with which a script could corrupt the
    // process. It is the user's own script, trusted as under `lua`, and has `os.execute` in any case.
    #[allow(unsafe_code)]
    let lua = unsafe { Lua::unsafe_new() };
    show_warnings(&lua);
    lua
}

/// Lua's `warn`, which is off until `warn("@on")`.
fn show_warnings(lua: &Lua) {
    let (on, continued) = (Cell::new(false), Cell::new(false));
    lua.set_warning_function(move |_, text, incomplete| {
        let first = !continued.replace(incomplete);
        match text.strip_prefix('@').filter(|_| first && !incomplete) {
            Some(control) => on.set(control == "on" || on.get() && control != "off"),
            None if on.get() => {
                let (before, after) =
                    (if first { "Lua warning: " } else { "" }, if incomplete { "" } else { "\n" });
                write!(io::stderr(), "{before}{text}{after}")?;
            }
            None => {}
        }
        Ok(())
    });
}
