//! A bad day for a thermostat that has an owner: strangers, scripts that stall, and crash loops. It is a
//! micro:bit at its real speed, one instruction in each cycle of 16 MHz.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use pmachine_update::{Client, ClientError, Key, Package, Setting, Warrant};
use tempfile::TempDir;

use super::scenario;
use super::wiretap::Wiretap;
use crate::desk::{self, Desk};
use crate::{product, tool};

/// A folder with three new keys. The device trusts `owner` and `spare`, and not `stranger`.
pub struct Keys(TempDir);

impl Keys {
    pub fn new() -> Result<Self> {
        let (keys, pmachine) = (Self(tempfile::tempdir()?), product::pmachine("dev")?);
        for name in ["owner", "spare", "stranger"] {
            tool::output(std::process::Command::new(&pmachine).args(["key", "new", &keys.path(name)]))?;
        }
        Ok(keys)
    }

    pub fn trusted(&self) -> [PathBuf; 2] {
        ["owner", "spare"].map(|name| self.path(name).into())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_string_lossy().into()
    }
}

pub fn play(desk: &mut Desk, keys: &Keys) -> Result<()> {
    desk.expect("keys that this device trusts: 2")?;
    only_the_owner_gets_in(desk, keys)?;
    altered_packages_are_refused(desk, keys)?;
    recordings_are_refused(desk, keys)?;
    desk.sign_with(keys.path("owner"));
    a_setting_outlasts_a_reset_and_an_upload(desk)?;
    no_overrun_is_confirmed(desk, keys)?;
    crash_loops_end(desk)?;
    a_reset_on_trial_is_told_though_the_same_script_comes_back(desk)?;
    scenario::the_stack_has_room(desk)
}

/// Makes a package of `pulse.pas`.
fn package(desk: &Desk, keys: &Keys, key: &str, product: &str, version: &str) -> Result<String> {
    let path = keys.path(&format!("{key}-{product}-{version}.pmp"));
    let options = ["--key", &keys.path(key), "--product", product, "--version", version, "-o", &path];
    tool::output(desk.pmachine().args(["sign", "pulse.pas"]).args(options))?;
    Ok(path)
}

fn only_the_owner_gets_in(desk: &mut Desk, keys: &Keys) -> Result<()> {
    desk.device(&["status"], 0, &["changing needs a key", "product:     thermostat", "setpoint = 20\n"])?;
    desk.device(&["upload", &package(desk, keys, "owner", "thermostat", "5")?], 0, &["confirmed"])?;
    for action in [&["upload", "thermostat.pas"][..], &["set", "duty", "1"], &["revert"]] {
        desk.device(action, 1, &["unsigned", "--key"])?;
        desk.device(&[&["--key", &keys.path("stranger")], action].concat(), 1, &["another key"])?;
    }
    for (key, product, version, cause) in [
        ("stranger", "thermostat", "9", "another key"),
        ("owner", "toaster", "9", "another product: `toaster`, not `thermostat`"),
        ("owner", "thermostat", "4", "version 4 is older than the device's, 5"),
    ] {
        desk.device(&["upload", &package(desk, keys, key, product, version)?], 1, &[cause])?;
    }
    desk.device(&["--key", &keys.path("spare"), "upload", "thermostat.pas"], 0, &["confirmed"])?;
    let owner = keys.path("owner");
    desk.device(&["--key", &owner, "--product", "toaster", "revert"], 1, &["another product, `thermostat`"])?;
    desk.device(&["--key", &owner, "--product", "thermostat", "revert"], 0, &["in slot 0"])?;
    desk.device(&["status"], 0, &["version:     5; it takes packages from version 6 up", "duty = 3\n"])
}

fn altered_packages_are_refused(desk: &mut Desk, keys: &Keys) -> Result<()> {
    let path = package(desk, keys, "owner", "thermostat", "7")?;
    let good = fs::read(&path)?;
    // The version, the signature, and the image.
    for at in [38, size_of::<Warrant>() - 1, good.len() - 1] {
        let mut bytes = good.clone();
        bytes[at] ^= 1;
        fs::write(&path, &bytes)?;
        desk.device(&["upload", &path], 1, &["altered"])?;
        match Client::new(Wiretap::open(desk.port()?)?, at as u32 * 100)
            .install(&Package::open(&bytes)?, |_| {})
        {
            Err(ClientError::Refused(reason)) if reason.as_str().contains("altered") => {
                println!("the device: {reason}")
            }
            other => bail!("the device's answer to a package that is altered at byte {at} was {other:?}"),
        }
    }
    Ok(())
}

