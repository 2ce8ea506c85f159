//! The steps that are asked for. A request is first screened: refused, answered from RAM, or made an order for
//! the flash.

use embedded_storage_async::nor_flash::NorFlash;
use pmachine_core::Features;

use super::life::{Phase, Place};
use super::{Activity, State};
use crate::flash::driver::Flash;
use crate::flash::journal::Changed;
use crate::flash::slot::{self, IMAGE_AT, Upload};
use crate::image::{self, Arrival};
use crate::record::{self, Header};
use crate::refusal::Refusal;
use crate::settings::{self, Change};
use crate::variables::{self, Effect};
use crate::wire::link::Question;
use crate::wire::message::{Reply, Request};
use crate::{Details, Guard, Memory, Origin, Owner, Reason, Status, Stored, Update, Warrant};

/// The main program sets the variables. A request to read one, or to change it for now, waits this long for that.
const PATIENCE_MS: u32 = 1500;

const NOT_READY: Refusal = Refusal::plain("a script is yet to be loaded: poll the device first");

/// What has been allowed.
pub enum Order<'a> {
    /// A warrant was good.
    Grant,
    Begin {
        length: u32,
        checksum: Option<u32>,
    },
    Write {
        offset: u32,
        bytes: &'a [u8],
    },
    Finish,
    Change(Change<'a>, Storing),
    Revert {
        to_built_in: bool,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Storing {
    Never,
    IfThereIsRoom,
    Always,
}

impl<S: AsRef<[i32]> + AsMut<[i32]>, M: Memory, G: Guard, const SETTINGS: usize> State<S, M, G, SETTINGS> {
    /// The order that a request comes to, or else what was done about it.
    #[inline(always)]
    pub fn screen<'a>(&mut self, question: &mut Question<'a>, elapsed: u32) -> Result<Order<'a>, Activity> {
        if let (Some(Request::Warrant(warrant)), Some(owner)) = (&question.request, self.guard.owner()) {
            let genuine = owner.verify(warrant);
            return Self::grant(owner, genuine, question).then_some(Order::Grant).ok_or(Activity::Busy);
        }
        self.screen_request(question, elapsed)
    }

    #[inline(never)] // A reason would add to the stack under the signature's check.
    fn grant(
        owner: &mut Owner<G::Crypto>,
        genuine: Result<&Warrant, Refusal>,
        question: &mut Question<'_>,
    ) -> bool {
        owner.grant(genuine).inspect_err(|reason| question.send(&Reply::Refused(reason.as_str()))).is_ok()
    }

    #[inline(never)]
    fn screen_request<'a>(
        &mut self,
        question: &mut Question<'a>,
        elapsed: u32,
    ) -> Result<Order<'a>, Activity> {
        let is_starting =
            SETTINGS > 0 && matches!(self.life.phase, Phase::Held | Phase::Starting) && elapsed < PATIENCE_MS;
        if is_starting
            && matches!(question.request, Some(Request::Get { .. } | Request::Change { lasting: false, .. }))
        {
            return Err(Activity::Idle);
        }
        if let (Some(request), Some(owner)) = (&question.request, self.guard.owner())
            && let Err(refusal) = owner.admit(request.access(), question.message)
        {
            question.answer(&Err(refusal.into()));
            return Err(Activity::Busy);
        }
        match question.request.take() {
            Some(Request::Begin { length, checksum }) => {
                return Ok(Order::Begin { length, checksum: Some(checksum) });
            }
            Some(Request::Write { offset, bytes }) => return Ok(Order::Write { offset, bytes }),
            Some(Request::Finish { .. }) => return Ok(Order::Finish),
            Some(Request::Revert { to_built_in }) => return Ok(Order::Revert { to_built_in }),
            Some(Request::Set { name, value }) => {
                return Ok(Order::Change((name, Some(value)), Storing::IfThereIsRoom));
            }
            Some(Request::Change { name, value, lasting }) => {
                return Ok(Order::Change(
                    (name, value),
                    if lasting { Storing::Always } else { Storing::Never },
                ));
            }
            Some(Request::Status) => question.send(&Reply::Status(self.status())),
            Some(Request::Details) => question.send(&Reply::Details(self.details())),
            Some(Request::Features) => question.send(&Reply::Features(Features::SUPPORTED.bits().into())),
            Some(Request::Crash) => question.send(&Reply::Crash(self.journal.entry.crash.as_ref())),
            Some(request) if SETTINGS > 0 => self.read(request, question),
            Some(Request::Name { .. }) => question.send(&Reply::Name(None)),
            _ => question.send(&Reply::Unsupported),
        }
        Err(Activity::Busy)
    }

    /// Answers from the script.
    #[inline(never)]
    fn read(&mut self, request: Request<'_>, question: &mut Question<'_>) {
        let (settings, Some(mut machine)) = self.settings_and_machine() else {
            return question.answer(&Err(NOT_READY.into()));
        };
        let text = &mut variables::Text::new();
        question.answer(&match request {
            Request::Get { name } => variables::get(&mut machine, name, text).map(Reply::Value),
            Request::Name { index } => {
                Ok(Reply::Name(machine.program().and_then(|program| variables::name(&program, index))))
            }
            Request::Stored { index } => {
                Ok(Reply::Stored(settings.iter().nth(index as usize).map(|(name, value)| Stored {
                    name,
                    value,
                    is_dropped: variables::set(&mut machine, name, &value, Effect::Check).is_err(),
                })))
            }
            _ => Ok(Reply::Unsupported),
        });
    }

    pub fn status(&self) -> Status {
        Status {
            script: self.life.script.id,
            image_bytes: self.life.script.length,
            origin: self.life.script.origin,
            stopped: self.life.phase == Phase::Stopped,
            update: self.life.update,
            slot_bytes: self.room(self.idle_slot()),
            store_cells: self.machine.cells() as u32,
        }
    }

    fn details(&mut self) -> Details<'static> {
        Details {
            terms: self.guard.owner().map(|owner| owner.terms()),
            version: self.life.script.version,
            least_version: self.least_version(),
            strikes: self.journal.entry.tally.strikes,
            has_fallen_back: self.life.has_fallen_back,
            stores_settings: SETTINGS > 0,
        }
    }

    fn idle_slot(&self) -> u8 {
        (self.life.script.origin == Origin::Slot(0)).into()
    }

    fn least_version(&self) -> u32 {
        self.journal.entry.version.max(self.config.built_in_version)
    }

    /// For a step of an upload but the last, it gives the number of bytes that have come.
    pub async fn carry_out(
        &mut self,
        flash: &mut Flash<impl NorFlash>,
        order: &Order<'_>,
    ) -> Result<Option<u32>, Reason> {
        // Only the firmware's own orders can come before the chores are done.
        let needs_origin = matches!(order, Order::Revert { .. } | Order::Begin { .. });
        if self.life.phase == Phase::Unread || self.life.is_due && needs_origin {
            return Err(NOT_READY.into());
        }
        let before = self.standing();
        let changed = match *order {
            Order::Begin { length, checksum } => return Ok(Some(self.begin(length, checksum)?)),
            Order::Write { offset, bytes } => {
                let upload = self.upload.as_mut().ok_or(Refusal::NO_UPLOAD)?;
                let written =
                    upload.write(flash, offset, bytes).await.map(|()| Some(upload.arrival.received));
                if self.life.phase == Phase::Held {
                    self.life.enter(Phase::Held);
                }
                return Ok(written.inspect_err(|_| self.upload = None)?);
            }
            Order::Finish => {
                self.finish(flash).await?;
                return Ok(None);
            }
            Order::Change(ref change, storing) => {
                self.change(flash, change, storing).await?;
                return Ok(None);
            }
            Order::Grant => match self.guard.owner().filter(|owner| owner.needs_epoch(before.2.epoch)) {
                Some(owner) => {
                    self.journal.entry.tally.epoch = owner.epoch;
                    Changed::Tally
                }
                None => return Ok(None),
            },
            Order::Revert { to_built_in } => {
                self.retire(self.first_to_retire(to_built_in)?);
                Changed::All
            }
        };
        if let Err(refusal) = self.journal.save(flash, changed).await {
            self.restore(before);
            self.guard.owner().into_iter().for_each(|owner| owner.revoke());
            return Err(refusal.into());
        }
        if changed == Changed::All {
            (self.life.is_due, self.life.verdict) = (true, None);
            if self.life.trial.is_some() {
                self.life.roll_back();
            }
        }
        Ok(None)
    }

    fn first_to_retire(&self, to_built_in: bool) -> Result<u32, Refusal> {
        match (self.life.script.origin, self.life.trial) {
            (Origin::BuiltIn, _) => {
                Err(Refusal::plain("the built-in script runs, and there is none before it"))
            }
            _ if to_built_in => Ok(0),
            (_, Some(place)) => Ok(place.generation),
            (Origin::Slot(slot), None) => Ok(self.journal.entry.confirmed[usize::from(slot & 1)]),
        }
    }

    fn begin(&mut self, length: u32, checksum: Option<u32>) -> Result<u32, Refusal> {
        // During a trial the idle slot holds the script to go back to.
        if self.life.trial.is_some() {
            return Err(Refusal::ON_TRIAL);
        }
        let (slot, least_version) = (self.idle_slot(), self.least_version());
        if let Some(owner) = self.guard.owner()
            && !owner.begin_image(length, least_version)?
        {
            return self.upload.map(|upload| upload.arrival.received).ok_or(Refusal::NO_UPLOAD);
        }
        let arrival = Arrival::new(length, checksum, self.room(slot))?;
        self.upload = Some(Upload::new(slot, self.config.layout.slot(slot).start, arrival));
        Ok(0)
    }

    /// Checks the image, and puts it on trial.
    async fn finish(&mut self, flash: &mut Flash<impl NorFlash>) -> Result<(), Reason> {
        let Upload { slot, arrival, .. } = self.upload.take().ok_or(Refusal::NO_UPLOAD)?;
        arrival.is_complete()?;
        let start = self.config.layout.slot(slot).start;
        self.life.is_due |= self.memory.is_copy() && self.life.script.origin != Origin::BuiltIn;
        if !slot::fetch(flash, &mut self.memory, start + IMAGE_AT, arrival.length).await {
            return Err(Refusal::WORN.into());
        }
        let generation = self.examine(start + IMAGE_AT, &arrival, &mut flash.buffer.0)?;
        flash.write(start, IMAGE_AT).await?;
        (self.life.trial, self.life.update, self.life.is_due) =
            (Some(Place { slot, generation }), Update::OnTrial, true);
        Ok(())
    }

    /// If the image that has come may run, makes its header and gives its generation.
    #[inline(never)]
    fn examine(&mut self, at: u32, arrival: &Arrival, header: &mut [u8]) -> Result<u32, Reason> {
        let (image, least_version) = (self.memory.image(at, arrival.length), self.least_version());
        let checksum = arrival.checksum_of(image)?;
        let version = match self.guard.owner() {
            Some(owner) => owner.admit_image(image, least_version)?,
            None => self.config.built_in_version,
        };
        image::load(image, self.machine.cells(), &mut |program| self.config.accept(program))?;
        let [first, second] = self.journal.entry.confirmed;
        let (generation, length) = (first.max(second).saturating_add(1), arrival.length);
        record::encode(
            record::SLOT,
            &Header { generation, length, checksum, signature: &[], version },
            header,
        )?;
        Ok(generation)
    }

    async fn change(
        &mut self,
        flash: &mut Flash<impl NorFlash>,
        change: &Change<'_>,
        storing: Storing,
    ) -> Result<(), Reason> {
        if SETTINGS == 0 {
            return Err("the firmware has no settings".into());
        }
        if storing != Storing::Never {
            self.apply(change, Effect::Check)?;
            if !self.settings.store(flash, change).await? && storing == Storing::Always {
                return Err(settings::FULL.into());
            }
        }
        self.apply(change, Effect::Change)
    }

    #[inline(never)]
    fn apply(&mut self, (name, value): &Change<'_>, effect: Effect) -> Result<(), Reason> {
        match (value, self.settings_and_machine()) {
            (Some(value), (_, machine)) => {
                variables::set(&mut *machine.ok_or(NOT_READY)?, name, value, effect)
            }
            (None, (settings, _)) if effect == Effect::Check => settings.has(name),
            (None, _) => Ok(()),
        }
    }
}
