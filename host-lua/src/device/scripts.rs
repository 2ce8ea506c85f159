//! A device's scripts: uploading one, going back, and why one was stopped.

use std::path::PathBuf;

use mlua::{Either, Lua, Table, UserDataRef};
use pmachine_compiler::Options;
use pmachine_desktop::{Script, ScriptFile};
use pmachine_remote::{Error, Postmortem, possible_builds, read_script};
use pmachine_update::Package;

use super::{Device, status};
use crate::program::{Handle, Settings};
use crate::{Outcome, driver};

/// A program, or the path of a file.
type Subject = Either<UserDataRef<Handle>, PathBuf>;

impl Device {
    /// It gives the script that was confirmed, or a table whose `trap` is to be raised.
    pub fn upload(&mut self, lua: &Lua, (subject, settings): (Subject, Table)) -> Outcome<Table> {
        let path = match subject {
            Either::Left(program) => return self.install(lua, program.0.borrow_owner(), None, None),
            Either::Right(path) => path,
        };
        let Settings { language, options, .. } = Settings::new(&settings)?;
        let (file, package) = read_script(&path, language)?;
        let script = file.clone().build(&options)?;
        let origin = (!settings.contains_key("machine")?).then_some((file, options));
        self.install(lua, &script, origin, package.as_deref().map(Package::open).transpose()?)
    }

    fn install(
        &mut self,
        lua: &Lua,
        script: &Script,
        origin: Option<(ScriptFile, Options)>,
        package: Option<Package<'_>>,
    ) -> Outcome<Table> {
        if script.checked_as().is_some() {
            return Err("a device cannot run a program that was compiled with `check`".into());
        }
        self.for_change(package.is_some())?;
        let rebuilt = self.connection.suit(script, origin, |warning| self.warnings.push(warning))?;
        match self.connection.upload(rebuilt.as_ref().unwrap_or(script), package, |_| {}) {
            Ok(new) => self.with_dropped(lua, status::script(lua, new.id, new.bytes, Some(new.slot))?),
            Err(ref error @ Error::Trial { ref postmortem, .. }) => {
                let trap = crash_table(lua, postmortem)?;
                trap.raw_set("text", error.to_string())?;
                Ok(lua.create_table_from([("trap", trap)])?)
            }
            Err(error) => Err(error.into()),
        }
    }

    pub fn revert(&mut self, lua: &Lua, to_built_in: bool) -> Outcome<Table> {
        let status = self.for_change(false)?.revert(to_built_in)?;
        self.with_dropped(lua, status::running(lua, &status)?)
    }

    fn with_dropped(&mut self, lua: &Lua, script: Table) -> Outcome<Table> {
        script.raw_set("dropped", status::settings(lua, self.connection.dropped()?)?)?;
        Ok(script)
    }

    pub fn crash(
        &mut self,
        lua: &Lua,
        (subject, settings): (Option<Subject>, Table),
    ) -> Outcome<Option<Table>> {
        let builds;
        let scripts = match &subject {
            None => Vec::new(),
            Some(Either::Left(program)) => vec![program.0.borrow_owner().as_ref()],
            Some(Either::Right(path)) => {
                let Settings { language, options, .. } = Settings::new(&settings)?;
                builds = possible_builds(&ScriptFile::open(path, language)?, options)?;
                Vec::from_iter(&builds)
            }
        };
        let Some(crash) = self.connection.crash()? else { return Ok(None) };
        let postmortem = Postmortem::new(crash, &scripts);
        postmortem.check_script()?;
        crash_table(lua, &postmortem).map(Some)
    }
}

/// A crash as a machine's trap, but for its metatable. Without its script, it has no file and no lines.
pub fn crash_table(lua: &Lua, postmortem: &Postmortem) -> Outcome<Table> {
    let (task, message) = postmortem.task_and_message();
    let kind = match postmortem.crash.kind() {
        Some(kind) => kind.name(),
        None if message.starts_with("out of fuel") => "fuel",
        None => "halted",
    };
    let table = match &postmortem.report {
        Some(report) => driver::trap(lua, kind, report)?,
        None => lua.create_table_from([("backtrace", lua.create_table()?)])?,
    };
    let (script, text) = (format!("{:08x}", postmortem.crash.script()), postmortem.to_string());
    for (field, words) in
        [("kind", kind), ("message", message), ("script", &script), ("text", text.trim_end())]
    {
        table.raw_set(field, words)?;
    }
    table.raw_set("task", task)?;
    Ok(table)
}
