//! `cargo xtask fpc`: checks what the tests expect of everyday Pascal against Free Pascal.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use crate::{product, tool};

const FOLDER: &str = "tests/tests/pascal/everyday";

/// Check the expected output of the everyday Pascal tests against Free Pascal
#[derive(clap::Args)]
pub struct Fpc {}

impl Fpc {
    pub fn execute(self) -> Result<()> {
        let (folder, sources) = (product::scratch("fpc")?, super::sources(Path::new(FOLDER))?);
        for source in &sources {
            let mut fpc = tool::require("fpc", "apt-get install fp-compiler")?;
            // With assertions, and with `+=` and its like.
            fpc.args(["-Mobjfpc", "-Sa", "-Sc", "-otest"])
                .arg(format!("-FE{}", folder.display()))
                .args(["-Fu", "-Fi"].map(|flag| format!("{flag}{FOLDER}/units")))
                .arg(source);
            let compiled = fpc.output()?;
            ensure!(compiled.status.success(), "{}", String::from_utf8_lossy(&compiled.stdout));
            let input = File::open(source.with_extension("in")).map_or(Stdio::null(), Stdio::from);
            let output = tool::output(Command::new(folder.join("test")).stdin(input))?;
            let expected = source.with_extension("out");
            ensure!(
                output == fs::read_to_string(&expected)?,
                "{}: Free Pascal writes\n{output}",
                expected.display()
            );
        }
        println!("Free Pascal agrees on all {} programs", sources.len());
        Ok(())
    }
}
