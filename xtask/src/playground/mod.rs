//! `cargo xtask playground`: builds the playground's one page, and serves or tests it.

mod server;
mod toolchains;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, thread};

use anyhow::Result;

use self::server::Server;
use self::toolchains::WASM;
use crate::node::Node;
use crate::{root, tool};

/// The compilers have no thread of their own in Wasm, so its stack must hold the deepest nesting that they allow.
const STACK_BYTES: usize = 16 << 20;

/// Build the playground, and serve it on the loopback address
#[derive(clap::Args)]
pub struct Playground {
    /// Lint it and test it in headless Chromium, and do not go on serving
    #[arg(long, conflicts_with_all = ["build", "port"])]
    test: bool,
    /// Only build the page
    #[arg(long, conflicts_with = "port")]
    build: bool,
    /// The port to listen on; 0 takes any that is free
    #[arg(long, default_value_t = 8000)]
    port: u16,
}

impl Playground {
    pub fn execute(self) -> Result<()> {
        let folder =
            root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into())).join("playground");
        let chromium = self.test.then(toolchains::chromium).transpose()?;
        let server =
            (!self.build).then(|| Server::bind(if self.test { 0 } else { self.port })).transpose()?;
        let (node, wasm) = (Node::prepare(&sources())?, toolchains::wasm_cargo(&folder)?);
        // The Wasm build ends on one processor, so the rest runs beside it.
        let module = thread::scope(|scope| {
            let module = scope.spawn(|| build_engine(wasm, &folder));
            let prepared = self.prepare(&node, &folder);
            module.join().expect("the build does not panic").and_then(|module| prepared.map(|()| module))
        })?;
        let (glue, page) = (folder.join("glue"), folder.join("index.html"));
        run(Command::new(folder.join("host/debug/glue")).args([&module, &glue]))?;
        run(node.command("node").arg("build.js").args([&glue, &page]))?;
        let Some(server) = server else { return Ok(()) };
        let url = server.url()?;
        let Some(chromium) = chromium else {
            println!("The playground is at {url} until Ctrl-C.");
            return server.serve(&page);
        };
        let mut tests = node.tests()?;
        tests.env("PLAYGROUND_PAGE", &page).env("PLAYGROUND_URL", url).env("PMACHINE_CHROMIUM", chromium);
        thread::spawn(move || server.serve(&page));
        run(&mut tests)
    }

    /// Builds what makes a page of the Wasm module, and runs the checks that need no browser.
    fn prepare(&self, node: &Node, folder: &Path) -> Result<()> {
        let cargo = |arguments: &[&str]| {
            run(Command::new("cargo").args(arguments).env("CARGO_TARGET_DIR", folder.join("host")))
        };
        if !self.test {
            return cargo(&["build", "--locked", "--package", "pmachine-playground-glue"]);
        }
        cargo(&["fmt", "--check"])?;
        node.lint()?;
        cargo(&["build", "--locked", "--workspace"])?;
        cargo(&["test", "--locked", "--workspace"])?;
        cargo(&["clippy", "--locked", "--workspace", "--all-targets", "--", "-D", "warnings"])
    }
}

fn sources() -> PathBuf {
    root().join("playground")
}

fn build_engine(mut cargo: Command, folder: &Path) -> Result<PathBuf> {
    cargo.args(["rustc", "--locked", "--release", "--package", "pmachine-playground", "--target", WASM]);
    cargo.args(["--crate-type", "cdylib", "--", &format!("-Clink-arg=-zstack-size={STACK_BYTES}")]);
    run(cargo.env("CARGO_TARGET_DIR", folder.join("wasm")))?;
    Ok(folder.join("wasm").join(WASM).join("release/pmachine_playground.wasm"))
}

/// Runs a command that must succeed, in the playground's folder.
fn run(command: &mut Command) -> Result<()> {
    tool::run(command.current_dir(sources()))
}
