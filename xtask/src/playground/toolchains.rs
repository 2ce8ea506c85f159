//! Rust for Wasm, Node.js and Chromium. Where the machine lacks one of the first two, conda-forge's is put in `target`.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::run;
use crate::tool;

pub const WASM: &str = "wasm32-unknown-unknown";

/// The versions that are taken from conda-forge.
const RUST: &str = "1.96";
const NODE: &str = "22";

/// The oldest Node.js that ESLint and Playwright run on. Debian 12's is older.
const OLDEST_NODE: [u32; 2] = [20, 19];

/// A `cargo` that can build for Wasm.
pub fn wasm_cargo(folder: &Path) -> Result<Command> {
    let print = |what: &str| tool::output(Command::new("rustc").args(["--print", what]));
    let mut cargo = Command::new("cargo");
    cargo.env_remove("RUSTFLAGS").env_remove("CARGO_ENCODED_RUSTFLAGS");
    if !Path::new(print("sysroot")?.trim()).join("lib/rustlib").join(WASM).is_dir() {
        let host = print("host-tuple")?;
        let packages = ["rust", &format!("rust-std-{}", host.trim()), &format!("rust-std-{WASM}")];
        // Its dependencies are a C compiler and its libraries, which a machine with Rust has.
        let wanted = packages.map(|name| format!("{name}={RUST}")).into_iter().chain(["--no-deps".into()]);
        let programs = from_conda(&folder.join(format!("rust-{RUST}")), wanted)
            .with_context(|| format!("Rust cannot build for Wasm. Run `rustup target add {WASM}`"))?;
        cargo.env("RUSTC", programs.join("rustc"));
    }
    Ok(cargo)
}

pub struct Node {
    /// A `PATH` on which `node` and `npm` are found.
    path: OsString,
}

impl Node {
    pub fn find(folder: &Path) -> Result<Self> {
        let mut path = search_path();
        let version = tool::output(Command::new("node").arg("--version")).unwrap_or_default();
        let version =
            version.trim_start_matches('v').split('.').map_while(|number| number.parse::<u32>().ok());
        if version.lt(OLDEST_NODE) || on_path("npm").is_none() {
            let [major, minor] = OLDEST_NODE;
            let programs = from_conda(&folder.join(format!("node-{NODE}")), [format!("nodejs={NODE}")])
                .with_context(|| format!("the page needs Node.js {major}.{minor} or later, with npm"))?;
            path.insert(0, programs);
        }
        Ok(Self { path: env::join_paths(path).context("the folder of Node.js cannot be put on PATH")? })
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env("PATH", &self.path);
        command
    }
}

pub fn chromium() -> Result<PathBuf> {
    let named = env::var_os("PMACHINE_CHROMIUM").map(PathBuf::from);
    named.or_else(|| ["chromium", "chromium-browser", "google-chrome"].into_iter().find_map(on_path)).context(
        "Chromium is not installed. Give its path in PMACHINE_CHROMIUM, or install it with:\n    \
         sudo apt-get install chromium",
    )
}

/// Installs packages in `prefix` unless that was done before, and gives the folder of their programs.
fn from_conda(prefix: &Path, arguments: impl IntoIterator<Item = String>) -> Result<PathBuf> {
    // It is written last, so that an installation that was cut short is made again.
    let receipt = prefix.join("installed");
    if !receipt.exists() {
        let micromamba = on_path("micromamba").context("with `micromamba`, conda-forge's would be taken")?;
        println!("Installing from conda-forge in {}", prefix.display());
        if prefix.exists() {
            std::fs::remove_dir_all(prefix)?;
        }
        let mut create = Command::new(micromamba);
        create.args(["create", "--yes", "--quiet", "--override-channels", "--channel", "conda-forge"]);
        run(create.arg("--prefix").arg(prefix).args(arguments))?;
        std::fs::write(receipt, "")?;
    }
    Ok(prefix.join("bin"))
}

fn search_path() -> Vec<PathBuf> {
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect()
}

fn on_path(program: &str) -> Option<PathBuf> {
    search_path().into_iter().map(|folder| folder.join(program)).find(|path| path.is_file())
}
