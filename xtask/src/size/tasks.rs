//! What tasks cost on the Cortex-M4: flash, and the instructions of a switch.

use std::fs;

use anyhow::Result;

use crate::board::Board;
use crate::page::{self, Table, grouped};
use crate::rig::{self, Compiler, INSTRUCTIONS_PER_TICK};

/// The turns that each of the two tasks has.
const ROUNDS: u64 = 2000;

/// Two tasks that each run a statement `ROUNDS` times, `depth` calls down. `own` is 0 in one and 1 in the other.
/// The limit is a variable, or else the loop without the statement would be unrolled.
fn script(statement: &str, depth: u32) -> String {
    format!(
        "procedure pause; external;
        var turn, rounds: integer;
        procedure work(own, depth: integer);
        var i: integer;
        begin
          if depth > 0 then work(own, depth - 1)
          else for i := 1 to rounds do begin {statement}; turn := 1 - own end
        end;
        procedure first; task(480); begin work(0, {depth}) end;
        procedure second; task(480); begin work(1, {depth}) end;
        exports turn, rounds;
        begin turn := 0; rounds := {ROUNDS} end."
    )
}

/// Shows the table, and gives the figures that are over their budgets.
pub fn weigh(compiler: &Compiler, write: bool) -> Result<Vec<String>> {
    let flash =
        |features: &[&str]| anyhow::Ok(rig::firmware("probe", features, &[Board::Mps2])?[0].elf.flash);
    let embedding = ["machine", "text", "imports", "exports"];
    let polling = flash(&[&embedding[..], &["tasks"]].concat())? - flash(&embedding)?;

    let runner = rig::firmware("runner", &["math", "tasks"], &[Board::Mps2])?.remove(0);
    let instructions = |statement, depth| {
        let path = rig::directory()?.join("switch.pas");
        fs::write(&path, script(statement, depth))?;
        anyhow::Ok(runner.run(&compiler.image(&path, true)?)?.figure("ticks to run")? * INSTRUCTIONS_PER_TICK)
    };
    let cost = |statement, depth| {
        anyhow::Ok((instructions(statement, depth)? - instructions("", depth)?).div_ceil(2 * ROUNDS))
    };

    let (mut table, mut faults) = (Table::new(["Cortex-M4", "measured", "budget"]), Vec::new());
    for (name, figure, budget) in [
        ("bytes of flash that `Host::poll` adds to imports and exports", polling, Some(1536)),
        ("instructions for a `yield`", cost("yield", 0)?, Some(150)),
        ("the same, 40 calls deep", cost("yield", 40)?, Some(150)),
        ("an `await` that is false once and then true, with both tests", cost("await(turn = own)", 0)?, None),
        ("an import that is pending once and then answers, with both calls", cost("pause", 0)?, None),
    ] {
        faults.extend(
            budget.filter(|&budget| figure > budget).map(|it| format!("{name}: {figure} are over {it}")),
        );
        table.row(name, [grouped(figure), budget.map(grouped).unwrap_or_default()]);
    }
    page::show("tasks", table, write)?;
    Ok(faults)
}
