//! A day in the life of the thermostat: settings, good and bad uploads, and resets.

use anyhow::{Context, Result, ensure};

use crate::desk::{self, Desk};
use crate::{root, tool};

/// The stack must keep this many bytes spare, for an interrupt, and for paths that are not taken here.
const STACK_RESERVE: usize = 512;

pub fn play(desk: &mut Desk) -> Result<()> {
    regulates(desk)?;
    faulty_scripts_are_rolled_back(desk)?;
    a_new_script_takes_over(desk)?;
    a_later_trap_stops_only_the_script(desk)?;
    resets_keep_the_confirmed_script(desk)?;
    settings_of_every_kind(desk)?;
    tasks_wait_and_the_handler_answers(desk)?;
    the_stack_has_room(desk)
}

/// Each script that was started became native code, the uploaded ones too.
pub fn scripts_were_native(desk: &Desk) -> Result<()> {
    let logged = |text: &str| desk.log().iter().any(|line| line.contains(text));
    let mut uploads = 0;
    for boot in desk.log().split(|line| line.contains("this device")) {
        let started = boot.iter().filter_map(|line| line.split_once("starting script ")?.1.split_once(' '));
        // A reset may have come before the last one's first turn.
        for (id, origin) in started.rev().skip(1) {
            ensure!(logged(&format!("script {id} is native")), "the script {id} {origin} had no native code");
            uploads += usize::from(origin.contains("Slot"));
        }
    }
    ensure!(uploads > 0, "no script was uploaded");
    ensure!(!logged("is interpreted"), "a script was interpreted");
    Ok(())
}

/// The temperature at which the heater is next switched so.
fn switched(desk: &mut Desk, way: &str) -> Result<f32> {
    Ok(desk.expect(&format!("heater {way} at "))?.trim_end_matches(" °C").parse()?)
}

/// `FILE:LINE` of the first line of a script that has `text`.
fn place(file: &str, text: &str) -> Result<String> {
    let source = std::fs::read_to_string(root().join("firmware-demo/scripts").join(file))?;
    let line = source
        .lines()
        .position(|line| line.contains(text))
        .with_context(|| format!("{file} lacks {text:?}"))?;
    Ok(format!("{file}:{}", line + 1))
}

fn regulates(desk: &mut Desk) -> Result<()> {
    desk.expect("this device is open")?;
    desk.expect("from BuiltIn")?;
    let (on, off) = (switched(desk, "on")?, switched(desk, "off")?);
    ensure!(on < 19.5 && (20.5..23.0).contains(&off), "the heater does not hold 20 °C");
    desk.device(&["status"], 0, &["built in", "running", "open", "setpoint = 20\n"])?;
    desk.device(&["set", "setpoint", "warm"], 1, &["takes a finite real"])?;
    desk.device(&["set", "setpoint", "22.5"], 0, &[])?;
    // Cycles from before the change may still be in the log.
    for _ in 0..10 {
        if switched(desk, "off")? >= 23.0 {
            return Ok(());
        }
    }
    anyhow::bail!("the heater does not follow the new setpoint")
}

fn faulty_scripts_are_rolled_back(desk: &mut Desk) -> Result<()> {
    let faults = [
        ("faulty/loops.pas", 4, "out of fuel", "while temperature"),
        ("faulty/sleeps.pas", 4, "out of time", "delay(24"),
        ("faulty/traps.pas", 3, "value out of range", "history[count]"),
    ];
    for (file, status, cause, statement) in faults {
        let line = place(file, statement)?;
        desk.device(&["upload", file], status, &[&line, cause, "rolled back"])?;
        for text in ["on trial", "heater on", "heater off", cause, "from BuiltIn"] {
            desk.expect(text)?;
        }
        desk.device(&["crash", file], 0, &[&line, cause, statement])?;
    }
    let flood = desk.log().iter().filter(|line| line.contains("script: line")).count();
    ensure!(flood == 10, "{flood} lines of one tick reached the log");

    let directory = tempfile::tempdir()?;
    let image = directory.path().join("traps.pmi").to_string_lossy().into_owned();
    tool::output(desk.pmachine().args(["build", "faulty/traps.pas", "-o", &image]))?;
    let caller = place("faulty/traps.pas", "remember(temperature)")?;
    desk.device(&["crash", &image], 0, &["in remember", &format!("in tick at {caller}")])?;
    desk.device(&["crash", "pulse.pas"], 1, &["at code offset", "not the one that crashed"])?;
    desk.device(&["upload", "faulty/foreign.pas"], 1, &["imports `sprinkler`"])?;
    desk.device(&["get", "setpoint"], 0, &["22.5\n"])
}

fn a_new_script_takes_over(desk: &mut Desk) -> Result<()> {
    desk.device(&["upload", "pulse.pas"], 0, &["confirmed", "slot 0", "dropped setpoint = 22.5"])?;
    for text in ["script: pulsing", "heater on", "heater off", "heater on", "script confirmed"] {
        desk.expect(text)?;
    }
    Ok(())
}

