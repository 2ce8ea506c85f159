//! Sends a script, and sees its trial through.

use std::thread;
use std::time::{Duration, Instant};

use pmachine_assembler::diagnostic::printable;
use pmachine_compiler::Options;
use pmachine_core::Features;
use pmachine_desktop::{Script, ScriptFile};
use pmachine_update::{Client, Origin, Package, Status, Update};

use crate::{Connection, Error, Postmortem, Result};

const POLL: Duration = Duration::from_millis(100);
const LONGEST_TRIAL: Duration = Duration::from_secs(300);

/// How far an upload has come.
#[derive(Clone, Copy)]
pub enum Stage {
    /// For the end of an earlier script's trial. So many bytes are to be sent.
    Waiting(usize),
    /// So many bytes have arrived.
    Sending(usize),
    OnTrial,
}

/// A script that has passed its trial.
pub struct Installed {
    pub id: u32,
    pub bytes: usize,
    pub slot: u8,
}

impl Connection {
    /// Checks that the device has the features that `script` needs.
    ///
    /// A device of release 1 may need it built again for its machine. If `origin` has a source for that, and the
    /// options, then `warn` is told and this gives the new script.
    pub fn suit(
        &mut self,
        script: &Script,
        origin: Option<(ScriptFile, Options)>,
        warn: impl FnOnce(String),
    ) -> Result<Option<Script>> {
        let (needs, name) = (script.program().features(), printable(script.name()));
        // A machine from before these features could not name them.
        for feature in [Features::INT64, Features::DOUBLE] {
            if needs.contains(feature) && !self.has(feature)? {
                let lack = format!("needs the feature `{feature}`, which the device's firmware lacks");
                return Err(Error::Refused(format!("{}: {name} {lack}", self.name)));
            }
        }
        // Every later machine has both.
        let novelties = [(Features::PACKED, "packed bytes"), (Features::FUSED, "fused instructions")];
        let what = match novelties.into_iter().find(|&(feature, _)| needs.contains(feature)) {
            Some((feature, what)) if !self.has(feature)? => what,
            _ => return Ok(None),
        };
        let cause = format!("{}: the device has the machine of release 1, with no {what}", self.name);
        let Some((file @ ScriptFile::Source(..), mut options)) = origin else {
            return Err(Error::Refused(format!("{cause}; build {name} with `--machine 1`")));
        };
        warn(format!("{cause}, so the script is built with `--machine 1`"));
        options.machine = 1;
        Ok(Some(file.build(&options)?))
    }

    fn has(&mut self, feature: Features) -> Result<bool> {
        Ok(self.ask(|client| client.has_features(feature))? == Some(true))
    }

    /// Sends a script, or the package that it came in, and waits for the end of its trial.
    pub fn upload(
        &mut self,
        script: &Script,
        package: Option<Package<'_>>,
        mut tell: impl FnMut(Stage),
    ) -> Result<Installed> {
        // The device has no use for lines and names, and stripping them keeps the script's id.
        let (id, image) = (script.program().id(), pmachine_assembler::strip(&script.program()));
        tell(Stage::Waiting(image.len()));
        let before = self.after_trial()?;
        tell(Stage::Sending(0));
        let progress = |sent| tell(Stage::Sending(sent));
        self.ask(|client| match &package {
            Some(package) => client.install(package, progress),
            None => client.upload(&image, progress),
        })?;
        tell(Stage::OnTrial);
        let status = self.after_trial()?;
        match (status.update, status.origin) {
            (Update::RolledBack, _) => Err(self.failed_trial(script)?),
            // After a reset only the slot tells, since the script before may be the same image.
            (update, Origin::Slot(slot))
                if status.script == id && (update == Update::Confirmed || status.origin != before.origin) =>
            {
                Ok(Installed { id, bytes: image.len(), slot })
            }
            _ => Err(Error::Refused(format!(
                "{}: the device was reset during the trial, and rolled back",
                printable(script.name())
            ))),
        }
    }

    /// Asks why the script was rolled back.
    fn failed_trial(&mut self, script: &Script) -> Result<Error> {
        let verdict = format!("{} failed its trial, and was rolled back", printable(script.name()));
        let Some(crash) = self.ask_if_allowed(Client::crash)? else {
            return Ok(Error::Refused(verdict + "; `crash`, with --key, shows why"));
        };
        let postmortem = crash.map(|crash| Box::new(Postmortem::new(crash, &[script])));
        Ok(match postmortem.and_then(|it| Some((Box::new(it.report.clone()?), it))) {
            Some((report, postmortem)) => {
                Error::Trial { report, verdict: postmortem.left_out() + &verdict, postmortem }
            }
            None => Error::Refused(verdict + "; the device kept no reason, so its flash may be failing"),
        })
    }

    /// The device's status, as soon as no script is on trial.
    fn after_trial(&mut self) -> Result<Status> {
        let start = Instant::now();
        while start.elapsed() < LONGEST_TRIAL {
            match self.status()? {
                status if status.update != Update::OnTrial => return Ok(status),
                _ => thread::sleep(POLL),
            }
        }
        let (port, seconds) = (&self.name, LONGEST_TRIAL.as_secs());
        Err(Error::Unreachable(format!(
            "{port}: a script is still on trial after {seconds} s; `status` shows how it ends"
        )))
    }
}
