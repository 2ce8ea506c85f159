//! Builds a CMake project that has `host-c`.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::{cross, product, root, tool};

/// Builds the project in a folder of the repository, and gives the folder of what was built. The library is built by the
/// program of `cargo`, with its arguments and its environment.
pub fn build(project: &str, cargo: &Command, options: &[String]) -> Result<PathBuf> {
    let built = product::scratch(&format!("c/{}", project.replace('/', "-")))?;
    let cmake = || {
        let mut cmake = tool::require("cmake", "sudo apt-get install cmake make")?;
        for (name, value) in cargo.get_envs() {
            match value {
                Some(value) => cmake.env(name, value),
                None => cmake.env_remove(name),
            };
        }
        anyhow::Ok(cmake)
    };
    let words = Vec::from_iter(
        [cargo.get_program()].into_iter().chain(cargo.get_args()).map(|it| it.to_string_lossy()),
    );
    let settings = [
        format!("-DPMACHINE_CARGO={}", words.join(";")),
        format!("-DPMACHINE_CARGO_DIR={}", cross::directory().display()),
        format!("-DPMACHINE_COMMAND={}", product::pmachine("dev")?.display()),
    ];
    tool::output(
        cmake()?.arg("-S").arg(root().join(project)).arg("-B").arg(&built).args(settings).args(options),
    )?;
    tool::output(cmake()?.arg("--build").arg(&built))?;
    Ok(built)
}
