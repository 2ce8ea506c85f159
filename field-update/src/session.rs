//! The time that one script is the device's: its trial, its end, and the desktop's requests meanwhile.

use pmachine_core::{Machine, Program};

use crate::link::{Link, Port, Responder};
use crate::message::{Reply, Request};
use crate::record::MappedFlash;
use crate::refusal::Refusal;
use crate::slot::{self, Upload};
use crate::updater::{Ledger, Place};
use crate::{Crash, Origin, Reason, Status, Update, settings};

/// One script's turn. Its slot is borrowed for `'a`, so nothing can overwrite it while it runs.
pub struct Session<'a, P, F> {
    link: &'a mut Link<P>,
    state: State<'a, F>,
}

/// What requests act on.
struct State<'a, F> {
    ledger: &'a mut Ledger<F>,
    idle_slot: usize,
    idle: &'a mut F,
    upload: Option<Upload>,
    program: Program<'a>,
    origin: Origin,
    on_trial: Option<Place>,
    stopped: bool,
}

impl<'a, P: Port, F: MappedFlash> Session<'a, P, F> {
    pub(crate) fn new(
        link: &'a mut Link<P>,
        ledger: &'a mut Ledger<F>,
        (idle_slot, idle): (usize, &'a mut F),
        program: Program<'a>,
        origin: Origin,
        on_trial: Option<Place>,
    ) -> Self {
        let state =
            State { ledger, idle_slot, idle, upload: None, program, origin, on_trial, stopped: false };
        Self { link, state }
    }

    /// The script to run, where it lies.
    pub fn program(&self) -> Program<'a> {
        self.state.program
    }

    /// Where that is.
    pub fn origin(&self) -> Origin {
        self.state.origin
    }

    /// Whether the script is new, and waits for [`Self::confirm`].
    pub fn is_on_trial(&self) -> bool {
        self.state.on_trial.is_some()
    }

    /// Whether another script is due: a new one has come, or this one has failed its trial.
    pub fn is_over(&self) -> bool {
        self.state.ledger.candidate.is_some() || self.is_on_trial() && self.state.stopped
    }

    /// Answers at most one request of the desktop, without waiting for the port. It says whether the
    /// line is busy, in which case the caller should not sleep.
    ///
    /// # Errors
    /// The port's. It costs at most a frame, so the caller may go on.
    #[inline(never)]
    pub fn serve<S: AsRef<[i32]> + AsMut<[i32]>>(
        &mut self,
        machine: &mut Machine<'_, S>,
    ) -> Result<bool, P::Error> {
        self.link.poll(|request, responder| self.state.answer(request, machine, responder))
    }

    /// After a rollback, gives the script back the settings that the desktop had changed. Call it
    /// once the main program has ended.
    #[inline(never)]
    pub fn restore_settings<S: AsRef<[i32]> + AsMut<[i32]>>(&self, machine: &mut Machine<'_, S>) {
        for (name, value) in self.state.ledger.changes.of(&self.state.program).filter(|_| !self.is_on_trial())
        {
            // This very script took the value before.
            let _ = settings::set(machine, name, value);
        }
    }

    /// Ends the trial: from now on the script is the one that the device starts with.
    ///
    /// # Errors
    /// The flash failed. The script has then failed its trial.
    #[inline(never)]
    pub fn confirm(&mut self) -> Result<(), Reason> {
        let State { ledger, on_trial, stopped, .. } = &mut self.state;
        let Some(place) = on_trial.filter(|_| !*stopped) else { return Ok(()) };
        let written = ledger.journal.change(|entry| entry.confirmed[place.slot] = place.generation);
        written.inspect_err(|_| *stopped = true).map_err(Refusal::in_words)?;
        ledger.changes.clear();
        (ledger.update, *on_trial) = (Update::Confirmed, None);
        Ok(())
    }

