//! A device's script through its whole life: uploads, trials, settings, crashes and falling back.
//!
//! This module is what the firmware calls. [`life`] has the steps that come by themselves, and [`orders`] those
//! that the desktop or the firmware asks for.

mod config;
mod download;
mod life;
mod orders;

pub use config::{Activity, Config, Judge, Reset};
pub use download::Download;
use embedded_storage::nor_flash::NorFlash;
use embedded_storage_async::nor_flash::NorFlash as AsyncNorFlash;
use pmachine_core::{Parked, Resumed};

use self::life::{Chore, Life, Phase, Verdict};
use self::orders::{Order, Storing};
use crate::flash::driver::{Blocking, Flash, at_once};
use crate::flash::journal::Journal;
use crate::flash::slot::Upload;
use crate::refusal::Refusal;
use crate::wire::link::{Link, Question};
use crate::wire::message::Reply;
use crate::{Crash, Guard, InPlace, Memory, Open, Reason, Setting, Settings, Status};

/// A machine, and all that keeps a good script in it. It does no I/O and borrows nothing, so it can be a field
/// or a `static`. The [crate's page](crate) has a main loop.
///
/// | parameter | is |
/// | --- | --- |
/// | `S` | the STORE: a [`Store`](pmachine_core::Store), or a mutable reference to one |
/// | `M` | [`InPlace`], or [`InRam`](crate::InRam) for flash that is not mapped |
/// | `G` | [`Open`], or an [`Owner`](crate::Owner) |
/// | `SETTINGS` | the bytes of its [`Settings`] |
///
/// Each method that uses flash has a twin for an async driver. Give all of them the same flash, and let each of
/// their futures finish: do not `select` on one.
pub struct Device<S, M = InPlace, G = Open, const SETTINGS: usize = 0> {
    link: Link,
    state: State<S, M, G, SETTINGS>,
}

/// All that a request acts on.
struct State<S, M, G, const SETTINGS: usize> {
    life: Life,
    upload: Option<Upload>,
    config: Config,
    journal: Journal,
    memory: M,
    guard: G,
    settings: Settings<SETTINGS>,
    machine: Parked<S>,
}

/// The step of a poll that needs the flash.
enum Work<'a> {
    Chore(Chore),
    Order(Order<'a>),
    /// This much was done without it.
    None(Activity),
}

impl<S: AsRef<[i32]> + AsMut<[i32]>, M: Memory, G: Guard, const SETTINGS: usize> Device<S, M, G, SETTINGS> {
    /// The flash needs no preparing, and is first read by [`Self::poll`].
    pub const fn new(config: Config, store: S, memory: M, guard: G, settings: Settings<SETTINGS>) -> Self {
        let journal = Journal::new(config.layout.journal.start..config.layout.journal.end);
        let machine = Parked::new(store);
        let state =
            State { life: Life::NEW, upload: None, config, journal, memory, guard, settings, machine };
        Self { link: Link::new(), state }
    }

    /// Says, before the first poll, why the chip was reset. Otherwise it is [`Reset::Unknown`].
    pub fn blame(&mut self, reset: Reset) {
        self.state.life.reset = reset;
    }