fn recordings_are_refused(desk: &mut Desk, keys: &Keys) -> Result<()> {
    let pair = ed25519_compact::KeyPair::from_pem(&fs::read_to_string(keys.path("owner"))?)?;
    let key = Key::from_seed(*pair.sk.seed()).context("the key is empty")?;
    let mut tap = Wiretap::open(desk.port()?)?;
    Client::new(&mut tap, 1).with_key(key).store("duty", Setting::Integer(1))?;
    let recording = std::mem::take(&mut tap.sent);
    drop(tap);
    desk.device(&["--key", &keys.path("owner"), "set", "duty", "2"], 0, &[])?;
    for is_after_reset in [false, true] {
        if is_after_reset {
            desk.restart()?;
        }
        let replies = Wiretap::open(desk.port()?)?.replay(&recording)?;
        ensure!(replies.contains("stale") && replies.contains("unsigned"), "a recording got {replies:?}");
        desk.device(&["get", "duty"], 0, &["2\n"])?;
    }
    Ok(())
}

fn a_setting_outlasts_a_reset_and_an_upload(desk: &mut Desk) -> Result<()> {
    desk.device(&["upload", "thermostat.pas"], 0, &["confirmed", "dropped duty = 2"])?;
    desk.device(&["set", "setpoint", "23.5"], 0, &[])?;
    desk.restart()?;
    desk.device(&["get", "setpoint"], 0, &["23.5\n"])?;
    desk.device(&["upload", "thermostat.pas"], 0, &["confirmed"])?;
    desk.device(&["get", "setpoint"], 0, &["23.5\n"])?;
    desk.device(&["unset", "duty"], 0, &[])
}

/// A tick of `rounds` rounds, each of which has `step` `count` times over.
fn stalling(folder: &Path, name: &str, rounds: u32, step: &str, count: usize) -> Result<String> {
    let (path, steps) = (folder.join(name), format!("{step}\n").repeat(count));
    let text = format!(
        ".import temperature(): real\n.export tick() = tick\nssp 6\nstp\n\
         tick: ssp 6\nldc i {rounds}\nstr i 0 5\nround: {steps}\
         lod i 0 5\ndec i 1\ndpl i\nstr i 0 5\nldc i 0\nleq i\nfjp round\nretp\n"
    );
    fs::write(&path, text)?;
    Ok(path.to_string_lossy().into())
}

/// None of these scripts comes near its limit of fuel.
fn no_overrun_is_confirmed(desk: &mut Desk, keys: &Keys) -> Result<()> {
    let (folder, slowest_real) = (keys.0.path(), "ldc r 1e-38\nout r");
    for (name, rounds, step, count, cause) in [
        ("output.p", 200, slowest_real, 100, "a tick may take 5000 ms"),
        ("imports.p", 2000, "host temperature\npop", 100, "a tick may take 5000 ms"),
        ("straight.p", 20, &format!("ldc r 1.0\n{}pop", "sin\nexp\n".repeat(100)), 60, "out of time"),
    ] {
        desk.device(
            &["upload", "-O0", &stalling(folder, name, rounds, step, count)?],
            4,
            &[cause, "rolled back"],
        )?;
    }
    // A hundred of the slowest reals are within the budget, and the device answers between them.
    desk.device(&["upload", &stalling(folder, "stall.p", 1, slowest_real, 100)?], 0, &["confirmed"])?;
    desk.restart()?;
    desk.device(&["status"], 0, &["running"])?;
    desk.device(&["revert", "--built-in"], 0, &["built in"])?;
    desk.device(&["revert"], 1, &["none before it"])
}

fn crash_loops_end(desk: &mut Desk) -> Result<()> {
    desk.device(&["upload", "faulty/fragile.pas"], 0, &["slot 0"])?;
    desk.device(&["upload", "faulty/fragile.pas"], 0, &["slot 1"])?;
    desk.restart()?;
    desk.device(&["set", "armed", "true"], 0, &[])?;
    for next in ["from Slot(0)", "from BuiltIn"] {
        for text in ["script stopped", "script stopped", "script stopped", "gives way", next] {
            desk.expect(text)?;
        }
    }
    desk.device(
        &["status"],
        0,
        &["built in", "fell back", "out of range", "armed = true (dropped", "setpoint = 23.5\n"],
    )?;

    desk.device(&["upload", "pulse.pas"], 0, &["confirmed"])?;
    // A start that happens to last, on a busy computer, begins the count again.
    for _ in 0..50 {
        desk.restart()?;
        if desk.expect("script: ")? == "thermostat ready" {
            return desk.device(&["status"], 0, &["built in", "kept being reset"]);
        }
    }
    bail!("a script that keeps ending in a reset does not give way")
}

fn a_reset_on_trial_is_told_though_the_same_script_comes_back(desk: &mut Desk) -> Result<()> {
    desk.device(&["upload", "faulty/slow.pas"], 0, &["confirmed"])?;
    desk.expect("script confirmed")?;
    let upload = desk.start(&["upload", "faulty/slow.pas"])?;
    desk.expect("on trial")?;
    desk.reset()?;
    desk::finish(upload, 1, &["reset"])
}
