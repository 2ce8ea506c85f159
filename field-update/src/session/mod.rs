//! The [`Updater`]'s interface, in which the firmware owns the machine. A session is the time that one script
//! is the device's: its trial, its end, and the desktop's requests meanwhile.

mod changes;
mod flash;
mod journal;
mod port;
mod slot;
mod updater;

pub use flash::MappedFlash;
use pmachine_core::{Features, Machine, Program};
pub use port::Port;
pub use updater::{Firmware, Updater};

use self::port::Line;
use self::slot::Upload;
use self::updater::{Ledger, Place};
use crate::record::{self, Header};
use crate::refusal::Refusal;
use crate::variables::{self, Effect};
use crate::wire::link::Question;
use crate::wire::message::{Reply, Request};
use crate::{Crash, Origin, Reason, Status, Update};

/// One script's turn. Its slot is borrowed for `'a`, so nothing can overwrite it while it runs.
pub struct Session<'a, P, F> {
    link: &'a mut Line<P>,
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
    fn new(
        link: &'a mut Line<P>,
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
        self.link.poll(|question| self.state.answer(question, machine))
    }

    /// After a rollback, gives the script back the settings that the desktop had changed. Call it
    /// once the main program has ended.
    #[inline(never)]
    pub fn restore_settings<S: AsRef<[i32]> + AsMut<[i32]>>(&self, machine: &mut Machine<'_, S>) {
        for (name, value) in self.state.ledger.changes.of(&self.state.program).filter(|_| !self.is_on_trial())
        {
            // This very script took the value before.
            let _ = variables::set(machine, name, &value, Effect::Change);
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
        written.inspect_err(|_| *stopped = true).map_err(Reason::from)?;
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
        journal.change(|entry| entry.crash = Some(crash)).map_err(Reason::from)
    }
}

impl<F: MappedFlash> State<'_, F> {
    fn answer<S: AsRef<[i32]> + AsMut<[i32]>>(
        &mut self,
        mut question: Question<'_>,
        machine: &mut Machine<'_, S>,
    ) {
        let outcome = match question.request.take() {
            Some(Request::Status) => Ok(Reply::Status(self.status())),
            Some(Request::Begin { length, checksum }) => self.begin(length, checksum),
            Some(Request::Write { offset, bytes }) => self.write(offset, bytes),
            Some(Request::Finish { signature }) => self.finish(signature),
            Some(Request::Get { name }) => {
                return question
                    .answer(&variables::get(machine, name, &mut variables::Text::new()).map(Reply::Value));
            }
            Some(Request::Set { name, value }) => {
                variables::set(machine, name, &value, Effect::Change).map(|()| {
                    if self.on_trial.is_none() {
                        self.ledger.changes.note(&self.program, name, value);
                    }
                    Reply::Done
                })
            }
            Some(Request::Name { index }) => Ok(Reply::Name(variables::name(&self.program, index))),
            Some(Request::Features) => Ok(Reply::Features(Features::SUPPORTED.bits().into())),
            Some(Request::Crash) => return self.send_crash(question),
            _ => Ok(Reply::Unsupported),
        };
        question.answer(&outcome);
    }

    #[inline(never)]
    fn send_crash(&self, mut question: Question<'_>) {
        question.send(&Reply::Crash(self.ledger.journal.read().crash.as_ref()));
    }

    fn status(&self) -> Status {
        Status {
            script: self.program.id(),
            image_bytes: self.program.image().len() as u32,
            origin: self.origin,
            stopped: self.stopped,
            update: self.ledger.update,
            slot_bytes: slot::capacity(self.idle.as_ref()),
            store_cells: self.ledger.firmware.store_cells as u32,
        }
    }

    fn begin(&mut self, length: u32, checksum: u32) -> Result<Reply<'static>, Reason> {
        // During a trial the idle slot holds the script to go back to.
        if self.ledger.update == Update::OnTrial {
            return Err(Refusal::ON_TRIAL.into());
        }
        self.upload = Some(Upload::begin(self.idle.as_ref(), length, checksum)?);
        Ok(Reply::Received(0))
    }

    /// The upload is taken out meanwhile, so that an error ends it.
    #[inline(never)]
    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<Reply<'static>, Reason> {
        let mut upload = self.upload.take().ok_or(Refusal::NO_UPLOAD)?;
        upload.write(self.idle, offset, bytes)?;
        Ok(Reply::Received(self.upload.insert(upload).arrival.received))
    }

    /// Checks the image, and puts it on trial.
    #[inline(never)]
    fn finish(&mut self, signature: &[u8]) -> Result<Reply<'static>, Reason> {
        let upload = self.upload.take().ok_or(Refusal::NO_UPLOAD)?;
        let (image, checksum) = upload.image(self.idle.as_ref())?;
        self.ledger.firmware.load(image)?;
        let [first, second] = self.ledger.journal.confirmed();
        let generation = first.max(second).saturating_add(1);
        let header = Header { generation, length: upload.arrival.length, checksum, signature, version: 0 };
        flash::write_record(record::SLOT, &header, self.idle, 0)?;
        self.ledger.candidate = Some(Place { slot: self.idle_slot, generation });
        self.ledger.update = Update::OnTrial;
        Ok(Reply::Done)
    }
}
