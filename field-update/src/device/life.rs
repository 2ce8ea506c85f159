//! The steps that come by themselves: choosing a script, letting it run, and judging it.
//!
//! ```text
//! Unread ─▶ Held ─▶ Starting ─▶ Running ─▶ Stopped
//!                      ▲                      │
//!                      └── a script is loaded ┘
//! ```

use embedded_storage_async::nor_flash::NorFlash;
use pmachine_core::Resumed;
use pmachine_core::format::crc32;
use pmachine_core::words::say;

use super::{Activity, Config, Reset, State};
use crate::flash::driver::Flash;
use crate::flash::journal::Changed;
use crate::flash::slot::{self, IMAGE_AT};
use crate::record::{self, Header, Tally};
use crate::refusal::Refusal;
use crate::variables::{self, Effect};
use crate::{Crash, Guard, Memory, Origin, Reason, Settings, Update, image};

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    /// The flash is yet to be read.
    Unread,
    /// The script waits, so that the link is served first.
    Held,
    /// Its main program runs.
    Starting,
    Running,
    Stopped,
}

/// What the firmware has said of the script, and the flash is yet to hear.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Confirm,
    /// It was stopped on trial.
    RollBack,
    /// It was stopped later.
    Strike,
}

/// An image in a slot.
#[derive(Clone, Copy)]
pub struct Place {
    pub slot: u8,
    pub generation: u32,
}

/// The script in the machine.
#[derive(Clone, Copy)]
pub struct Script {
    pub origin: Origin,
    pub id: u32,
    pub length: u32,
    pub version: u32,
}

/// What only RAM knows, and a reset forgets.
pub struct Life {
    pub phase: Phase,
    /// When the phase began, from the first poll in it. `Running` goes on from `Starting`.
    pub since: Option<u32>,
    /// Whether another script is to be loaded.
    pub is_due: bool,
    pub verdict: Option<Verdict>,
    pub script: Script,
    /// The upload that is to be tried, or is being tried.
    pub trial: Option<Place>,
    pub update: Update,
    pub has_fallen_back: bool,
    pub reset: Reset,
    pub loads: u32,
    /// A failure of the flash, for the next poll to report.
    pub fault: Option<Refusal>,
}

impl Life {
    pub const NEW: Self = Self {
        phase: Phase::Unread,
        since: None,
        is_due: false,
        verdict: None,
        script: Script { origin: Origin::BuiltIn, id: 0, length: 0, version: 0 },
        trial: None,
        update: Update::None,
        has_fallen_back: false,
        reset: Reset::Unknown,
        loads: 0,
        fault: None,
    };

    pub fn enter(&mut self, phase: Phase) {
        (self.phase, self.since) = (phase, None);
    }

