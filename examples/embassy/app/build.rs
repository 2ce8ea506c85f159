//! Makes the bindings, compiles the built-in script, and copies the owner's public key from the file that `PMACHINE_KEY` names.

use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    pmachine_compiler::bindings("lamp.pas");
    pmachine_compiler::build("blink.pas");

    println!("cargo::rerun-if-env-changed=PMACHINE_KEY");
    let keys = match env::var_os("PMACHINE_KEY").map(PathBuf::from) {
        Some(path) => read_key(&path).unwrap_or_else(|why| {
            println!("cargo::error=PMACHINE_KEY={}: {why}", path.display());
            Vec::new()
        }),
        None => {
            println!("cargo::warning=PMACHINE_KEY is not set, so nobody may change this firmware's script");
            Vec::new()
        }
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(out.join("keys.raw"), keys).expect("OUT_DIR can be written");
}

fn read_key(path: &Path) -> Result<Vec<u8>, String> {
    // A build script does not know the directory in which Cargo was run.
    if path.is_relative() {
        return Err("the path must be absolute".into());
    }
    println!("cargo::rerun-if-changed={}", path.display());
    let key = fs::read(path).map_err(|error| error.to_string())?;
    match key.len() {
        32 => Ok(key),
        length => Err(format!("it has {length} bytes, not the 32 that `pmachine key public --raw` writes")),
    }
}