    /// Takes bytes from the desktop, in pieces of any size. Noise among them costs a retry.
    pub fn receive(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| _ = self.link.push(byte));
    }

    /// The bytes that wait to go to the desktop, at most 256. Say how many went with [`Self::sent`].
    pub fn outgoing(&self) -> &[u8] {
        self.link.outgoing()
    }

    /// Drops so many bytes from the start of [`Self::outgoing`].
    pub fn sent(&mut self, count: usize) {
        self.link.sent(count);
    }

    /// Writes all that is outgoing to a port, and flushes it. It waits as long as the port does.
    ///
    /// # Errors
    /// The port's. The rest of the reply is dropped, and the desktop asks again.
    pub fn send<W: embedded_io::Write>(&mut self, port: &mut W) -> Result<(), W::Error> {
        while !self.outgoing().is_empty() {
            let written = port.write(self.outgoing());
            if self.is_last_write(written)? {
                port.flush()?;
            }
        }
        Ok(())
    }

    /// As [`Self::send`]. Unlike those that use flash, its future may be dropped, at a time limit say.
    ///
    /// # Errors
    /// The same.
    pub async fn send_async<W: embedded_io_async::Write>(&mut self, port: &mut W) -> Result<(), W::Error> {
        while !self.outgoing().is_empty() {
            let written = port.write(self.outgoing()).await;
            if self.is_last_write(written)? {
                port.flush().await?;
            }
        }
        Ok(())
    }

    fn is_last_write<E>(&mut self, written: Result<usize, E>) -> Result<bool, E> {
        self.sent(if let Ok(count @ 1..) = written { count } else { usize::MAX });
        written.map(|_| self.outgoing().is_empty())
    }

    /// Takes one step: it answers a request, or writes down what has happened, or loads the script that is due.
    /// `now` counts milliseconds, and may wrap.
    ///
    /// # Errors
    /// The flash failed; the device goes on without what it could not write. Or the layout or the built-in
    /// script is wrong: then no script runs, and every poll says why, to the desktop too.
    #[inline(never)]
    pub fn poll(&mut self, flash: &mut impl NorFlash, now: u32) -> Result<Activity, Reason> {
        // A signature is checked here, before the flash's buffers are on the stack.
        let mut question = Self::question(&mut self.link);
        match self.state.choose(&mut question, now)? {
            Work::Chore(chore) => tell_failure(self.state.chore_at_once(flash, chore), &mut question),
            Work::Order(order) => self.state.answer_at_once(flash, &order, &mut question),
            Work::None(activity) => Ok(activity),
        }
    }

    /// As [`Self::poll`].
    ///
    /// # Errors
    /// The same.
    pub async fn poll_async(&mut self, flash: &mut impl AsyncNorFlash, now: u32) -> Result<Activity, Reason> {
        let mut question = Self::question(&mut self.link);
        match self.state.choose(&mut question, now)? {
            Work::Chore(chore) => tell_failure(self.state.chore_with(flash, chore).await, &mut question),
            Work::Order(order) => answer(&self.state.order(flash, &order).await, &mut question),
            Work::None(activity) => Ok(activity),
        }
    }

    /// The milliseconds until a poll has something to do, unless bytes come or the script runs first.
    pub fn due_in(&self, now: u32) -> u32 {
        let State { life, config, .. } = &self.state;
        let Some(since) = life.since.filter(|_| life.fault.is_none() && !self.link.is_asked()) else {
            return 0;
        };
        let elapsed = now.wrapping_sub(since);
        let times = [elapsed, config.grace_ms, config.restart_ms, config.settled_ms, config.forgiven_ms];
        let due = times.into_iter().filter(|&time| self.state.chore(time).is_some());
        due.filter_map(|time| time.checked_sub(elapsed)).min().unwrap_or(u32::MAX)
    }

    #[inline(always)]
    fn question(link: &mut Link) -> Option<Question<'_>> {
        if SETTINGS > 0 { link.question::<true>() } else { link.question::<false>() }
    }

    /// The machine, if its script may run now. It may not just after a reset, while it is stopped, or while a
    /// poll has something to do first.
    pub fn machine(&mut self) -> Option<Resumed<'_>> {
        let life = &self.state.life;
        let may_run =
            life.phase == Phase::Running || life.phase == Phase::Starting && self.state.machine.is_busy();
        if may_run && !life.is_due { self.state.resume() } else { None }
    }

    /// Ends the trial, if there is one. From the next poll on, the script is the one that the device starts with.
    pub fn confirm(&mut self) {
        let life = &mut self.state.life;
        if life.trial.is_some() && life.phase != Phase::Stopped && !life.is_due {
            life.verdict = Some(Verdict::Confirm);
        }
    }

    /// Stops the script, and keeps `crash` for the desktop. One on trial is rolled back. A confirmed one starts
    /// again [after a while](Config::restart_ms), or [gives way](Config::strikes).
    pub fn stop(&mut self, crash: Crash) {
        let life = &mut self.state.life;
        if matches!(life.phase, Phase::Starting | Phase::Running) && !life.is_due {
            life.enter(Phase::Stopped);
            life.verdict = Some(if life.trial.is_some() { Verdict::RollBack } else { Verdict::Strike });
            self.state.journal.entry.crash = Some(crash);
        }
    }

    /// What the desktop's `status` shows.
    pub fn status(&self) -> Status {
        self.state.status()
    }

    /// Why a script was last stopped, if one ever was.
    pub fn crash(&self) -> Option<&Crash> {
        self.state.journal.entry.crash.as_ref()
    }

    /// Counts each [`Activity::Loaded`].
    pub(crate) fn loads(&self) -> u32 {
        self.state.life.loads
    }

    /// Changes a variable and stores the value, as the desktop's `set` does, for a knob or a radio of the
    /// firmware's own. `None` forgets the stored value.
    ///
    /// # Errors
    /// The script does not take it, there is no room for it, or the flash failed. Nothing has changed.
    pub fn set(
        &mut self,
        flash: &mut impl NorFlash,
        name: &str,
        value: Option<Setting<'_>>,
    ) -> Result<(), Reason> {
        self.state.order_at_once(flash, &Order::Change((name, value), Storing::Always)).map(drop)
    }

    /// As [`Self::set`].
    ///
    /// # Errors
    /// The same.
    pub async fn set_async(
        &mut self,
        flash: &mut impl AsyncNorFlash,
        name: &str,
        value: Option<Setting<'_>>,
    ) -> Result<(), Reason> {
        self.state.order(flash, &Order::Change((name, value), Storing::Always)).await.map(drop)
    }

    /// Goes back one script, or straight to the built-in one, as the desktop's `revert` does.
    ///
    /// # Errors
    /// The built-in script runs already, or the flash failed. Nothing has changed.
    pub fn revert(&mut self, flash: &mut impl NorFlash, to_built_in: bool) -> Result<(), Reason> {
        self.state.order_at_once(flash, &Order::Revert { to_built_in }).map(drop)
    }

    /// As [`Self::revert`].
    ///
    /// # Errors
    /// The same.
    pub async fn revert_async(
        &mut self,
        flash: &mut impl AsyncNorFlash,
        to_built_in: bool,
    ) -> Result<(), Reason> {
        self.state.order(flash, &Order::Revert { to_built_in }).await.map(drop)
    }
}

