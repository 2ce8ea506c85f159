//! A machine as the Lua half holds it: a userdata, and two functions for the calls that must be quick.

use std::cell::RefCell;
use std::rc::Rc;

use mlua::{
    FromLuaMulti, IntoLua, Lua, LuaString, Table, UserData, UserDataMethods, UserDataRef, Value, Variadic,
};
use pmachine_core::{MAX_STORE_CELLS, Machine};
use pmachine_desktop::allocate_store;

use crate::debugger::Stepping;
use crate::driver::{Driver, Pause, frames, settle};
use crate::program::{Handle, Loaded};
use crate::streams::{Kept, Reader};
use crate::values::{self, Given};
use crate::{Outcome, reply};

self_cell::self_cell! {
    /// A driver, and the program that it borrows.
    struct Owned {
        owner: Rc<Loaded>,
        #[not_covariant]
        dependent: Driver,
    }
}

#[derive(Clone)]
struct Shared(Rc<RefCell<Owned>>);

impl Shared {
    fn new(loaded: Rc<Loaded>, cells: Option<usize>, limit: Option<usize>) -> Outcome<Self> {
        let owned = Owned::try_new(loaded, |loaded| -> Outcome<_> {
            let interface = loaded.borrow_dependent();
            let cells = cells.unwrap_or(interface.default_store());
            if cells > MAX_STORE_CELLS {
                return Err(pmachine_core::Error::StoreTooLarge.into());
            }
            let store = allocate_store(cells).ok_or(format!("there is not the memory for {cells} cells"))?;
            Ok(Driver {
                loaded,
                interface,
                machine: Machine::new(interface.program, store)?,
                input: Reader::new(),
                output: Kept { bytes: Vec::new(), limit },
                fuel_end: 0,
                stepping: None,
                awaited: 0,
                complaint: None,
            })
        })?;
        Ok(Self(Rc::new(RefCell::new(owned))))
    }

    #[inline]
    fn with<T>(&self, action: impl FnOnce(&mut Driver<'_>) -> Outcome<T>) -> Outcome<T> {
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

/// Adds a method that runs the machine, after `prepare`.
fn runner<A: FromLuaMulti>(
    methods: &mut impl UserDataMethods<Shared>,
    name: &str,
    prepare: impl Fn(&mut Driver<'_>, A) -> Outcome<()> + 'static,
) {
    methods.add_method(name, move |lua, this, given| {
        settle(lua, this.with(|driver| prepare(driver, given).and_then(|()| driver.advance(lua))))
    });
}

/// The arguments of an export: the first three apart, so that those need no allocation.
type Call = (usize, Value, Value, Value, Variadic<Value>);

impl UserData for Shared {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        runner(methods, "run", |driver, fuel| {
            driver.begin(fuel, None);
            Ok(())
        });
        runner(methods, "step", |driver, ()| {
            driver.begin(None, Some(Stepping::once()));
            Ok(())
        });
        runner(methods, "run_to", |driver, (line, fuel, fresh)| {
            driver.begin(fuel, Some(Stepping::to_line(driver.interface, line, fresh)?));
            Ok(())
        });
        runner(methods, "proceed", |_, ()| Ok(()));
        method(methods, "start", |_, driver, (index, a, b, c, rest): Call| {
            driver.start(index, &[a, b, c], &rest).map(|()| true)
        });
        method(methods, "feed", |_, driver, text: LuaString| {
            driver.input.feed(&text.as_bytes());
            Ok(true)
        });
        method(methods, "output", |lua, driver, ()| driver.take_output(lua));
        method(methods, "get", |lua, driver, name: LuaString| {
            values::read(lua, &driver.machine.variable(&name.to_string_lossy())?)
        });
        method(methods, "set", |_, driver, (name, value): (LuaString, Value)| {
            let (name, given) = (name.to_string_lossy(), Given::new(&value));
            given.explain(driver.machine.set(&name, &given), "variable", &name, None).map(|()| true)
        });
        method(methods, "snapshot", |lua, driver, ()| {
            Ok(lua.create_string(driver.machine.snapshot(&mut vec![0; driver.machine.snapshot_len()])?)?)
        });
        method(methods, "restore", |_, driver, bytes: LuaString| {
            Ok(driver.machine.restore(&bytes.as_bytes()).map(|()| true)?)
        });
        method(methods, "reset", |_, driver, ()| {
            Ok(driver.machine.load(driver.interface.program).map(|()| true)?)
        });
        method(methods, "abandon", |_, driver, ()| {
            driver.machine.abandon();
            Ok(true)
        });
        // Ends the run after an error in Lua, if that has not ended already.
        method(methods, "fail", |_, driver, ()| {
            if driver.machine.fail_import().is_err() && driver.machine.is_busy() {
                driver.machine.abandon();
            }
            Ok(true)
        });
        method(methods, "starve", |lua, driver, fuel: u64| {
            driver.stop(lua, "fuel", format!("out of fuel: all {fuel} units are used"))
        });
        method(methods, "fuel_used", |_, driver, ()| Ok(driver.machine.fuel_used()));
        method(methods, "is_fresh", |_, Driver { machine, .. }, ()| {
            let at_start = machine.registers().pc == 0 && machine.fuel_used() == 0;
            Ok(at_start && machine.is_busy() && machine.called_export().is_none())
        });
        method(methods, "size", |_, driver, ()| Ok(driver.machine.store().len()));
        method(methods, "backtrace", |lua, driver, ()| frames(lua, &driver.report(String::new())));
        method(methods, "registers", |lua, driver, ()| driver.registers(lua));
        method(methods, "peek", |_, driver, address| driver.peek(&address));
        method(methods, "poke", |_, driver, (address, value)| driver.poke(&address, &value));

        // As methods these two would spend a third of their time in finding the userdata.
        methods.add_method("entries", |lua, this, ()| {
            let (caller, answerer) = (this.clone(), this.clone());
            let call =
                lua.create_function(move |lua, (index, a, b, c, rest): Call| -> mlua::Result<Pause> {
                    let outcome = caller.with(|driver| {
                        driver.start(index, &[a, b, c], &rest)?;
                        driver.begin(None, None);
                        driver.advance(lua)
                    });
                    settle(lua, outcome)
                })?;
            let answer = lua.create_function(move |lua, value: Value| {
                settle(lua, answerer.with(|driver| driver.answer(&value).and_then(|()| driver.advance(lua))))
            })?;
            Ok((call, answer))
        });
    }
}

/// Adds `new`.
pub fn register(lua: &Lua, native: &Table) -> mlua::Result<()> {
    let new = |lua: &Lua, (program, cells, limit): (UserDataRef<Handle>, _, _)| {
        reply(lua, Shared::new(program.0.clone(), cells, limit))
    };
    native.set("new", lua.create_function(new)?)
}
