//! `pmachine device status`.

use std::fmt::Display;

use pmachine_assembler::diagnostic::printable;
use pmachine_remote::{Connection, Postmortem, Variable};
use pmachine_update::{Details, Origin, Status, Update};

use super::settings;
use crate::failure::{Outcome, print};

/// Which script runs, and from where.
pub fn script(status: &Status) -> String {
    let origin = match status.origin {
        Origin::Slot(slot) => format!("in slot {slot}"),
        _ => "built in".into(),
    };
    format!("{:08x}, {} bytes, {origin}", status.script, status.image_bytes)
}

fn row(label: &str, text: impl Display) -> Outcome {
    print(format!("{:13}{text}\n", format!("{label}:")))
}

pub fn show(device: &mut Connection) -> Outcome {
    let status = device.status()?;
    let update = match status.update {
        Update::OnTrial => "on trial",
        Update::Confirmed => "confirmed",
        Update::RolledBack => "rolled back",
        _ => "none since the reset",
    };
    row("script", script(&status))?;
    row("state", if status.stopped { "stopped" } else { "running" })?;
    row("last upload", update)?;
    show_details(device.details()?)?;
    row("last crash", device.crash()?.map_or("none".into(), |crash| Postmortem::new(crash, &[]).summary()))?;
    row(
        "room",
        format_args!("{} bytes in a slot, {} cells of STORE", status.slot_bytes, status.store_cells),
    )?;

    for (index, variable) in device.variables().enumerate() {
        let line = match variable? {
            Variable { name, value: Ok(value) } => format!("{name} = {value}"),
            Variable { name, value: Err(reason) } => format!("{name}: {reason}"),
        };
        print(format!("{}  {}\n", if index == 0 { "settings:\n" } else { "" }, printable(&line)))?;
    }
    for (index, stored) in device.stored()?.iter().enumerate() {
        let setting = settings::equation(stored);
        let note =
            if stored.is_dropped { format!(" (dropped: {})", settings::DROPPED) } else { String::new() };
        print(format!("{}  {setting}{note}\n", if index == 0 { "stored:\n" } else { "" }))?;
    }
    Ok(())
}

fn show_details(details: Option<Details<'_>>) -> Outcome {
    match details.and_then(|details| Some((details.terms?, details))) {
        Some((terms, Details { version, least_version, .. })) => {
            let guarded = if terms.guards_reading { "changing and reading need" } else { "changing needs" };
            row("access", format_args!("{guarded} a key"))?;
            row("product", printable(terms.product))?;
            row("version", format_args!("{version}; it takes packages from version {least_version} up"))?;
        }
        None => row("access", "open: anyone may change it")?,
    }
    if details.is_some_and(|details| details.has_fallen_back) {
        row("fell back", "a script kept crashing, and gave way to this one")?;
    }
    match details.map_or(0, |details| details.strikes) {
        0 => Ok(()),
        strikes => row("crashes", format_args!("{strikes} since the script last ran well")),
    }
}
