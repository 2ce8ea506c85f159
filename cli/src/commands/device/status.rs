//! `pmachine device status`.

use pmachine_assembler::diagnostic::printable;
use pmachine_update::{Client, ClientError, Origin, Update};

use super::{Connection, crash, settings};
use crate::failure::{Outcome, print};

/// A device that never ends its list of settings is not followed further.
const MAX_SETTINGS: u32 = 10_000;

pub fn show(device: &mut Connection) -> Outcome {
    let status = device.ask(Client::status)?;
    let origin = match status.origin {
        Origin::Slot(slot) => format!("in slot {slot}"),
        _ => "built in".into(),
    };
    let update = match status.update {
        Update::OnTrial => "on trial",
        Update::Confirmed => "confirmed",
        Update::RolledBack => "rolled back",
        _ => "none since the reset",
    };
    let rows = [
        ("script", format!("{:08x}, {} bytes, {origin}", status.script, status.image_bytes)),
        ("state", if status.stopped { "stopped" } else { "running" }.into()),
        ("last upload", update.into()),
        ("last crash", device.ask(Client::crash)?.as_ref().map_or("none".into(), crash::summary)),
        ("room", format!("{} bytes in a slot, {} cells of STORE", status.slot_bytes, status.store_cells)),
    ];
    print(String::from_iter(rows.map(|(label, text)| format!("{:13}{text}\n", format!("{label}:")))))?;

    for index in 0..MAX_SETTINGS {
        let Some(name) = device.ask(|client| client.setting_name(index))?.map(String::from) else { break };
        let line = device.ask(|client| match client.get(&name) {
            Ok(value) => Ok(format!("{name} = {}", settings::text(value))),
            Err(ClientError::Refused(reason)) => Ok(format!("{name}: {reason}")),
            Err(error) => Err(error),
        })?;
        print(format!("{}  {}\n", if index == 0 { "settings:\n" } else { "" }, printable(&line)))?;
    }
    Ok(())
}