fn a_later_trap_stops_only_the_script(desk: &mut Desk) -> Result<()> {
    // With this the heater is on when the trap comes.
    desk.device(&["set", "duty", "6"], 0, &[])?;
    desk.device(&["set", "--temporary", "period", "0"], 0, &[])?;
    desk.expect("script stopped")?;
    let heater = desk.log().iter().rfind(|line| line.contains("heater"));
    ensure!(heater.is_some_and(|line| line.contains("heater off")), "the heater was left on");
    desk.expect("script: pulsing")?;
    desk.device(
        &["status"],
        0,
        &["running", "1 since the script last ran well", "period = 6\n", "duty = 6\n"],
    )
}

fn resets_keep_the_confirmed_script(desk: &mut Desk) -> Result<()> {
    desk.restart()?;
    desk.expect("script: pulsing")?;
    desk.device(&["crash", "pulse.pas"], 0, &[&place("pulse.pas", "mod period")?])?;

    let upload = desk.start(&["upload", "faulty/slow.pas"])?;
    desk.expect("on trial")?;
    desk.reset()?;
    desk.expect("script: pulsing")?;
    // Which message it gives depends on whether it had heard of the trial before the reset.
    desk::finish(upload, 1, &["reset"])?;
    desk.device(&["status"], 0, &["in slot 0", "running", "period = 6\n"])?;

    desk.device(&["upload", "thermostat.pas"], 0, &["confirmed", "slot 1"])?;
    desk.expect("script confirmed")?;
    desk.reset()?;
    desk.expect("from Slot(1)")?;
    desk.device(&["get", "setpoint"], 0, &["22.5\n"])
}

/// Refusals, and a trap that shows reals, are also what takes the most native stack.
fn settings_of_every_kind(desk: &mut Desk) -> Result<()> {
    desk.device(&["upload", "timetable.pas"], 0, &["confirmed"])?;
    for (name, value) in [("room", "the attic"), ("day[2].mode", "eco"), ("day[2].offset", "-1.5")] {
        desk.device(&["set", name, value], 0, &[])?;
    }
    desk.device(&["set", "day[2].mode", "turbo"], 1, &["takes off, eco, comfort"])?;
    desk.device(&["set", "room", "the room at the end of the hall"], 1, &["at most 20 characters"])?;
    desk.device(&["get", "day[2]"], 1, &["name a field: .mode, .offset"])?;
    desk.device(&["upload", "faulty/overflows.pas"], 3, &["not finite", "rolled back"])?;
    desk.device(&["status"], 0, &["room = the attic\n", "from [1] to [4]"])?;
    desk.device(&["get", "day[2].offset"], 0, &["-1.5\n"])?;
    desk.device(&["get", "day[2].mode"], 0, &["eco\n"])?;
    // The stack's mark is logged after a tick, so one more must pass.
    desk.device(&["set", "room", "the cellar"], 0, &[])?;
    desk.expect("script: the cellar")?;
    desk.expect("script: the cellar").map(drop)
}

fn tasks_wait_and_the_handler_answers(desk: &mut Desk) -> Result<()> {
    let spin = place("faulty/spins.pas", "do yield")?;
    desk.device(&["upload", "faulty/spins.pas"], 4, &[&spin, "task watch: out of fuel", "rolled back"])?;
    desk.device(&["upload", "boost.pas"], 0, &["confirmed"])?;
    for text in ["script: boost begins", "script: boost ends", "heater on", "heater off"] {
        desk.expect(text)?;
    }
    let sleeps: u32 = desk.expect("sleeps in the last 25 ticks: ")?.parse()?;
    ensure!(sleeps > 0, "the chip does not sleep while the tasks wait");

    desk.device(&["set", "--temporary", "samples", "0"], 0, &[])?;
    desk.expect("script stopped: task measure: ")?;
    let division = place("boost.pas", "sum / samples")?;
    desk.device(
        &["crash", "boost.pas"],
        0,
        &[
            "task measure",
            "`regulate` was at boost.pas:",
            "`boosting` was at boost.pas:",
            &format!("in measure at {division}"),
        ],
    )?;
    desk.expect("script: boost ends").map(drop)
}

pub fn the_stack_has_room(desk: &Desk) -> Result<()> {
    let marks = desk.log().iter().filter_map(|line| {
        let (used, size) = line.split_once("native stack: ")?.1.strip_suffix(" bytes")?.split_once(" of ")?;
        Some((used.parse::<usize>().ok()?, size.parse::<usize>().ok()?))
    });
    let (used, size) = marks.max().context("the firmware did not log its stack")?;
    println!("The native stack's high-water mark is {used} of {size} bytes.");
    ensure!(used + STACK_RESERVE <= size, "fewer than {STACK_RESERVE} bytes of the stack are spare");
    Ok(())
}
