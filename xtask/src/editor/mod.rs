//! `cargo xtask editor`: tries the debug adapter, the editor's extension and the coverage with the tools that users have.

mod speed;

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::node::Node;
use crate::{product, root, tool};

/// Lint, test and package editors/vscode, which drives `pmachine dap`; and have `genhtml` read a day's coverage
#[derive(clap::Args)]
pub struct Editor {
    /// Instead, time running to a breakpoint
    #[arg(long)]
    speed: bool,
    /// Put the times in docs/performance.md
    #[arg(long, requires = "speed")]
    write: bool,
}

impl Editor {
    pub fn execute(self) -> Result<()> {
        if self.speed {
            return speed::measure(self.write);
        }
        let (pmachine, scratch) =
            (std::path::absolute(product::pmachine("dev")?)?, product::scratch("editor")?);
        extension(&pmachine, &scratch)?;
        coverage(&pmachine, &scratch)
    }
}

fn extension(pmachine: &Path, scratch: &Path) -> Result<()> {
    let node = Node::prepare(&root().join("editors/vscode"))?;
    node.lint()?;
    let mut luacheck = tool::require("luacheck", "sudo apt-get install lua-check")?;
    tool::run(luacheck.args(["--quiet", "editors/vscode/test"]))?;
    tool::run(node.tests()?.env("PMACHINE_COMMAND", pmachine))?;

    let package = scratch.join("pmachine.vsix");
    let mut vsce = node.command("node");
    vsce.args([
        "node_modules/@vscode/vsce/vsce",
        "package",
        "--allow-missing-repository",
        "--no-dependencies",
        "--out",
    ]);
    let listing = tool::output(vsce.arg(&package))?;
    for file in ["extension.js", "pcode.json", "language-configuration.json"] {
        ensure!(listing.contains(file), "the package lacks {file}:\n{listing}");
    }
    println!("The extension is in {}.", package.display());
    Ok(())
}

fn coverage(pmachine: &Path, scratch: &Path) -> Result<()> {
    let (mut genhtml, counts) =
        (tool::require("genhtml", "sudo apt-get install lcov")?, scratch.join("day.info"));
    let day =
        ["run", "firmware-demo/scripts/thermostat.pas", "--host", "examples/lua/room.lua", "--coverage"];
    tool::output(Command::new(pmachine).args(day).arg(&counts))?;
    let summary =
        tool::output(genhtml.arg(&counts).args(["--output-directory", "coverage"]).current_dir(scratch))?;
    let lcov = std::fs::read_to_string(&counts)?;
    let total =
        |key: &str| lcov.lines().filter_map(|line| line.strip_prefix(key)?.parse::<u32>().ok()).sum::<u32>();
    for (hit, found, what) in [("LH:", "LF:", "lines"), ("FNH:", "FNF:", "functions")] {
        let rate = format!("{} of {} {what}", total(hit), total(found));
        ensure!(total(hit) > 0 && summary.contains(&rate), "`genhtml` did not find {rate}:\n{summary}");
        println!("`genhtml` reads that the thermostat's day covers {rate}.");
    }
    Ok(())
}
