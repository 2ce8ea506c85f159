//! `cargo xtask lua`: lints the Lua files, and runs the binding's suite with the installed module.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{root, tool};

/// Each interpreter, with the version that LuaRocks knows it by and its Debian packages.
const INTERPRETERS: [(&str, &str, &str); 2] = [
    ("lua5.4", "5.4", "lua5.4 liblua5.4-dev"),
    ("luajit", "5.1", "luajit libluajit-5.1-dev liblua5.1-0-dev"),
];

/// Run luacheck, install the module with `luarocks make`, and test it under lua5.4 and luajit
#[derive(clap::Args)]
pub struct Lua {
    /// Build the module optimised, as users get it
    #[arg(long)]
    release: bool,
}

impl Lua {
    pub fn execute(self) -> Result<()> {
        let mut luacheck = tool::require("luacheck", "sudo apt-get install lua-check")?;
        run(luacheck.args(["--quiet", "host-lua", "examples", "pmachine-scm-1.rockspec"]))?;
        let tree = root().join("target/rocks");
        for (interpreter, version, packages) in INTERPRETERS {
            let mut lua = tool::require(interpreter, &format!("sudo apt-get install {packages}"))?;
            let mut luarocks = tool::require("luarocks", "sudo apt-get install luarocks")?;
            luarocks.args(["--lua-version", version, "--tree"]).arg(&tree).arg("make");
            run(luarocks.env("PMACHINE_PROFILE", if self.release { "release" } else { "dev" }))?;
            println!("The suite under {interpreter}:");
            // Lua 5.4 prefers the variable with its version.
            lua.env_remove("LUA_CPATH_5_4").env("LUA_CPATH", tree.join(format!("lib/lua/{version}/?.so")));
            run(lua.arg("host-lua/tests/all.lua"))?;
        }
        Ok(())
    }
}

fn run(command: &mut Command) -> Result<()> {
    let name = command.get_program().display().to_string();
    let status = command.status().with_context(|| format!("cannot run `{name}`"))?;
    ensure!(status.success(), "`{name}` failed with {status}");
    Ok(())
}
