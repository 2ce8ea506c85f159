//! `cargo xtask install`: gets pmachine as a user does, and uses it outside the checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::elf::Elf;
use crate::{root, tool};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The crates that are published.
const CRATES: [&str; 9] = [
    "pmachine",
    "pmachine-assembler",
    "pmachine-compiler",
    "pmachine-core",
    "pmachine-debugger",
    "pmachine-desktop",
    "pmachine-lua",
    "pmachine-remote",
    "pmachine-update",
];

/// As the workspace builds other people's crates, so that those are not built again.
const PROFILE: &str = "profile.dev.debug=false";

const SCRIPT: &str = "program twice;
function sample: integer; external;
function twice: integer; begin twice := 2 * sample end;
exports twice;
begin end.";

const EMBEDDER: &str = r#"use pmachine_core::{Host, Image, Machine, RunError, Store, include_script};

const SCRIPT: Image = include_script!("twice.pas");

fn main() -> Result<(), RunError> {
    let mut host = Host::new().import("sample", |_: &mut ()| 21);
    let mut machine = Machine::new(SCRIPT.load()?, Store::<{ SCRIPT.store_bound() }>::new())?;
    host.finish(&mut machine, &mut (), 1000)?;
    println!("{}", host.call::<i32>(&mut machine, &mut (), "twice", (), 1000)?);
    Ok(())
}"#;

/// Install the command from a git URL, run Pascal with it, and embed a script in a new crate
#[derive(clap::Args)]
pub struct Install {
    /// Take the crates from the archives that `cargo package` makes
    #[arg(long)]
    packages: bool,
}

impl Install {
    pub fn execute(self) -> Result<()> {
        let temporary = tempfile::tempdir()?;
        let outside = temporary.path();
        // Cargo takes a git checkout for unchanged, and would install whatever it last built of these.
        tool::output(cargo("clean", root()).args(packages()))?;
        let mut install = cargo("install", outside);
        install.args(["--debug", "--root", "."]);
        let patches = if self.packages {
            let patches = unpack(outside)?;
            install.args(&patches).arg("--path").arg(format!("pmachine-{VERSION}"));
            patches
        } else {
            let url = commit(outside)?;
            install.args(["--locked", "--git", &url, "pmachine"]);
            ["pmachine-core", "pmachine-compiler"].map(|name| patch(name, "git", &url)).into()
        };
        tool::output(&mut install)?;

        fs::write(outside.join("answer.pas"), "program answer; begin writeln(6 * 7:1) end.")?;
        let mut command = Command::new(outside.join("bin/pmachine"));
        prints_42(command.args(["run", "answer.pas"]).current_dir(outside))?;
        if cfg!(all(target_arch = "x86_64", target_os = "linux")) {
            check_the_loop(&outside.join("bin/pmachine"))?;
        }
        prints_42(cargo("run", &write_embedder(outside)?).args(patches))?;
        println!("The installed command runs Pascal, and a new crate embeds a script.");
        Ok(())
    }
}

fn cargo(verb: &str, folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.args([verb, "--config", PROFILE, "--target-dir"]).arg(root().join("target")).current_dir(folder);
    // The workspace's flags too, so that what it has built is used again.
    command.arg("--config").arg(root().join(".cargo/config.toml"));
    command
}

fn packages() -> [String; CRATES.len()] {
    CRATES.map(|name| format!("--package={name}"))
}

/// The option that makes Cargo take a crate from `place` and not from the registry.
fn patch(name: &str, kind: &str, place: &str) -> String {
    format!("--config=patch.crates-io.{name}.{kind}={place:?}")
}

fn prints_42(command: &mut Command) -> Result<()> {
    let printed = tool::output(command)?;
    ensure!(printed.trim_end() == "42", "{command:?} printed {printed:?}, not 42");
    Ok(())
}

/// Checks that the interpreter's loop lies where `cli/build.rs` puts it.
fn check_the_loop(command: &Path) -> Result<()> {
    let symbols = Elf::read(command)?.symbols;
    let found = symbols.iter().find(|symbol| symbol.name.ends_with("::slot_instructions"));
    let place = found.map(|symbol| symbol.address % 64);
    ensure!(
        place == Some(48),
        "the installed interpreter's loop is not 48 bytes into a cache line: {place:?}"
    );
    Ok(())
}

/// Commits the working tree to a new repository, so that changes not yet committed are tried too.
fn commit(outside: &Path) -> Result<String> {
    let repository = outside.join("pmachine.git");
    let git = |arguments: &[&str]| {
        let mut git = tool::require("git", "sudo apt-get install git")?;
        git.args(["-c", "user.name=xtask", "-c", "user.email=", "-c", "commit.gpgsign=false"])
            .args(arguments);
        tool::output(
            git.env("GIT_DIR", &repository).env("GIT_WORK_TREE", root()).env_remove("GIT_INDEX_FILE"),
        )
    };
    git(&["init", "--quiet"])?;
    git(&["add", "--all"])?;
    git(&["commit", "--quiet", "--no-verify", "--message", "The working tree"])?;
    Ok(format!("file://{}", repository.display()))
}

/// Packages the crates and unpacks them. It gives the options that make each find the others.
fn unpack(outside: &Path) -> Result<Vec<String>> {
    let mut package = cargo("package", root());
    tool::output(package.args(["--no-verify", "--allow-dirty"]).args(packages()))?;
    let mut patches = Vec::new();
    for name in CRATES {
        let archive = root().join(format!("target/package/{name}-{VERSION}.crate"));
        tool::output(Command::new("tar").arg("-xzf").arg(archive).current_dir(outside))?;
        let folder = outside.join(format!("{name}-{VERSION}"));
        ensure!(folder.join("LICENSE").is_file(), "the package of {name} has no licence");
        patches.push(patch(name, "path", &folder.to_string_lossy()));
    }
    Ok(patches.split_off(1))
}

fn write_embedder(outside: &Path) -> Result<PathBuf> {
    let manifest = format!(
        "[package]\nname = \"embedder\"\nedition = \"2024\"\n\
         [dependencies]\npmachine-core = \"{VERSION}\"\n\
         [build-dependencies]\npmachine-compiler = \"{VERSION}\"\n"
    );
    let folder = outside.join("embedder");
    fs::create_dir_all(folder.join("src"))?;
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("build.rs"), "fn main() { pmachine_compiler::build(\"twice.pas\") }")?;
    fs::write(folder.join("twice.pas"), SCRIPT)?;
    fs::write(folder.join("src/main.rs"), EMBEDDER)?;
    Ok(folder)
}
