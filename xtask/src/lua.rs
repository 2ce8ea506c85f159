//! `cargo xtask lua`: lints the Lua files, and runs the binding's suite with the installed module.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::tool::{self, run};
use crate::{product, root};

/// Each interpreter, with the version that LuaRocks knows it by and its Debian packages.
const INTERPRETERS: [(&str, &str, &str); 2] = [
    ("lua5.4", "5.4", "lua5.4 liblua5.4-dev"),
    ("luajit", "5.1", "luajit libluajit-5.1-dev liblua5.1-0-dev"),
];

/// Run luacheck, install the module with `luarocks make`, test it under lua5.4 and luajit, and see lua5.1 refused
#[derive(clap::Args)]
pub struct Lua {
    /// Build the module optimised, as users get it
    #[arg(long)]
    release: bool,
}

impl Lua {
    pub fn execute(self) -> Result<()> {
        let mut luacheck = tool::require("luacheck", "sudo apt-get install lua-check")?;
        let generated = generate()?;
        run(luacheck
            .args(["--quiet", "host-lua", "examples", "pmachine-scm-1.rockspec"])
            .arg(generated.path()))?;
        let tree = root().join("target/rocks");
        for (interpreter, version, packages) in INTERPRETERS {
            let mut lua = tool::require(interpreter, &format!("sudo apt-get install {packages}"))?;
            let mut luarocks = make(&tree, interpreter, version)?;
            run(luarocks.env("PMACHINE_PROFILE", if self.release { "release" } else { "dev" }))?;
            println!("The suite under {interpreter}:");
            // Lua 5.4 prefers the variable with its version.
            lua.env_remove("LUA_CPATH_5_4").env("LUA_CPATH", tree.join(format!("lib/lua/{version}/?.so")));
            run(lua.arg("host-lua/tests/all.lua"))?;
        }
        let mut puc = tool::require("lua5.1", "sudo apt-get install lua5.1")?;
        puc.env("LUA_CPATH", tree.join("lib/lua/5.1/?.so")).args(["-e", "require 'pmachine'"]);
        is_refused(&mut puc, "not PUC Lua 5.1: run the script with `luajit`")?;
        // A tree of its own, because LuaRocks removes the installed rock before it builds.
        let scratch = tempfile::tempdir()?;
        is_refused(&mut make(scratch.path(), "lua5.1", "5.1")?, "is PUC Lua 5.1. Run one of these")?;
        println!("The module and its build both refuse lua5.1, and say what to do.");
        Ok(())
    }
}

/// `luarocks make`, for an interpreter that is named because two of them have the version 5.1.
fn make(tree: &Path, interpreter: &str, version: &str) -> Result<Command> {
    let mut luarocks = tool::require("luarocks", "sudo apt-get install luarocks")?;
    luarocks
        .args(["--lua-version", version, "--tree"])
        .arg(tree)
        .args(["make", &format!("LUA={interpreter}")]);
    Ok(luarocks)
}

fn is_refused(command: &mut Command, words: &str) -> Result<()> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    let message = String::from_utf8_lossy(&output.stderr);
    ensure!(
        !output.status.success() && message.contains(words),
        "{command:?} must fail with {words:?}, and it ended with {}:\n{message}",
        output.status
    );
    Ok(())
}

/// A folder with the Lua that `pmachine bindings` makes of the units that have every type and the worst names.
fn generate() -> Result<tempfile::TempDir> {
    let (pmachine, folder) = (product::pmachine("dev")?, tempfile::tempdir()?);
    for unit in ["everything", "awkward"] {
        for kind in ["lua", "simulation"] {
            let mut bindings = Command::new(&pmachine);
            bindings.args([
                "bindings",
                &format!("tests/tests/bindings/scripts/{unit}.pp"),
                "--for",
                kind,
                "-o",
            ]);
            tool::output(bindings.arg(folder.path().join(format!("{unit}_{kind}.lua"))))?;
        }
    }
    Ok(folder)
}
