//! Lua against the thermostat: the test that `cargo test` runs in simulation, and the manual's examples.

use std::fs;

use anyhow::{Result, ensure};

use crate::desk::Desk;
use crate::{root, tool};

const TEST: &str = "examples/lua/thermostat_test.lua";
const MANUAL: &str = "docs/lua-device.md";

pub fn play(desk: &mut Desk) -> Result<()> {
    desk.expect("thermostat ready")?;
    let port = desk.port()?;
    let lua = || {
        let mut command = desk.pmachine();
        command.current_dir(root()).arg("lua");
        command
    };
    println!("$ pmachine lua {TEST} {port}");
    let printed = tool::output(lua().args([TEST, port]))?;
    print!("{printed}");
    ensure!(printed.contains("on the device"), "the test did not use the device");

    let manual = fs::read_to_string(root().join(MANUAL))?;
    let examples = manual.split("```lua\n").skip(1).filter_map(|rest| Some(rest.split_once("```")?.0));
    let (script, file) = (String::from_iter(examples), tempfile::NamedTempFile::new()?);
    ensure!(script.contains("/dev/ttyACM0"), "{MANUAL} has no example");
    fs::write(&file, script.replace("/dev/ttyACM0", port))?;
    tool::output(lua().arg(file.path()))?;
    println!("The examples of {MANUAL} ran.");
    Ok(())
}
