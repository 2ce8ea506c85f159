//! `pmachine device upload`, with its progress bar.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pmachine_assembler::diagnostic::printable;
use pmachine_desktop::Script;
use pmachine_remote::{Connection, Installed, Stage};
use pmachine_update::Package;

use super::settings;
use crate::failure::{Outcome, print};

pub fn upload(script: &Script, package: Option<Package<'_>>, device: &mut Connection) -> Outcome {
    let style = ProgressStyle::with_template("{msg:12} [{bar:40}] {bytes}/{total_bytes}");
    let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
    bar.set_style(style.expect("the template is well formed").progress_chars("=> "));
    let Installed { id, bytes, slot } = device.upload(script, package, move |stage| match stage {
        Stage::Waiting(bytes) => {
            bar.set_length(bytes as u64);
            bar.set_message("waiting");
        }
        Stage::Sending(bytes) => {
            bar.set_message("sending");
            bar.set_position(bytes as u64);
        }
        Stage::OnTrial => bar.set_message("on trial"),
    })?;
    let name = printable(script.name());
    print(format!("{name}: confirmed as script {id:08x}, {bytes} bytes in slot {slot}\n"))?;
    settings::report_dropped(device)
}
