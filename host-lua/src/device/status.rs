//! What a device says of itself, as tables.

use mlua::{Lua, Table};
use pmachine_remote::{Postmortem, StoredSetting, Variable};
use pmachine_update::{Details, Origin, Status, Update};

use super::Device;
use super::scripts::crash_table;
use super::variables::to_lua;
use crate::Outcome;

impl Device {
    pub fn status(&mut self, lua: &Lua, (): ()) -> Outcome<Table> {
        let (has_key, status) = (self.connection.has_key(), self.connection.status()?);
        let table = running(lua, &status)?;
        table.raw_set("state", if status.stopped { "stopped" } else { "running" })?;
        let update = match status.update {
            Update::OnTrial => "on trial",
            Update::Confirmed => "confirmed",
            Update::RolledBack => "rolled back",
            _ => "none",
        };
        table.raw_set("last_upload", update)?;
        table.raw_set("slot_bytes", status.slot_bytes)?;
        table.raw_set("store_cells", status.store_cells)?;

        let details = self.connection.details()?;
        add_details(&table, details)?;
        if has_key || !details.and_then(|details| details.terms).is_some_and(|terms| terms.guards_reading) {
            self.add_readings(lua, &table)?;
        }
        Ok(table)
    }

    /// Adds what firmware may keep from those who have no key.
    fn add_readings(&mut self, lua: &Lua, table: &Table) -> Outcome<()> {
        if let Some(crash) = self.connection.crash()? {
            table.raw_set("crash", crash_table(lua, &Postmortem::new(crash, &[]))?)?;
        }
        let variables = lua.create_table()?;
        for variable in self.connection.variables() {
            if let Variable { name, value: Ok(value) } = variable? {
                variables.raw_set(name, to_lua(lua, value)?)?;
            }
        }
        table.raw_set("variables", variables)?;
        Ok(table.raw_set("stored", settings(lua, self.connection.stored()?)?)?)
    }
}

fn add_details(table: &Table, details: Option<Details<'_>>) -> mlua::Result<()> {
    let owned = details.and_then(|details| Some((details.terms?, details)));
    table.raw_set(
        "needs_key",
        owned.map_or("never", |(terms, _)| if terms.guards_reading { "always" } else { "to change" }),
    )?;
    if let Some((terms, details)) = owned {
        table.raw_set("product", terms.product)?;
        table.raw_set("version", details.version)?;
        table.raw_set("least_version", details.least_version)?;
    }
    table.raw_set("crashes", details.map_or(0, |details| details.strikes))?;
    table.raw_set("fell_back", details.is_some_and(|details| details.has_fallen_back))
}

/// Which script it is, and where it lies. The built-in one has no slot.
pub fn script(lua: &Lua, id: u32, bytes: usize, slot: Option<u8>) -> mlua::Result<Table> {
    let table = lua.create_table_from([("script", format!("{id:08x}"))])?;
    table.raw_set("bytes", bytes)?;
    table.raw_set("slot", slot)?;
    Ok(table)
}

/// The same, for the script that a status names.
pub fn running(lua: &Lua, status: &Status) -> mlua::Result<Table> {
    let slot = if let Origin::Slot(slot) = status.origin { Some(slot) } else { None };
    script(lua, status.script, status.image_bytes as usize, slot)
}

pub fn settings(lua: &Lua, stored: Vec<StoredSetting>) -> mlua::Result<Table> {
    let list = lua.create_table()?;
    for StoredSetting { name, value, is_dropped } in stored {
        let setting = lua.create_table_from([("name", name)])?;
        setting.raw_set("value", to_lua(lua, value)?)?;
        setting.raw_set("dropped", is_dropped)?;
        list.raw_push(setting)?;
    }
    Ok(list)
}
