//! A device on a serial port, as the Lua half holds it.

mod scripts;
mod status;
mod variables;

use std::cell::RefCell;
use std::path::PathBuf;

use mlua::{FromLuaMulti, IntoLua, Lua, Table, UserData, UserDataMethods};
use pmachine_remote::{Connection, DEFAULT_BAUD, KeyFile, parse_baud};

use crate::{Outcome, reply};

struct Device {
    connection: Connection,
    /// What the command would have said on standard error, until the Lua half takes it.
    warnings: Vec<String>,
    /// Whether it has been asked if it is open to anyone.
    is_vetted: bool,
}

impl Device {
    /// `options` are those of `pm.device`, whose types the Lua half has checked.
    fn open(port: &[u8], options: &Table) -> Outcome<Self> {
        let baud = options.raw_get::<Option<u64>>("baud")?.map_or(Ok(DEFAULT_BAUD), |baud| {
            parse_baud(&baud.to_string()).map_err(|cause| format!("the option `baud` is {baud}: {cause}"))
        })?;
        let key = options.raw_get::<Option<PathBuf>>("key")?.as_deref().map(KeyFile::private).transpose()?;
        let product =
            options.raw_get::<Option<mlua::LuaString>>("product")?.map(|name| name.to_string_lossy());
        if product.is_some() && key.is_none() {
            return Err("the option `product` needs the option `key`".into());
        }
        let connection = Connection::open(&String::from_utf8_lossy(port), baud, key, product.as_deref())?;
        Ok(Self { connection, warnings: Vec::new(), is_vetted: false })
    }

    /// The connection, for an action that changes the device. It warns once of a signature that nobody checks.
    fn for_change(&mut self, has_package: bool) -> Outcome<&mut Connection> {
        if !self.is_vetted {
            self.warnings.extend(self.connection.warning_if_open(has_package)?);
            self.is_vetted = has_package || self.connection.has_key();
        }
        Ok(&mut self.connection)
    }
}

/// It is empty once it is closed.
struct Handle(RefCell<Option<Device>>);

/// Making a Lua value can run a finalizer, which is the only way to get at a device twice.
const AT_WORK: &str = "a finalizer cannot use a device that is at work";

/// Adds a method that gives its value, or nil and a message.
fn action<A: FromLuaMulti, R: IntoLua>(
    methods: &mut impl UserDataMethods<Handle>,
    name: &str,
    act: impl Fn(&mut Device, &Lua, A) -> Outcome<R> + 'static,
) {
    let attempt = move |lua: &Lua, this: &Handle, given| {
        let mut device = this.0.try_borrow_mut().or(Err(AT_WORK))?;
        act(device.as_mut().ok_or("the device is closed")?, lua, given)
    };
    methods.add_method(name, move |lua, this, given| reply(lua, attempt(lua, this, given)));
}

impl UserData for Handle {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        action(methods, "status", Device::status);
        action(methods, "get", Device::get);
        action(methods, "set", Device::set);
        action(methods, "unset", Device::unset);
        action(methods, "upload", Device::upload);
        action(methods, "revert", Device::revert);
        action(methods, "crash", Device::crash);
        action(methods, "warnings", |device, _, ()| Ok(std::mem::take(&mut device.warnings)));
        methods.add_method("close", |lua, this, ()| {
            let was_open = this.0.try_borrow_mut().map(|mut device| device.take().is_some());
            reply(lua, was_open.or(Err(AT_WORK.into())))
        });
    }
}

/// Adds `device`.
pub fn register(lua: &Lua, native: &Table) -> mlua::Result<()> {
    let open = |lua: &Lua, (port, options): (mlua::LuaString, Table)| {
        reply(lua, Device::open(&port.as_bytes(), &options).map(|device| Handle(Some(device).into())))
    };
    native.set("device", lua.create_function(open)?)
}
