//! A machine as the Lua half holds it: a userdata, and functions for the calls that must be quick.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use mlua::{
    FromLuaMulti, Function, IntoLua, Lua, LuaString, Table, UserData, UserDataMethods, UserDataRef, Value,
    Variadic,
};
use pmachine_core::{MAX_STORE_CELLS, Machine};
use pmachine_desktop::{Checker, Files, allocate_store};

use crate::driver::{Driver, Pause, Polling, code, frames, pause, tasks};
use crate::program::{Handle, Loaded};
use crate::streams::{Kept, Reader};
use crate::word::Word;
use crate::{Outcome, Refusal, reply};

self_cell::self_cell! {
    /// A driver, and the program that it borrows.
    struct Owned {
        owner: Rc<Loaded>,
        #[not_covariant]
        dependent: Driver,
    }
}

#[derive(Clone)]
pub struct Shared(Rc<RefCell<Owned>>);

impl Shared {
    fn new(
        loaded: Rc<Loaded>,
        cells: Option<usize>,
        limit: Option<usize>,
        paths: Vec<PathBuf>,
    ) -> Outcome<Self> {
        let owned = Owned::try_new(loaded, |loaded| -> Outcome<_> {
            let interface = loaded.borrow_dependent();
            let cells = cells.unwrap_or(interface.default_store());
            if cells > MAX_STORE_CELLS {
                return Err(pmachine_core::Error::StoreTooLarge.into());
            }
            let store = allocate_store(cells).ok_or(format!("there is not the memory for {cells} cells"))?;
            let has_files = interface.imports.iter().any(|import| Files::provides(import.name));
            let machine = Machine::new(interface.program, store)?;
            Ok(Driver {
                loaded,
                interface,
                checker: Checker::new(loaded.borrow_owner(), &machine).map(Box::new),
                machine,
                input: Reader::new(),
                output: Kept { bytes: Vec::new(), limit },
                files: has_files.then(|| Box::new(Files::new(&interface.program, paths))),
                fuel_end: 0,
                stepper: None,
                guest: None,
                is_watched: false,
                has_run: false,
                polling: Polling::No,
                awaited: 0,
                paused: pause(code::DECLINED),
                trap: None,
            })
        })?;
        Ok(Self(Rc::new(RefCell::new(owned))))
    }

