//! Builds the peers, and the kernels for them. What is compiled from C is kept until its inputs change.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::kernels::Kernel;
use crate::board::Board;
use crate::rig::{self, Firmware};
use crate::tool;

/// One of our C files.
fn ours(name: &str) -> PathBuf {
    Path::new("bench/peers/c").join(name)
}

/// A program from one of Debian's `packages`.
pub fn installed(program: &str, packages: &str) -> Result<Command> {
    tool::require(program, &format!("sudo apt-get install {packages}"))
}

/// Runs `compiler` on `sources`, unless the same command has made `name` since they last changed.
fn compile(mut compiler: Command, flags: &str, sources: &[PathBuf], name: &str) -> Result<PathBuf> {
    let (output, record) = (rig::directory()?.join(name), rig::directory()?.join(format!("{name}.command")));
    compiler.args(sources).args(flags.split_whitespace()).arg("-o").arg(&output);
    let changed = Vec::from_iter(sources.iter().map(|source| fs::metadata(source).ok()?.modified().ok()));
    let recipe = format!("{compiler:?} {changed:?}");
    if !output.exists() || fs::read_to_string(&record).ok().as_ref() != Some(&recipe) {
        fs::create_dir_all(output.parent().context("an output has a directory")?)?;
        tool::output(&mut compiler)
            .with_context(|| format!("cannot build {name}: see docs/performance.md"))?;
        fs::write(record, recipe)?;
    }
    Ok(output)
}

fn cc() -> Result<Command> {
    installed("cc", "gcc")
}

pub fn arm_gcc() -> Result<Command> {
    installed("arm-none-eabi-gcc", "gcc-arm-none-eabi libnewlib-arm-none-eabi")
}

/// The flags that make firmware for the MPS2.
const ON_THE_CHIP: &str = "-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 --specs=rdimon.specs \
    -ffunction-sections -fdata-sections -Wl,--gc-sections,--undefined=vectors \
    -Wl,--section-start=.vectors=0,--defsym=_scripts_start=0x300000";

/// The files in `directory` with this extension, in order.
fn files(directory: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(directory).with_context(|| format!("cannot read {}", directory.display()))?;
    let mut files = Vec::from_iter(entries.filter_map(|entry| Some(entry.ok()?.path())));
    files.retain(|file| file.extension().is_some_and(|found| found == extension));
    files.sort();
    Ok(files)
}

/// The directory and version of a crate that the `bench` workspace depends on.
pub fn package(name: &str) -> Result<(PathBuf, String)> {
    let mut cargo = Command::new("cargo");
    let metadata =
        tool::output(cargo.current_dir("bench").args(["metadata", "--quiet", "--format-version=1"]))?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
    let found = metadata["packages"].as_array().and_then(|packages| {
        let package = packages.iter().find(|package| package["name"] == name)?;
        Some((
            Path::new(package["manifest_path"].as_str()?).parent()?.into(),
            package["version"].as_str()?.into(),
        ))
    });
    found.with_context(|| format!("bench/Cargo.lock has no `{name}`"))
}

/// Builds a program of the `bench` workspace for the desktop.
pub fn rust_program(package: &str, profile: &str) -> Result<PathBuf> {
    let mut cargo = Command::new("cargo");
    cargo.current_dir("bench").env("CARGO_TARGET_DIR", rig::directory()?);
    rig::executable(cargo.args(["build", "--quiet", "--package", package, "--profile", profile]))
}

pub fn native(kernel: &Kernel) -> Result<PathBuf> {
    let sources = [kernel.source("c"), ours("native.c"), ours("board.c")];
    compile(cc()?, "-O2 -ffp-contract=off", &sources, &format!("native/{}", kernel.name))
}

/// The kernel as Wasm, made with the optimisation flag `level`.
pub fn wasm(kernel: &Kernel, level: &str) -> Result<PathBuf> {
    let flags = format!(
        "--target=wasm32-wasi {level} -nostdlib -lc -Wl,--no-entry,--export=run,--allow-undefined,--strip-all"
    );
    let clang = installed("clang", "clang lld wasi-libc")?;
    compile(
        clang,
        &flags,
        &[kernel.source("c"), ours("no_files.c")],
        &format!("wasm/{}{level}.wasm", kernel.name),
    )
}

/// Builds the wasm3 runner with `compiler`, and gives its version too.
fn link_wasm3(mut compiler: Command, flags: &str, hosts: &[&str], name: &str) -> Result<(PathBuf, String)> {
    let directory = package("wasm3-sys")?.0.join("wasm3/source");
    let header = fs::read_to_string(directory.join("wasm3.h"))?;
    let version = header.lines().find_map(|line| line.strip_prefix("#define M3_VERSION ")?.split('"').nth(1));
    compiler.arg("-I").arg(&directory);
    let mut sources = files(&directory, "c")?;
    sources.extend(hosts.iter().chain(&["wasm3.c", "board.c"]).map(|name| ours(name)));
    let flags = format!("{flags} -O3 -w -fomit-frame-pointer -fno-stack-protector -Dd_m3LogOutput=0 -lm");
    Ok((compile(compiler, &flags, &sources, name)?, version.context("wasm3.h has no version")?.into()))
}