impl<S: AsRef<[i32]> + AsMut<[i32]>, M: Memory, G: Guard, const SETTINGS: usize> State<S, M, G, SETTINGS> {
    /// Chores come first: each is due once, so no
    /// flood of requests can hold one up.
    #[inline(always)]
    fn choose<'a>(&mut self, question: &mut Option<Question<'a>>, now: u32) -> Result<Work<'a>, Refusal> {
        if let Some(fault) = self.life.fault.take() {
            return Err(fault);
        }
        let elapsed = now.wrapping_sub(*self.life.since.get_or_insert(now));
        Ok(match (self.chore(elapsed), question) {
            (Some(chore), _) => Work::Chore(chore),
            (None, Some(question)) => self.screen(question, elapsed).map_or_else(Work::None, Work::Order),
            (None, None) => Work::None(Activity::Idle),
        })
    }

    #[inline(never)]
    fn chore_at_once(&mut self, flash: &mut impl NorFlash, chore: Chore) -> Result<Activity, Reason> {
        at_once(self.chore_with(Blocking(flash), chore))
    }

    async fn chore_with(&mut self, driver: impl AsyncNorFlash, chore: Chore) -> Result<Activity, Reason> {
        self.do_chore(&mut Flash::new(driver, &self.config.layout), chore).await
    }

    #[inline(never)]
    fn answer_at_once(
        &mut self,
        flash: &mut impl NorFlash,
        order: &Order<'_>,
        question: &mut Option<Question<'_>>,
    ) -> Result<Activity, Reason> {
        answer(&self.order_at_once(flash, order), question)
    }

    fn order_at_once(&mut self, flash: &mut impl NorFlash, order: &Order<'_>) -> Result<Option<u32>, Reason> {
        at_once(self.order(Blocking(flash), order))
    }

    async fn order(&mut self, driver: impl AsyncNorFlash, order: &Order<'_>) -> Result<Option<u32>, Reason> {
        self.carry_out(&mut Flash::new(driver, &self.config.layout), order).await
    }
}

/// A chore that fails comes first for ever, so the desktop is told of it, or it would hear nothing at all.
fn tell_failure(
    done: Result<Activity, Reason>,
    question: &mut Option<Question<'_>>,
) -> Result<Activity, Reason> {
    if let (Err(reason), Some(question)) = (&done, question) {
        question.send(&Reply::Refused(reason.as_str()));
    }
    done
}

fn answer(
    outcome: &Result<Option<u32>, Reason>,
    question: &mut Option<Question<'_>>,
) -> Result<Activity, Reason> {
    if let Some(question) = question {
        question.send(&match outcome {
            Ok(received) => received.map_or(Reply::Done, Reply::Received),
            Err(reason) => Reply::Refused(reason.as_str()),
        });
    }
    Ok(Activity::Busy)
}