    #[inline]
    fn quickly<T>(&self, action: impl FnOnce(&mut Driver<'_>) -> Option<T>) -> Option<T> {
        self.0.try_borrow_mut().ok()?.with_dependent_mut(|_, driver| action(driver))
    }

    pub fn with<T>(&self, action: impl FnOnce(&mut Driver<'_>) -> Outcome<T>) -> Outcome<T> {
        // Making a Lua value can run a finalizer, which is the only way to get here twice.
        let mut owned =
            self.0.try_borrow_mut().map_err(|_| "a finalizer cannot use a machine that is at work")?;
        owned.with_dependent_mut(|_, driver| action(driver))
    }
}

/// Adds a method that gives its value, or nil and a message.
fn method<A: FromLuaMulti, R: IntoLua>(
    methods: &mut impl UserDataMethods<Shared>,
    name: &str,
    action: impl Fn(&Lua, &mut Driver<'_>, A) -> Outcome<R> + 'static,
) {
    methods
        .add_method(name, move |lua, this, given| reply(lua, this.with(|driver| action(lua, driver, given))));
}

/// Adds a method that runs the machine after `prepare`, and gives the pause, or nil and a message.
fn runner<A: FromLuaMulti>(
    methods: &mut impl UserDataMethods<Shared>,
    name: &str,
    prepare: impl Fn(&mut Driver<'_>, A) -> Outcome<()> + 'static,
) {
    methods.add_method(name, move |lua, this, given| {
        pause_for_lua(lua, this.with(|driver| prepare(driver, given).map(|()| driver.advance())))
    });
}

fn pause_for_lua(lua: &Lua, outcome: Outcome<Pause>) -> mlua::Result<(Option<i32>, Value)> {
    match outcome {
        Ok((code, word)) => Ok((Some(code), word.into_lua(lua)?)),
        Err(Refusal(message)) => Ok((None, message.into_lua(lua)?)),
    }
}

impl UserData for Shared {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        runner(methods, "run", |driver, fuel| {
            driver.begin(fuel, None);
            driver.poll(false);
            Ok(())
        });
        runner(methods, "poll", |driver, fuel| {
            driver.begin(fuel, None);
            driver.poll(true);
            Ok(())
        });
        runner(methods, "step", |driver, ()| {
            driver.begin(None, Some(driver.one_step()));
            driver.poll(driver.is_outside_calls());
            Ok(())
        });
        runner(methods, "run_to", |driver, (places, fuel): (Vec<Table>, _)| {
            driver.begin(fuel, Some(driver.to_lines(&places)?));
            driver.poll(driver.is_outside_calls());
            Ok(())
        });
        runner(methods, "proceed", |_, ()| Ok(()));
        runner(methods, "answer", |driver, (returned, arguments)| driver.answer(&returned, &arguments));
        methods
            .add_method("defer", |lua, this, ()| pause_for_lua(lua, this.with(|driver| Ok(driver.defer()))));
        method(methods, "refuse_to_wait", |_, driver, ()| {
            let name = driver.machine.awaited_import().map_or("", |import| import.name);
            let advice = "use vm:start and vm:run";
            Ok(driver
                .stop("host", format!("`{name}` returned pm.pending, and vm:call cannot wait: {advice}")))
        });
        method(methods, "task", |_, Driver { machine, interface, .. }, ()| {
            Ok(machine
                .task()
                .and_then(|index| interface.program.tasks().nth(index))
                .map(|task| task.name.to_owned()))
        });
        method(methods, "tasks", |lua, driver, ()| tasks(lua, &driver.report(String::new())));
        method(methods, "start", |_, driver, (index, values): (usize, Variadic<Value>)| {
            driver.start(index, values.into()).map(|()| true)
        });
        method(methods, "arguments", |lua, driver, ()| driver.arguments(lua));
        method(methods, "results", |lua, driver, ()| driver.results(lua));
        method(methods, "trap", |lua, driver, ()| driver.fetch_trap(lua));
        method(methods, "feed", |_, driver, text: LuaString| {
            driver.input.feed(&text.as_bytes());
            Ok(true)
        });
        method(methods, "output", |lua, driver, ()| {
            Ok(lua.create_string(std::mem::take(&mut driver.output.bytes))?)
        });
        method(methods, "get", |lua, driver, path: LuaString| driver.get(lua, &path.to_string_lossy()));
        method(methods, "set", |_, driver, (path, value): (LuaString, Value)| {
            driver.set(&path.to_string_lossy(), &value).map(|()| true)
        });
        method(methods, "snapshot", |lua, driver, ()| {
            Ok(lua.create_string(driver.machine.snapshot(&mut vec![0; driver.machine.snapshot_len()])?)?)
        });
        method(methods, "restore", |_, driver, bytes: LuaString| {
            driver.machine.restore(&bytes.as_bytes())?;
            driver.tell(Checker::restored);
            driver.has_run = driver.machine.registers().pc != 0;
            Ok(true)
        });
        method(methods, "reset", |_, driver, ()| driver.reset().map(|()| true));
        method(methods, "abandon", |_, driver, ()| {
            driver.machine.abandon();
            Ok(true)
        });
        method(methods, "fail", |_, driver, error: Value| {
            driver.fail(error.as_string().map(LuaString::to_string_lossy));
            Ok(true)
        });
        method(methods, "starve", |_, driver, fuel: u64| {
            Ok(driver.stop("fuel", format!("out of fuel: all {fuel} units are used")))
        });
        method(methods, "fuel_used", |_, driver, ()| Ok(driver.machine.fuel_used()));
        method(methods, "is_fresh", |_, Driver { machine, .. }, ()| {
            let at_start = machine.registers().pc == 0 && machine.fuel_used() == 0;
            Ok(at_start && machine.is_busy() && machine.called_export().is_none())
        });
        method(methods, "size", |_, driver, ()| Ok(driver.machine.store().len()));
        method(methods, "backtrace", |lua, driver, ()| frames(lua, &driver.report(String::new()).frames));
        method(methods, "registers", |lua, driver, ()| driver.registers(lua));
        method(methods, "locals", |lua, driver, (frame, task)| driver.locals(lua, frame, task));
        method(methods, "evaluate", |lua, driver, (text, frame, task): (LuaString, _, _)| {
            driver.evaluate(lua, &text.to_string_lossy(), frame, task)
        });
        method(methods, "peek", |_, driver, address| driver.peek(&address));
        method(methods, "poke", |_, driver, (address, value)| driver.poke(&address, &value));

        // As methods, the functions of the quick path would spend most of their time in finding the userdata.
        methods.add_method("entry", |lua, this, index: usize| {
            let count = |driver: &mut Driver<'_>| {
                Ok(driver.interface.function(index).map(|(_, it)| it.parameters.len()))
            };
            match this.with(count) {
                Ok(Some(0)) => entry(lua, this, index, |surplus| ([], surplus)),
                Ok(Some(1)) => entry(lua, this, index, |(a, surplus)| ([a], surplus)),
                Ok(Some(2)) => entry(lua, this, index, |(a, b, surplus)| ([a, b], surplus)),
                Ok(Some(3)) => entry(lua, this, index, |(a, b, c, surplus)| ([a, b, c], surplus)),
                _ => entry(lua, this, index, |(a, b, c, d, surplus)| ([a, b, c, d], surplus)),
            }
        });
        methods.add_method("quick_path", |lua, this, ()| {
            let (answerer, reader) = (this.clone(), this.clone());
            let answer = lua.create_function(move |_, word| {
                Ok(answerer.quickly(|driver| driver.answer_directly(word)).unwrap_or(pause(code::DECLINED)))
            })?;
            let recall = lua.create_function(move |_, ()| {
                let recalled = reader.quickly(|driver| {
                    let [b, c, d] = [1, 2, 3].map(|position| driver.argument_word(position));
                    Some((driver.paused.0, driver.paused.1, b, c, d))
                });
                Ok(recalled.unwrap_or((code::DECLINED, Word::Nil, Word::Nil, Word::Nil, Word::Nil)))
            })?;
            Ok((answer, recall))
        });
    }
}

/// A function that calls an export on the quick path. `split` gives its arguments, and one too many.
///
/// Each value that crosses takes time, so it returns one: a result that is true to Lua, false for no
/// result, or else nil, and then the pause is to be recalled.
fn entry<A: FromLuaMulti, const N: usize>(
    lua: &Lua,
    shared: &Shared,
    index: usize,
    split: impl Fn(A) -> ([Word; N], Option<bool>) + 'static,
) -> mlua::Result<Function> {
    let shared = shared.clone();
    lua.create_function(move |_, given| {
        let (words, surplus) = split(given);
        let returned = shared.quickly(|driver| {
            let paused = if surplus.is_none() { driver.call_directly(index, words) } else { None };
            match paused.unwrap_or(pause(code::DECLINED)) {
                (code::RESULT, word) if !matches!(word, Word::Boolean(false)) => Some(word),
                (code::DONE, _) => Some(Word::Boolean(false)),
                paused => {
                    driver.paused = paused;
                    None
                }
            }
        });
        Ok(returned.unwrap_or(Word::Nil))
    })
}

/// Adds `new`.
pub fn register(lua: &Lua, native: &Table) -> mlua::Result<()> {
    let new = |lua: &Lua, (program, cells, limit, paths): (UserDataRef<Handle>, _, _, _)| {
        reply(lua, Shared::new(program.0.clone(), cells, limit, paths))
    };
    native.set("new", lua.create_function(new)?)
}
