//! `--host`: runs the command's script with the imports of a Lua file, which may also drive it.

use std::cell::{Cell, RefCell};
use std::io::Read;
use std::path::PathBuf;
use std::rc::Rc;

use mlua::{Lua, LuaString, Table, UserDataRef};
use pmachine_desktop::{Checker, Observer, Script, SharedConsole, Stream, TrapReport};

use crate::driver::Driver;
use crate::machine::Shared;
use crate::program::Handle;
use crate::watching::Guest;
use crate::{Outcome, reply};

/// What the Lua half may ask of the machine.
type Action = Box<dyn Fn(&mut Driver<'_>) -> Outcome<bool>>;

/// The terms of one run.
pub struct Simulation {
    /// The Lua file.
    pub host: PathBuf,
    /// What to run.
    pub script: Rc<Script>,
    /// The cells of STORE.
    pub store: usize,
    /// The most fuel in all.
    pub fuel: u64,
    /// The files of a Pascal program's parameters.
    pub files: Vec<PathBuf>,
    /// Where to go on from.
    pub snapshot: Option<Vec<u8>>,
    /// The script's streams. Lua writes there too.
    pub console: SharedConsole,
    /// Whether the process's own standard input and output are another's, so that Lua must keep off them.
    pub is_detached: bool,
    /// Who is told what the machine does.
    pub observer: Rc<RefCell<dyn Observer>>,
}

/// How a run ended.
pub enum Ending {
    /// With this exit status: 0, or what `os.exit` was given.
    Status(u8),
    /// In the trap that the observer was last told of.
    Trap,
    /// In this error. It tells whether that came from an import, and so ended a run.
    Error(String, bool),
}

impl Simulation {
    /// Runs the main program, and then the file's function or else the tasks.
    pub fn run(self) -> Ending {
        let lua = crate::standalone::new_lua();
        let ended = self.terms(&lua).and_then(|terms| {
            let (module, shared) = crate::load(&lua)?;
            lua.register_module("pmachine", &module)?;
            let chunk = lua.load(include_str!("simulation.lua")).set_name("=pmachine run");
            chunk.call::<(Option<i64>, Option<LuaString>, bool)>((module, shared, terms))
        });
        match ended {
            Ok((Some(status), ..)) => Ending::Status(status as u8),
            Ok((None, None, _)) => Ending::Trap,
            Ok((None, Some(message), is_from_import)) => {
                Ending::Error(message.to_string_lossy(), is_from_import)
            }
            Err(error) => Ending::Error(format!("Lua has failed: {error}"), false),
        }
    }

    fn terms(self, lua: &Lua) -> mlua::Result<Table> {
        let Self { host, script, store, fuel, files, snapshot, console, is_detached, observer } = self;
        let terms = lua.create_table_from([("store", store)])?;
        terms.set("path", host)?;
        terms.set("files", files)?;
        terms.set("is_detached", is_detached)?;
        terms.set("handle", Handle::new(script, false))?;

        let (reader, writer) = (console.clone(), console.clone());
        let read = lua.create_function(move |lua, ()| {
            let mut piece = [0; 4096];
            let count =
                reader.clone().read(&mut piece).map_err(|error| format!("cannot read the input: {error}"));
            reply(lua, count.map_err(Into::into).and_then(|count| Ok(lua.create_string(&piece[..count])?)))
        })?;
        terms.set("read", read)?;
        let write = lua.create_function(move |lua, (text, is_error, flushes): (LuaString, bool, bool)| {
            let mut console = writer.0.borrow_mut();
            let written =
                console.write(if is_error { Stream::Error } else { Stream::Output }, &text.as_bytes());
            let written = written.and_then(|()| if flushes { console.flush() } else { Ok(()) });
            reply(
                lua,
                written.map(|()| true).map_err(|error| format!("cannot write the output: {error}").into()),
            )
        })?;
        terms.set("write", write)?;

        let action = |name: &str, action: Action| {
            let function = move |lua: &Lua, core: UserDataRef<Shared>| reply(lua, core.with(&action));
            terms.set(name, lua.create_function(function)?)
        };
        let admit = move |driver: &mut Driver<'_>| {
            driver.files = driver.files.take().map(|files| Box::new(files.with_errors(console.clone())));
            if let Some(snapshot) = &snapshot {
                driver.machine.restore(snapshot)?;
                driver.tell(Checker::restored);
            }
            driver.guest = Some(Box::new(Guest { observer: observer.clone(), fuel }));
            observer.borrow_mut().started(&mut driver.machine, driver.checker.as_deref_mut());
            Ok(true)
        };
        action("admit", Box::new(admit))?;
        action("dismiss", Box::new(dismiss))?;
        action("give_up", Box::new(give_up))?;
        let seen = Cell::new(0);
        let has_moved = move |Driver { machine, .. }: &mut Driver<'_>| {
            let has_used_fuel = seen.replace(machine.fuel_used()) != machine.fuel_used();
            Ok(if machine.is_busy() { has_used_fuel } else { machine.have_tasks_moved() })
        };
        action("has_moved", Box::new(has_moved))?;
        Ok(terms)
    }
}

fn dismiss(driver: &mut Driver<'_>) -> Outcome<bool> {
    driver.guest.iter().for_each(|guest| guest.observer.borrow_mut().ended(&driver.machine));
    driver.files.as_mut().map_or(Ok(()), |files| files.flush())?;
    Ok(true)
}

/// Tells the observer that the script waits for ever.
fn give_up(driver: &mut Driver<'_>) -> Outcome<bool> {
    let mut report = TrapReport::deadlock(driver.loaded.borrow_owner(), &driver.machine);
    if let Some(import) = driver.machine.awaited_import() {
        let message =
            format!("deadlock: `{}` is still pending, and nothing else is left to run", import.name);
        let kind = report.kind;
        report = driver.report(message);
        report.kind = kind;
    }
    driver.announce_trap(&report);
    Ok(true)
}