/// The wasm3 runner, and its version.
pub fn wasm3() -> Result<(PathBuf, String)> {
    // Distributions turn on hardening that would slow each of its operations.
    link_wasm3(cc()?, "-fcf-protection=none", &[], "wasm3")
}

/// The same for the Cortex-M4.
pub fn wasm3_firmware() -> Result<(Firmware, String)> {
    let (path, version) =
        link_wasm3(arm_gcc()?, &format!("{ON_THE_CHIP} -DCHIP"), &["mps2.c"], "wasm3-chip")?;
    Ok((Firmware::new(Board::Mps2, path)?, version))
}

/// The C version of a kernel, as firmware for the Cortex-M4.
pub fn native_firmware(kernel: &Kernel) -> Result<Firmware> {
    let sources = [kernel.source("c"), ours("native_chip.c"), ours("board.c"), ours("mps2.c")];
    let (flags, name) =
        (format!("{ON_THE_CHIP} -O2 -ffp-contract=off"), format!("native-chip/{}", kernel.name));
    Firmware::new(Board::Mps2, compile(arm_gcc()?, &flags, &sources, &name)?)
}

/// The module `board`, for the Lua whose headers `pkg-config` knows as `library`.
pub fn lua_module(library: &str) -> Result<PathBuf> {
    let headers = tool::output(installed("pkg-config", "pkg-config")?.args(["--cflags", library]))
        .context("Lua's headers are in Debian's liblua5.4-dev and libluajit-5.1-dev")?;
    let (flags, sources) = (format!("-O2 -shared -fPIC {headers}"), [ours("lua_board.c"), ours("board.c")]);
    compile(cc()?, &flags, &sources, &format!("{library}/board.so"))
}

/// Lua 5.4 as firmware would have it: with 32-bit integers and floats, unless a script needs 64 bits.
pub struct SmallLua {
    directory: PathBuf,
    /// What sets the names of its programs apart.
    suffix: &'static str,
    pub version: String,
}

impl SmallLua {
    /// Copies its sources, because the option is set by editing one of them.
    pub fn new(is_wide: bool) -> Result<Self> {
        let names = fs::read_dir(package("lua-src")?.0)?.filter_map(|entry| Some(entry.ok()?.path()));
        let version =
            |path: &Path| Some(format!("5.4.{}", path.file_name()?.to_str()?.strip_prefix("lua-5.4.")?));
        let found = names.filter_map(|path| Some((version(&path)?, path))).next();
        let (version, original) = found.context("the crate lua-src has no Lua 5.4")?;
        let suffix = if is_wide { "-64" } else { "" };
        let directory = rig::directory()?.join(format!("lua-{version}{suffix}"));
        fs::create_dir_all(&directory)?;
        for file in [files(&original, "c")?, files(&original, "h")?].concat() {
            let (mut text, name) = (fs::read_to_string(&file)?, file.file_name().unwrap_or_default());
            if name == "luaconf.h" && !is_wide {
                ensure!(text.contains("#define LUA_32BITS\t0"), "{} has no LUA_32BITS", file.display());
                text = text.replace("#define LUA_32BITS\t0", "#define LUA_32BITS\t1");
            }
            if fs::read_to_string(directory.join(name)).ok().as_ref() != Some(&text) {
                fs::write(directory.join(name), text)?;
            }
        }
        Ok(Self { directory, suffix, version })
    }

    fn link(&self, mut compiler: Command, flags: &str, hosts: &[&str], name: &str) -> Result<PathBuf> {
        compiler.arg("-I").arg(&self.directory);
        let mut sources = files(&self.directory, "c")?;
        sources.extend(hosts.iter().map(|name| ours(name)));
        compile(compiler, &format!("{flags} -lm"), &sources, &format!("{name}{}", self.suffix))
    }

    /// The kernel's stripped bytecode.
    pub fn bytecode(&self, kernel: &Kernel) -> Result<Vec<u8>> {
        let dump = self.link(cc()?, "-DLUA_USE_POSIX", &["lua_dump.c"], "lua-dump")?;
        let output = rig::directory()?.join(format!("{}.luac", kernel.name));
        tool::output(Command::new(dump).arg(kernel.source("lua")).arg(&output))?;
        Ok(fs::read(output)?)
    }

    /// Firmware for the Cortex-M4.
    pub fn firmware(&self, name: &str, flags: &str) -> Result<Firmware> {
        let (gcc, flags) = (arm_gcc()?, format!("{flags} {ON_THE_CHIP}"));
        Firmware::new(
            Board::Mps2,
            self.link(gcc, &flags, &["mps2.c", "lua_chip.c", "lua_board.c", "board.c"], name)?,
        )
    }
}