    /// Notes that the script has been stopped, and keeps `crash` for the desktop, over a reset too.
    /// For a script on trial, the session is then over.
    ///
    /// # Errors
    /// The flash failed, and the crash is not kept.
    #[inline(never)]
    pub fn stop(&mut self, crash: Crash) -> Result<(), Reason> {
        self.state.stopped = true;
        let journal = &mut self.state.ledger.journal;
        // A script that fails in the same way at every start must not wear the flash out.
        if journal.read().crash.as_ref() == Some(&crash) {
            return Ok(());
        }
        journal.change(|entry| entry.crash = Some(crash)).map_err(Refusal::in_words)
    }
}

impl<F: MappedFlash> State<'_, F> {
    fn answer<S: AsRef<[i32]> + AsMut<[i32]>>(
        &mut self,
        request: Request<'_>,
        machine: &mut Machine<'_, S>,
        responder: Responder<'_>,
    ) {
        match request {
            Request::Status => responder.send(&Reply::Status(self.status())),
            Request::Begin { length, checksum } => {
                responder.answer(self.begin(length, checksum), Reply::Received)
            }
            Request::Write { offset, bytes } => responder.answer(self.write(offset, bytes), Reply::Received),
            Request::Finish { signature } => self.finish(signature, responder),
            Request::Get { name } => {
                responder.answer(settings::get(machine, name, &mut settings::Text::new()), Reply::Value);
            }
            Request::Set { name, value } => {
                let outcome = settings::set(machine, name, value);
                if outcome.is_ok() && self.on_trial.is_none() {
                    self.ledger.changes.note(&self.program, name, value);
                }
                responder.answer(outcome, |()| Reply::Done);
            }
            Request::Name { index } => {
                responder.send(&Reply::Name(settings::names(&self.program).nth(index as usize)))
            }
            Request::Crash => self.send_crash(responder),
        }
    }

    #[inline(never)]
    fn send_crash(&self, responder: Responder<'_>) {
        responder.send(&Reply::Crash(self.ledger.journal.read().crash));
    }

    fn status(&self) -> Status {
        Status {
            script: self.program.id(),
            image_bytes: self.program.image().len() as u32,
            origin: self.origin,
            stopped: self.stopped,
            update: self.ledger.update,
            slot_bytes: slot::capacity(self.idle.as_ref()) as u32,
            store_cells: self.ledger.firmware.store_cells as u32,
        }
    }

    fn begin(&mut self, length: u32, checksum: u32) -> Result<u32, Refusal> {
        // During a trial the idle slot holds the script to go back to.
        if self.ledger.update == Update::OnTrial {
            return Err(Refusal::OnTrial);
        }
        Ok(self.upload.insert(Upload::begin(self.idle.as_ref(), length, checksum)?).received())
    }

    /// The upload is taken out meanwhile, so that an error ends it.
    #[inline(never)]
    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<u32, Refusal> {
        let mut upload = self.upload.take().ok_or(Refusal::NoUpload)?;
        upload.write(self.idle, offset, bytes)?;
        Ok(self.upload.insert(upload).received())
    }

    #[inline(never)]
    fn finish(&mut self, signature: &[u8], responder: Responder<'_>) {
        let Some(upload) = self.upload.take() else { return responder.refuse(&Refusal::NoUpload) };
        let firmware = &self.ledger.firmware;
        let accepted = match &upload.image(self.idle.as_ref()).and_then(|image| firmware.load(image)) {
            Ok(program) => (firmware.accept)(program),
            Err(refusal) => return responder.refuse(refusal),
        };
        match &accepted {
            Ok(()) => responder.answer(self.put_on_trial(upload, signature), |()| Reply::Done),
            Err(reason) => responder.refuse(reason),
        }
    }

    fn put_on_trial(&mut self, upload: Upload, signature: &[u8]) -> Result<(), Refusal> {
        let [first, second] = self.ledger.journal.confirmed();
        let generation = first.max(second).saturating_add(1);
        upload.seal(self.idle, generation, signature)?;
        self.ledger.candidate = Some(Place { slot: self.idle_slot, generation });
        self.ledger.update = Update::OnTrial;
        Ok(())
    }
}
