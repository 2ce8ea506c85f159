//! A program's coverage and profile, summed over all its machines.

use std::cell::Ref;

use mlua::{Lua, Table};
use pmachine_debugger::{Cost, Coverage, Meter};

use crate::Outcome;
use crate::program::Interface;

impl Interface<'_> {
    fn metered(&self, option: &str) -> Outcome<Ref<'_, Meter>> {
        let meter = self
            .meter
            .as_ref()
            .ok_or(format!("nothing is counted unless the program is opened with `{option} = true`"))?;
        Ok(meter.try_borrow()?)
    }

    fn covered(&self) -> Outcome<Coverage> {
        let meter = self.metered("coverage")?;
        match self.debugger().is_optimised() {
            true => Err("optimised code has no coverage: open the program with `coverage = true`".into()),
            false => Ok(meter.coverage(self.debugger())),
        }
    }

    /// The count of each line, by file.
    pub fn coverage(&self, lua: &Lua) -> Outcome<Table> {
        Ok(lua.create_table_from(self.covered()?.0.into_iter().map(|file| (file.file, file.lines)))?)
    }

    pub fn lcov(&self) -> Outcome<String> {
        Ok(self.covered()?.lcov(pmachine_desktop::whole_path))
    }

    pub fn profile(&self, lua: &Lua) -> Outcome<Table> {
        let profile = self.metered("profile")?.profile(self.debugger());
        let row = |Cost { routine, file, line, instructions, fuel, .. }| {
            let table = lua.create_table_from([
                ("line", line.into()),
                ("instructions", instructions),
                ("fuel", fuel),
            ])?;
            table.raw_set("procedure", routine)?;
            table.raw_set("file", file).map(|()| table)
        };
        let rows = |costs: Vec<Cost>| costs.into_iter().map(row).collect::<mlua::Result<Vec<_>>>();
        Ok(lua.create_table_from([("routines", rows(profile.routines)?), ("lines", rows(profile.lines)?)])?)
    }
}
