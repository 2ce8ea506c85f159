//! `cargo xtask c`: the library for C, its header, its tests, and the firmware in `examples/c-firmware`.

mod blinker;
mod cmake;
mod native;
pub mod typical;

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{product, root, tool};

const HEADER: &str = "host-c/include/pmachine.h";

/// Check that the C header is current, run the C tests under the sanitizers, and in QEMU run native code and update a C firmware
#[derive(clap::Args)]
pub struct C {
    /// Only rewrite the header from the library's source
    #[arg(long)]
    write: bool,
    /// Leave out the firmware, which needs arm-none-eabi-gcc and QEMU
    #[arg(long, conflicts_with = "write")]
    desktop: bool,
}

impl C {
    pub fn execute(self) -> Result<()> {
        let header = header()?;
        if self.write {
            return fs::write(HEADER, header).with_context(|| format!("cannot write {HEADER}"));
        }
        let is_current = fs::read_to_string(HEADER).is_ok_and(|kept| kept.replace('\r', "") == header);
        ensure!(is_current, "{HEADER} is out of date. Rewrite it with:\n    cargo xtask c --write");
        println!("The header is current.");
        check_the_page()?;

        let (pmachine, keys) = (product::pmachine("dev")?, tempfile::tempdir()?);
        let run =
            |arguments: &[&str]| tool::output(Command::new(&pmachine).args(arguments).current_dir(&keys));
        ["owner.pem", "stranger.pem"].iter().try_for_each(|key| run(&["key", "new", key]).map(drop))?;
        run(&["key", "public", "--raw", "owner.pem", "-o", "owner.raw"])?;
        let script = root().join("host-c/tests/ticking.pas");
        run(&[
            "sign",
            &script.to_string_lossy(),
            "--key",
            "owner.pem",
            "--product",
            "rig",
            "--version",
            "1",
            "-o",
            "ticking.pmp",
        ])?;
        test_on_the_desktop(keys.path())?;
        if !self.desktop {
            native::check()?;
            blinker::check(keys.path())?;
        }
        println!("PASSED");
        Ok(())
    }
}

fn header() -> Result<String> {
    let config = cbindgen::Config::from_file("host-c/cbindgen.toml").map_err(anyhow::Error::msg)?;
    let mut text = Vec::new();
    cbindgen::Builder::new().with_config(config).with_src("host-c/src/lib.rs").generate()?.write(&mut text);
    Ok(String::from_utf8(text)?)
}

fn check_the_page() -> Result<()> {
    let text = |path: &str| {
        anyhow::Ok(fs::read_to_string(path).with_context(|| format!("cannot read {path}"))?.replace('\r', ""))
    };
    let (page, tested) = (text("docs/c.md")?, text("host-c/tests/guide.c")?);
    let blocks = Vec::from_iter(page.split("```c\n").skip(1).filter_map(|rest| rest.split("```").next()));
    let is_tested = !blocks.is_empty() && blocks.iter().all(|block| tested.contains(block));
    ensure!(is_tested, "docs/c.md must show the code of host-c/tests/guide.c");
    Ok(())
}

fn test_on_the_desktop(keys: &Path) -> Result<()> {
    // The library is built under the address sanitizer too, and with Rust's own checks of pointers and overflow. Only
    // with a target named are those flags kept from what Cargo runs while it builds.
    let host = tool::output(Command::new("rustc").args(["--print", "host-tuple"]))?;
    let mut cargo = Command::new("cargo");
    let flags =
        "-Zsanitizer=address -Cunsafe-allow-abi-mismatch=sanitizer -Cdebug-assertions -Cforce-frame-pointers";
    cargo.env("RUSTC_BOOTSTRAP", "1").env("RUSTFLAGS", flags);
    let built = cmake::build("host-c/tests", &cargo, &[format!("-DPMACHINE_RUST_TARGET={}", host.trim())])?;
    print!(
        "{}",
        tool::output(Command::new(built.join("tests")).args(["ticking.pmp", "owner.raw"]).current_dir(keys))?
    );
    Ok(())
}
