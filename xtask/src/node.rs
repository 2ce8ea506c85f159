//! Node.js, for a folder of TypeScript: its packages, its linters and its tests.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::tool::{self, on_path, run, search_path};
use crate::{conda, product};

/// The version that is taken from conda-forge.
const VERSION: &str = "22";

/// The oldest that ESLint and Playwright run on. Debian 12's is older.
const OLDEST: [u32; 2] = [20, 19];

pub struct Node {
    folder: PathBuf,
    /// A `PATH` on which `node` and `npm` are found.
    path: OsString,
}

impl Node {
    /// Finds Node.js, and installs the folder's packages unless they are up to date.
    pub fn prepare(folder: &Path) -> Result<Self> {
        let mut path = search_path();
        let version = tool::output(Command::new("node").arg("--version")).unwrap_or_default();
        let version =
            version.trim_start_matches('v').split('.').map_while(|number| number.parse::<u32>().ok());
        if version.lt(OLDEST) || on_path("npm").is_none() {
            let [major, minor] = OLDEST;
            let programs =
                conda::install(&product::scratch("node")?.join(VERSION), [format!("nodejs={VERSION}")])
                    .with_context(|| format!("this needs Node.js {major}.{minor} or later, with npm"))?;
            path.insert(0, programs);
        }
        let path = env::join_paths(path).context("the folder of Node.js cannot be put on PATH")?;
        let node = Self { folder: folder.into(), path };
        let changed = |file: &str| fs::metadata(folder.join(file)).and_then(|it| it.modified()).ok();
        if changed("node_modules/.package-lock.json") < changed("package-lock.json") {
            run(node.command("npm").args(["ci", "--ignore-scripts", "--loglevel=error"]))?;
        }
        Ok(node)
    }

    /// A program that runs in the folder.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env("PATH", &self.path).current_dir(&self.folder);
        command
    }

    /// Runs `tsc` and ESLint.
    pub fn lint(&self) -> Result<()> {
        run(self.command("node").arg("node_modules/typescript/bin/tsc"))?;
        run(self.command("node").args(["node_modules/eslint/bin/eslint.js", "--max-warnings=0"]))
    }

    /// The command for the tests in `test`. One that hangs fails after ten minutes.
    pub fn tests(&self) -> Result<Command> {
        let files = fs::read_dir(self.folder.join("test"))?.map(|entry| Ok(entry?.path()));
        let mut files = files.collect::<Result<Vec<_>>>()?;
        files.retain(|path| path.file_stem().is_some_and(|stem| stem.to_string_lossy().ends_with(".test")));
        ensure!(!files.is_empty(), "{}/test has no tests", self.folder.display());
        let mut node = self.command("node");
        node.args(["--test", "--test-reporter=spec", "--test-concurrency=2", "--test-timeout=600000"])
            .args(files);
        Ok(node)
    }
}
