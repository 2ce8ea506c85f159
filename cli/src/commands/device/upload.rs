//! `pmachine device upload`: sends a script, and sees its trial through.

use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pmachine_assembler::diagnostic::printable;
use pmachine_desktop::Script;
use pmachine_update::{Client, Origin, Status, Update};

use super::{Connection, crash, settings};
use crate::failure::{Failure, Outcome, print};
use crate::source_args::PackageFile;

const POLL: Duration = Duration::from_millis(100);
const LONGEST_TRIAL: Duration = Duration::from_secs(300);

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
