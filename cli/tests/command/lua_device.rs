//! Lua's `pm.device` and `pmachine device`, against a simulated device on a pseudo-terminal.

use std::io::{Read, Write};
use std::process::Command;
use std::time::Duration;

use ed25519_compact::{KeyPair, Seed};
use pmachine_tests::update::parts::{self, Even};
use pmachine_tests::update::product::{self, OWNER, Product, STRANGER};
use pmachine_update::Owner;
use serialport::{SerialPort, TTYPort};

use crate::folder::{Folder, Ran};

/// A device, and the two ends of its line.
struct Desk {
    product: Product,
    far_end: TTYPort,
    port: TTYPort,
}

impl Desk {
    fn new(owner: Option<Owner>) -> Self {
        let (mut far_end, port) = TTYPort::pair().unwrap();
        far_end.set_timeout(Duration::from_millis(5)).unwrap();
        parts::install(&[], 0xff);
        let mut product = Product::with(product::config::<Even>(), owner);
        product.run_for(1000);
        Self { product, far_end, port }
    }

    fn port(&self) -> String {
        self.port.name().unwrap()
    }

    /// Runs the device until the command has ended, whose output must fit in its pipes.
    fn serve(&mut self, command: &mut Command) -> Ran {
        let (mut child, mut bytes) = (command.spawn().unwrap(), [0; 256]);
        while child.try_wait().unwrap().is_none() {
            let count = self.far_end.read(&mut bytes).unwrap_or(0);
            embedded_io::Write::write_all(&mut self.product, &bytes[..count]).unwrap();
            self.product.turn();
            while embedded_io::Read::read(&mut self.product, &mut bytes[..1]).is_ok() {
                self.far_end.write_all(&bytes[..1]).unwrap();
            }
        }
        Ran::of(child)
    }

    /// Runs a file of `host-lua/tests/device`, which is given the port and the folder.
    fn passes(&mut self, file: &str, folder: &Folder) {
        let mut command = folder.command(&format!("lua host-lua/tests/device/{file} {}", self.port()));
        let ran =
            self.serve(command.arg(folder.path("")).current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/..")));
        let Ran { status, stdout, stderr } = ran;
        assert!(
            status == 0 && stdout.ends_with(" passed, 0 failed\n") && stderr.is_empty(),
            "{stdout}{stderr}"
        );
    }
}

fn folder_with_keys() -> Folder {
    let folder = Folder::with(
        "traps.pas",
        "var n: integer;|procedure tick; begin n := 1 div n end;|exports tick; begin end.",
    );
    for (name, seed) in [("owner.pem", OWNER), ("stranger.pem", STRANGER)] {
        folder.write(name, KeyPair::from_seed(Seed::new([seed; 32])).sk.to_pem());
    }
    folder.write("seven.pmp", product::package(OWNER, "pump", 7, &product::script(7, "", "")));
    folder
}

#[test]
fn an_open_device() {
    Desk::new(None).passes("open.lua", &folder_with_keys());
}

#[test]
fn a_device_that_has_an_owner() {
    Desk::new(Some(product::owner(1).guard_reading())).passes("owned.lua", &folder_with_keys());
}

#[test]
fn whoever_signs_for_an_open_device_is_warned_once() {
    let (mut desk, folder) = (Desk::new(None), folder_with_keys());
    let script = "local device <close> = require('pmachine').device(arg[1], {key = 'owner.pem'})
                  device:set('level', 1) device:set('level', 2) print(device:get('level'))";
    folder.write("test.lua", script);
    let ran = desk.serve(&mut folder.command(&format!("lua test.lua {}", desk.port())));
    let warning = "the device is open: it checks no signature, and anyone may change it";
    assert_eq!(
        (ran.status, &ran.stdout[..], ran.stderr),
        (0, "2\n", format!("warning: {}: {warning}\n", desk.port()))
    );
}

#[test]
fn lua_raises_the_words_of_the_command() {
    let (mut desk, folder) = (Desk::new(None), folder_with_keys());
    for (arguments, status, call) in [
        ("upload traps.pas", 3, "upload, device, 'traps.pas'"),
        ("set level 10", 1, "set, device, 'level', 10"),
        ("get level.x", 1, "get, device, 'level.x'"),
        ("upload missing.pmp", 2, "upload, device, 'missing.pmp'"),
    ] {
        let script = "local device = require('pmachine').device(arg[1]) print(select(2, pcall(device.";
        folder.write("test.lua", format!("{script}{call})))"));
        let command = desk.serve(&mut folder.command(&format!("device --port {} {arguments}", desk.port())));
        assert_eq!(command.status, status, "{command:?}");
        let lua = desk.serve(&mut folder.command(&format!("lua test.lua {}", desk.port())));
        lua.succeeds_with(command.stderr.trim_start_matches("error: "));
    }
}

#[test]
fn a_silent_port_and_one_that_is_unplugged() {
    // Unlike the original, a clone is not inherited by the command.
    let (far_end, port) = TTYPort::pair().map(|(end, port)| (end.try_clone_native().unwrap(), port)).unwrap();
    let script = "local device = require('pmachine').device(arg[1])|io.write('!') io.flush() io.read() device:status()";
    let (folder, name) = (Folder::with("test.lua", script), port.name().unwrap());
    let (arguments, place) = (format!("lua test.lua {name}"), format!("test.lua:2: {name}: "));
    folder.run(&arguments, "").fails_with(1, &format!("{place}the device does not answer"));

    let mut lua = folder.start(&arguments);
    lua.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    drop(far_end);
    // The port has failed, or is silent if another test's command has inherited its far end.
    Ran::of(lua).fails_with(1, &place);
}