    pub fn roll_back(&mut self) {
        (self.trial, self.update, self.is_due) = (None, Update::RolledBack, true);
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Chore {
    Load,
    Judge(Verdict),
    /// The grace after a reset is over.
    Release,
    RestoreSettings,
    /// The start has lasted.
    Settle,
    /// The script has run well for long.
    Forgive,
}

/// What a chore did, and what the journal must hear of it.
type Done = (Activity, Option<Changed>);

impl<S: AsRef<[i32]> + AsMut<[i32]>, M: Memory, G: Guard, const SETTINGS: usize> State<S, M, G, SETTINGS> {
    pub fn resume(&mut self) -> Option<Resumed<'_>> {
        self.settings_and_machine().1
    }

    #[inline(never)]
    pub fn settings_and_machine(&mut self) -> (&Settings<SETTINGS>, Option<Resumed<'_>>) {
        let image = image_of(&self.life.script, &self.config, &self.memory);
        (&self.settings, self.machine.resume(image))
    }

    /// What is due, `elapsed` milliseconds into the phase.
    pub fn chore(&self, elapsed: u32) -> Option<Chore> {
        let (config, tally) = (&self.config, &self.journal.entry.tally);
        Some(match (self.life.phase, self.life.verdict) {
            (_, Some(verdict)) => Chore::Judge(verdict),
            (phase, _) if self.life.is_due || phase == Phase::Unread => Chore::Load,
            (Phase::Held, _) => return (elapsed >= config.grace_ms).then_some(Chore::Release),
            (Phase::Stopped, _) => return (elapsed >= config.restart_ms).then_some(Chore::Load),
            (Phase::Starting, _) if !self.machine.is_busy() => Chore::RestoreSettings,
            _ if tally.short_starts > 0 && elapsed >= config.settled_ms => Chore::Settle,
            _ if tally.strikes > 0 && elapsed >= config.forgiven_ms && self.life.trial.is_none() => {
                Chore::Forgive
            }
            _ => return None,
        })
    }

    pub async fn do_chore(
        &mut self,
        flash: &mut Flash<impl NorFlash>,
        chore: Chore,
    ) -> Result<Activity, Reason> {
        if self.life.phase == Phase::Unread {
            self.open(flash).await?;
        }
        if chore == Chore::Load {
            self.load(flash).await?;
        }
        let before = self.standing();
        let (mut activity, changed) = self.decide(chore);
        if let Some(changed) = changed
            && let Err(fault) = self.journal.save(flash, changed).await
        {
            self.life.fault = Some(fault);
            // All else holds until the next reset, written or not.
            if activity == Activity::Confirmed {
                self.restore(before);
                self.life.roll_back();
                activity = Activity::Busy;
            }
        }
        Ok(activity)
    }

    /// The part of the journal's entry that a failed write must not leave changed.
    pub fn standing(&self) -> ([u32; 2], u32, Tally) {
        (self.journal.entry.confirmed, self.journal.entry.version, self.journal.entry.tally)
    }

    pub fn restore(&mut self, standing: ([u32; 2], u32, Tally)) {
        (self.journal.entry.confirmed, self.journal.entry.version, self.journal.entry.tally) = standing;
    }

    async fn open(&mut self, flash: &mut Flash<impl NorFlash>) -> Result<(), Refusal> {
        self.config.layout.check(self.settings.range(), &flash.geometry)?;
        self.journal.log.smallest_page(&flash.geometry)?;
        self.journal.open(flash).await;
        if SETTINGS > 0 {
            self.settings.check(&flash.geometry)?;
            self.life.fault = self.settings.open(flash).await.err();
        }
        if let Some(owner) = self.guard.owner() {
            owner.epoch = self.journal.entry.tally.epoch.saturating_add(1);
        }
        Ok(())
    }

    /// Loads the script on trial, else the newest confirmed one that is good, else the built-in one.
    async fn load(&mut self, flash: &mut Flash<impl NorFlash>) -> Result<(), Reason> {
        let newest = u8::from(self.journal.entry.confirmed[1] > self.journal.entry.confirmed[0]);
        for choice in 0..3 {
            let slot = (newest ^ choice ^ 1) & 1;
            let confirmed = Place { slot, generation: self.journal.entry.confirmed[usize::from(slot)] };
            let Some(place) = (if choice == 0 { self.life.trial } else { Some(confirmed) }) else { continue };
            let start = self.config.layout.slot(place.slot).start;
            if place.generation != 0
                && flash.read(start, IMAGE_AT).await
                && let Some((script, checksum)) = self.read_header(place, &flash.buffer.0)
                && slot::fetch(flash, &mut self.memory, start + IMAGE_AT, script.length).await
                && self.start(script, checksum).is_ok()
            {
                self.upload.take_if(|upload| upload.slot == place.slot);
                return Ok(());
            }
            if choice == 0 {
                self.life.roll_back();
            }
        }
        let (length, version) = (self.config.built_in.len() as u32, self.config.built_in_version);
        self.start(Script { origin: Origin::BuiltIn, id: 0, length, version }, 0)
    }

    #[inline(never)]
    fn read_header(&self, place: Place, bytes: &[u8]) -> Option<(Script, u32)> {
        let Header { generation, length, checksum, version, .. } = record::read(record::SLOT, bytes)?;
        let is_good = generation == place.generation
            && version >= self.config.built_in_version
            && length <= self.room(place.slot);
        is_good.then_some((Script { origin: Origin::Slot(place.slot), id: 0, length, version }, checksum))
    }

    /// The size of the largest image for a slot.
    pub fn room(&self, slot: u8) -> u32 {
        let range = self.config.layout.slot(slot);
        range.end.saturating_sub(range.start).saturating_sub(IMAGE_AT).min(self.memory.room())
    }

    #[inline(never)]
    fn start(&mut self, script: Script, checksum: u32) -> Result<(), Reason> {
        let image = image_of(&script, &self.config, &self.memory);
        if script.origin != Origin::BuiltIn && crc32(&[image]) != checksum {
            return Err(Refusal::CHECKSUM.into());
        }
        image::load(image, self.machine.cells(), &mut |program| {
            self.config.accept(program)?;
            self.machine.load(program)?;
            self.life.script = Script { id: program.id(), length: program.image().len() as u32, ..script };
            Ok(())
        })
    }

    /// The part of a chore that needs no flash.
    #[inline(never)]
    fn decide(&mut self, chore: Chore) -> Done {
        let (life, entry) = (&mut self.life, &mut self.journal.entry);
        let before = entry.tally;
        life.verdict = None;
        let activity = match (chore, life.trial) {
            (Chore::Load, _) => {
                (life.is_due, life.loads) = (false, life.loads.wrapping_add(1));
                entry.tally.on_trial = life.trial.is_some().into();
                if life.trial.is_some() {
                    entry.tally.short_starts = 0;
                }
                match life.phase {
                    Phase::Unread => {
                        life.enter(Phase::Held);
                        if before.on_trial == 0 {
                            return self.blame_reset();
                        }
                    }
                    Phase::Held if life.trial.is_none() => life.enter(Phase::Held),
                    _ => life.enter(Phase::Starting),
                }
                Activity::Loaded
            }
            (Chore::Judge(Verdict::Confirm), Some(place)) => {
                entry.confirmed[usize::from(place.slot & 1)] = place.generation;
                entry.version = entry.version.max(life.script.version);
                entry.tally = Tally { epoch: before.epoch, ..Tally::default() };
                (life.trial, life.update, life.has_fallen_back) = (None, Update::Confirmed, false);
                return (Activity::Confirmed, Some(Changed::All));
            }
            (Chore::Judge(Verdict::RollBack), _) => {
                life.roll_back();
                entry.tally.on_trial = 0;
                return (Activity::Busy, Some(Changed::TallyAndCrash));
            }
            (Chore::Judge(Verdict::Strike), _) => return self.strike(1, Activity::Busy),
            (Chore::Judge(Verdict::Confirm), None) => Activity::Busy,
            (Chore::Release, _) => {
                life.enter(Phase::Starting);
                if life.reset == Reset::Unknown && life.script.origin != Origin::BuiltIn {
                    entry.tally.short_starts = before.short_starts.saturating_add(1);
                }
                Activity::Busy
            }
            (Chore::RestoreSettings, _) => {
                life.phase = Phase::Running;
                return (
                    Activity::Started { dropped: if SETTINGS > 0 { self.restore_settings() } else { 0 } },
                    None,
                );
            }
            (Chore::Settle, _) => {
                entry.tally.short_starts = 0;
                Activity::Busy
            }
            (Chore::Forgive, _) => {
                entry.tally.strikes = 0;
                Activity::Busy
            }
        };
        (activity, (entry.tally != before).then_some(Changed::Tally))
    }

    /// Counts the reset against the script that has just been loaded, if it may be to blame.
    fn blame_reset(&mut self) -> Done {
        let (strikes, words) = match self.life.reset {
            _ if self.life.script.origin == Origin::BuiltIn => return (Activity::Loaded, None),
            Reset::Fault => (1, "a fault or the watchdog reset the device while it ran"),
            Reset::Unknown if self.journal.entry.tally.short_starts >= self.config.short_starts.max(1) => {
                (u8::MAX, "the device kept being reset soon after it had started")
            }
            _ => return (Activity::Loaded, None),
        };
        self.journal.entry.crash = Some(Crash::new(self.life.script.id, None, &|put| say(put, words, &[])));
        self.strike(strikes, Activity::Loaded)
    }

    fn strike(&mut self, count: u8, otherwise: Activity) -> Done {
        let (tally, limit) = (&mut self.journal.entry.tally, self.config.strikes.max(1));
        // The built-in script has nothing to give way to, so its later crashes stay in RAM.
        let changed = (tally.strikes < limit).then_some(Changed::TallyAndCrash);
        tally.strikes = tally.strikes.saturating_add(count).min(limit);
        match self.life.script.origin {
            Origin::Slot(slot) if tally.strikes == limit => {
                self.retire(self.journal.entry.confirmed[usize::from(slot & 1)]);
                (self.life.is_due, self.life.has_fallen_back) = (true, true);
                (Activity::FellBack, Some(Changed::All))
            }
            _ => (otherwise, changed),
        }
    }

    /// Takes back the confirmation of this generation, and of any later one.
    pub fn retire(&mut self, generation: u32) {
        let entry = &mut self.journal.entry;
        entry.confirmed = entry.confirmed.map(|confirmed| if confirmed < generation { confirmed } else { 0 });
        entry.tally = Tally { epoch: entry.tally.epoch, ..Tally::default() };
    }

    /// Gives the script the stored settings, and counts those that it does not take.
    fn restore_settings(&mut self) -> u32 {
        let (settings, Some(mut machine)) = self.settings_and_machine() else { return 0 };
        let mut apply = |(name, value)| variables::set(&mut machine, name, &value, Effect::Change).is_err();
        settings.iter().map(|setting| u32::from(apply(setting))).sum()
    }
}

fn image_of<'a>(script: &Script, config: &Config, memory: &'a impl Memory) -> &'a [u8] {
    match script.origin {
        Origin::Slot(slot) => memory.image(config.layout.slot(slot).start + IMAGE_AT, script.length),
        Origin::BuiltIn => config.built_in,
    }
}
