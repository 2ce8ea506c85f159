//! `pmachine device upload`: sends a script, and sees its trial through.

use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pmachine_assembler::diagnostic::printable;
use pmachine_core::Features;
use pmachine_desktop::{Script, ScriptFile};
use pmachine_update::{Client, Origin, Status, Update};

use super::{Connection, crash, settings};
use crate::failure::{Failure, Outcome, print, warn};
use crate::source_args::{PackageFile, SourceArgs};

const POLL: Duration = Duration::from_millis(100);
const LONGEST_TRIAL: Duration = Duration::from_secs(300);

/// The script, or for a device of release 1 what its file gives with `--machine 1`.
pub fn suited(
    script: Script,
    file: ScriptFile,
    source: &SourceArgs,
    device: &mut Connection,
) -> Outcome<Script> {
    // A machine from before these features could not name them.
    for feature in [Features::INT64, Features::DOUBLE] {
        if script.program().features().contains(feature)
            && device.ask(|client| client.has_features(feature))? != Some(true)
        {
            return Err(Failure::refused(format_args!(
                "{}: {} needs the feature `{feature}`, which the device's firmware lacks",
                device.name,
                printable(script.name())
            )));
        }
    }
    // Every later machine has both.
    let novelties = [(Features::PACKED, "packed bytes"), (Features::FUSED, "fused instructions")];
    let needed = novelties.into_iter().find(|&(feature, _)| script.program().features().contains(feature));
    let Some((feature, what)) = needed else { return Ok(script) };
    if device.ask(|client| client.has_features(feature))? == Some(true) {
        return Ok(script);
    }
    let cause = format!("{}: the device has the machine of release 1, with no {what}", device.name);
    if source.machine().is_some() || matches!(file, ScriptFile::Image { .. }) {
        return Err(Failure::refused(format_args!(
            "{cause}; build {} with `--machine 1`",
            printable(script.name())
        )));
    }
    warn(format_args!("{cause}, so the script is built with `--machine 1`"));
    let mut options = source.options();
    options.machine = 1;
    Ok(file.build(&options)?)
}

pub fn upload(script: &Script, package: Option<&PackageFile>, device: &mut Connection) -> Outcome {
    // The device has no use for lines and names, and stripping them keeps the script's id.
    let (id, image) = (script.program().id(), pmachine_assembler::strip(&script.program()));
    let name = printable(script.name());

    let style = ProgressStyle::with_template("{msg:12} [{bar:40}] {bytes}/{total_bytes}");
    let bar = ProgressBar::new(image.len() as u64).with_finish(ProgressFinish::AndClear);
    bar.set_style(style.expect("the template is well formed").progress_chars("=> "));
    bar.set_message("waiting");
    let before = after_trial(device)?;
    bar.set_message("sending");
    let progress = |sent| bar.set_position(sent as u64);
    device.ask(|client| match package {
        Some(file) => client.install(&file.package(), progress),
        None => client.upload(&image, progress),
    })?;
    bar.set_message("on trial");
    let status = after_trial(device)?;
    drop(bar);

    match (status.update, status.origin) {
        (Update::RolledBack, _) => {
            let verdict = format!("{name} failed its trial, and was rolled back");
            Err(match device.ask_if_allowed(Client::crash)? {
                Some(Some(crash)) if crash.script() == id => {
                    Failure::from(crash::report(script, &crash)).with_note(crash::left_out(&crash) + &verdict)
                }
                Some(_) => {
                    Failure::refused(verdict + "; the device kept no reason, so its flash may be failing")
                }
                None => Failure::refused(verdict + "; `crash`, with --key, shows why"),
            })
        }
        // After a reset only the slot tells, since the script before may be the same image.
        (update, Origin::Slot(slot))
            if status.script == id && (update == Update::Confirmed || status.origin != before.origin) =>
        {
            print(format!("{name}: confirmed as script {id:08x}, {} bytes in slot {slot}\n", image.len()))?;
            settings::report_dropped(device)
        }
        _ => Err(Failure::refused(format_args!(
            "{name}: the device was reset during the trial, and rolled back"
        ))),
    }
}

/// The device's status, as soon as no script is on trial.
fn after_trial(device: &mut Connection) -> Outcome<Status> {
    let start = Instant::now();
    while start.elapsed() < LONGEST_TRIAL {
        match device.ask(Client::status)? {
            status if status.update != Update::OnTrial => return Ok(status),
            _ => thread::sleep(POLL),
        }
    }
    let (port, seconds) = (&device.name, LONGEST_TRIAL.as_secs());
    Err(Failure::usage(format_args!(
        "{port}: a script is still on trial after {seconds} s; `status` shows how it ends"
    )))
}
