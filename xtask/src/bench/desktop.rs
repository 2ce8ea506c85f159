//! Times the kernels on this computer, each run as a process of its own.

use std::io::Read;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use super::kernels::Kernel;
use super::{Comparison, Peer, peers};
use crate::rig::Compiler;
use crate::tool;

/// A peer that is ready to run kernels.
struct Runner {
    peer: Peer,
    version: String,
    /// The interpreter, or for Lua its module. Native code has none.
    built: PathBuf,
}

impl Runner {
    fn build(peer: Peer) -> Result<Self> {
        let words = |program: &str, flag: &str, package: &str, count: usize| -> Result<String> {
            let banner = tool::output(peers::installed(program, package)?.arg(flag))?;
            Ok(Vec::from_iter(banner.lines().next().unwrap_or_default().split_whitespace().take(count))
                .join(" "))
        };
        let (built, version) = match peer {
            Peer::Lua => (peers::lua_module("lua5.4")?, words("lua5.4", "-v", "lua5.4", 2)?),
            Peer::Luajit => (peers::lua_module("luajit")?, words("luajit", "-v", "luajit", 2)?),
            Peer::Wasm3 => peers::wasm3().map(|(path, version)| (path, format!("wasm3 {version}")))?,
            Peer::Wasmi => {
                (peers::rust_program("peers", "peers")?, format!("wasmi {}", peers::package("wasmi")?.1))
            }
            Peer::Native | Peer::Gcc | Peer::Interpreter => {
                (PathBuf::new(), words("cc", "--version", "gcc", usize::MAX)?)
            }
        };
        Ok(Self { peer, version, built })
    }

    fn command(&self, kernel: &Kernel) -> Result<Command> {
        let mut command = Command::new(match self.peer {
            Peer::Lua => "lua5.4".into(),
            Peer::Luajit => "luajit".into(),
            Peer::Wasm3 | Peer::Wasmi => self.built.clone(),
            Peer::Native | Peer::Gcc | Peer::Interpreter => peers::native(kernel)?,
        });
        let (lua, luajit) = (kernel.source("lua"), kernel.source("luajit.lua"));
        match self.peer {
            Peer::Lua => command.arg(lua),
            Peer::Luajit => command.arg("-joff").arg(if luajit.exists() { luajit } else { lua }),
            Peer::Wasm3 | Peer::Wasmi => command.arg(peers::wasm(kernel, "-O2")?),
            Peer::Native | Peer::Gcc | Peer::Interpreter => &mut command,
        };
        command.env("LUA_CPATH", self.built.with_file_name("?.so")).arg(kernel.desktop.rounds.to_string());
        Ok(command)
    }
}

/// The median milliseconds of pmachine and of each peer, and a sentence on what was measured.
pub fn measure(
    compiler: &Compiler,
    kernels: &[&'static Kernel],
    chosen: &[Peer],
    runs: u16,
) -> Result<(Comparison, String)> {
    let host = peers::rust_program("host", "desktop")?;
    let runners = chosen.iter().map(|&peer| Runner::build(peer)).collect::<Result<Vec<_>>>()?;
    let mut trials = Vec::new();
    for &kernel in kernels {
        let mut ours = Command::new(&host);
        ours.arg(kernel.image(compiler, kernel.desktop)?);
        trials.push((kernel, "pmachine", ours, Vec::new()));
        for runner in &runners {
            trials.push((kernel, runner.peer.name(), runner.command(kernel)?, Vec::new()));
        }
    }
    // Each pass runs everything once, so that a slow spell of the computer falls on all alike.
    for pass in 1..=runs {
        eprintln!("timing: pass {pass} of {runs}");
        for (kernel, name, command, times) in &mut trials {
            let (printed, time) =
                time(command).with_context(|| format!("`{}` failed in {name}", kernel.name))?;
            kernel.check(kernel.desktop, name, &printed)?;
            times.push(time);
        }
    }
    let rows = trials
        .chunks_mut(1 + runners.len())
        .map(|row| (row[0].0.name, row.iter_mut().map(|(.., times)| median(times)).collect()));
    let versions = runners.iter().map(|runner| format!(", {}", runner.version)).collect::<String>();
    let rustc = tool::output(Command::new("rustc").arg("--version"))?;
    let rustc = rustc.split(" (").next().unwrap_or_default().trim();
    let setting = format!("Medians of {runs} runs on {}, with {rustc}{versions}.", processor());
    Ok((Comparison { peers: chosen.into(), rows: rows.collect() }, setting))
}

/// What a command printed, and the milliseconds of processor time that it took.
fn time(command: &mut Command) -> Result<(String, f64)> {
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
    let mut printed = String::new();
    child.stdout.take().context("it has no standard output")?.read_to_string(&mut printed)?;
    let ended = child.wait4()?;
    ensure!(ended.status.success(), "it ended with {}", ended.status);
    Ok((printed, (ended.rusage.utime + ended.rusage.stime).as_secs_f64() * 1e3))
}

fn median(times: &mut [f64]) -> f64 {
    times.sort_by(f64::total_cmp);
    times[(times.len() - 1) / 2].midpoint(times[times.len() / 2])
}

fn processor() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        info.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim()));
    format!("{} ({})", model.unwrap_or("an unnamed processor"), std::env::consts::ARCH)
}
