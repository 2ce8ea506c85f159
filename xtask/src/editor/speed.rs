//! How long running to a breakpoint takes, beside a plain run at `-O0`.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::json;
use wait4::Wait4;

use crate::page::{self, Table};
use crate::product;

const KERNELS: [&str; 4] = ["fib", "sort", "states", "scheduler"];
const RUNS: usize = 3;

const RUN_TO: &str = "local pm = require 'pmachine'
    local vm = pm.new(pm.open(arg[1], {optimise = false}))
    repeat local status = vm:run_to(tonumber(arg[2])) assert(status ~= 'done') until status == 'line'";

/// The processor time of a whole process.
fn seconds(child: Child) -> Result<f64> {
    let ended = child.wait4()?;
    ensure!(ended.status.success(), "the command ended with {}", ended.status);
    Ok((ended.rusage.utime + ended.rusage.stime).as_secs_f64())
}

fn under_adapter(pmachine: &Path, script: &Path, line: usize, host: Option<&Path>) -> Result<f64> {
    let mut child = Command::new(pmachine).arg("dap").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut requests, events) = child.stdin.take().zip(child.stdout.take()).context("it has no pipes")?;
    let mut send = |command: &str, arguments| {
        let text =
            json!({"seq": 1, "type": "request", "command": command, "arguments": arguments}).to_string();
        write!(requests, "Content-Length: {}\r\n\r\n{text}", text.len())
    };
    send("launch", json!({"program": script, "host": host}))?;
    send("setBreakpoints", json!({"source": {"path": script}, "breakpoints": [{"line": line}]}))?;
    send("configurationDone", json!({}))?;
    let mut pieces = BufReader::new(events)
        .split(b'}')
        .map_while(Result::ok)
        .map(|piece| String::from_utf8_lossy(&piece).into_owned());
    let last = pieces.find(|piece| {
        ["\"stopped\"", "\"exited\"", "\"success\":false"].iter().any(|sign| piece.contains(sign))
    });
    ensure!(
        last.as_ref().is_some_and(|piece| piece.contains("\"breakpoint\"")),
        "it did not stop at the breakpoint: {last:?}"
    );
    send("disconnect", json!({}))?;
    pieces.for_each(drop);
    seconds(child)
}

/// The line of the last `writeln`, which each kernel runs once, when its work is done.
fn last_write(script: &Path) -> Result<usize> {
    let text = std::fs::read_to_string(script)?;
    text.lines()
        .zip(1..)
        .filter(|(line, _)| line.contains("writeln"))
        .last()
        .map(|(_, number)| number)
        .context("it writes nothing")
}

pub fn measure(write: bool) -> Result<()> {
    let (pmachine, folder) = (product::pmachine("release")?, product::scratch("editor")?);
    let (host, run_to) = (folder.join("empty.lua"), folder.join("run_to.lua"));
    std::fs::write(&host, "return {}")?;
    std::fs::write(&run_to, RUN_TO)?;
    let mut table = Table::new(["time ÷ that of `run -O0`", "`dap`", "`dap` with a host", "Lua's `run_to`"]);
    for kernel in KERNELS {
        let script = PathBuf::from(format!("bench/kernels/{kernel}.pas"));
        let (line, mut times) = (last_write(&script)?, [const { Vec::new() }; 4]);
        let quiet = |command: &mut Command| seconds(command.stdout(Stdio::null()).spawn()?);
        for _ in 0..RUNS {
            times[0].push(quiet(Command::new(&pmachine).args(["run", "-O0"]).arg(&script))?);
            times[1].push(under_adapter(&pmachine, &script, line, None)?);
            times[2].push(under_adapter(&pmachine, &script, line, Some(&host))?);
            times[3].push(quiet(
                Command::new(&pmachine).arg("lua").args([&run_to, &script]).arg(line.to_string()),
            )?);
        }
        let [plain, others @ ..] =
            times.map(|mut times| *times.select_nth_unstable_by(RUNS / 2, f64::total_cmp).1);
        table.row(kernel, others.map(|time| format!("{:.1}", time / plain)));
    }
    page::show("breakpoints", table, write)
}
