//! Chooses the script to run: the one on trial, else the newest confirmed one, else the built-in one.

use pmachine_core::Program;

use super::changes::Changes;
use super::flash::MappedFlash;
use super::journal::Journal;
use super::port::{Line, Port};
use super::{Session, slot};
use crate::image::{self, Accept};
use crate::{Origin, Reason, Update};

/// What a firmware with an [`Updater`] offers to scripts, and asks of them.
#[derive(Clone, Copy)]
pub struct Firmware {
    built_in: Program<'static>,
    pub(crate) store_cells: usize,
    accept: Accept,
}

impl Firmware {
    /// `built_in` runs when no slot is good. A script whose bound is above `store_cells` is refused,
    /// and so is one that `accept` refuses: that is the place to check its imports and exports.
    pub const fn new(
        built_in: Program<'static>,
        store_cells: usize,
        accept: fn(&Program<'_>) -> Result<(), Reason>,
    ) -> Self {
        Self { built_in, store_cells, accept }
    }

    pub(crate) fn load<'a>(&self, image: &'a [u8]) -> Result<Program<'a>, Reason> {
        image::load(image, self.store_cells, &mut |program| (self.accept)(program).map(|()| *program))
    }
}

/// An image in a slot.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub slot: usize,
    pub generation: u32,
}

/// All that outlasts a session, apart from the slots and the link.
pub(crate) struct Ledger<F> {
    pub firmware: Firmware,
    pub journal: Journal<F>,
    /// The upload that is yet to be tried. Only RAM knows of it, so a reset forgets it.
    pub candidate: Option<Place>,
    pub update: Update,
    pub changes: Changes,
}

/// Unsigned updates over a port and flash that it owns, and lends to one [`Session`] after another.
///
/// **Whoever can write to the port can replace the script.** For signatures, lasting settings, falling back
/// and real drivers, use a [`Device`](crate::Device), which opens the same flash.
///
/// ```
/// use pmachine_core::{Event, Machine, Store};
/// use pmachine_update::{Crash, MappedFlash, Port, Reason, Updater};
///
/// fn run(updater: &mut Updater<impl Port, impl MappedFlash>, store: &mut Store<1024>) -> Result<(), Reason> {
///     loop {
///         let mut session = updater.session();
///         let mut machine = Machine::new(session.program(), &mut *store).map_err(Reason::new)?;
///         match machine.run(100_000) {
///             Ok(Event::Done) => session.confirm()?,
///             Ok(_) => session.stop(Crash::halted(&machine, "it did not finish"))?,
///             Err(trap) => session.stop(Crash::trap(&machine, &trap))?,
///         }
///         while !session.is_over() {
///             let _ = session.serve(&mut machine);
///         }
///     }
/// }
/// ```
pub struct Updater<P, F> {
    link: Line<P>,
    slots: [F; 2],
    ledger: Ledger<F>,
}

impl<P: Port, F: MappedFlash> Updater<P, F> {
    /// The flash needs no preparing: what is not a whole record counts as empty.
    ///
    /// # Errors
    /// `journal` has fewer than two pages, or fewer than 512 bytes.
    pub fn new(port: P, slots: [F; 2], journal: F, firmware: Firmware) -> Result<Self, Reason> {
        let (journal, changes) = (Journal::new(journal)?, Changes::default());
        let ledger = Ledger { firmware, journal, candidate: None, update: Update::None, changes };
        Ok(Self { link: Line::new(port), slots, ledger })
    }

    /// Chooses a script. Call it at the start, and again whenever the session [is over](Session::is_over).
    #[inline(never)]
    pub fn session(&mut self) -> Session<'_, P, F> {
        let Self { link, slots, ledger } = self;
        let firmware = ledger.firmware;
        let is_good = |place: &Place| load(&firmware, &slots[place.slot], *place).is_some();

        let on_trial = ledger.candidate.take().filter(is_good);
        if on_trial.is_none() && ledger.update == Update::OnTrial {
            ledger.update = Update::RolledBack;
        }
        let confirmed = ledger.journal.confirmed();
        let newest_first = if confirmed[1] > confirmed[0] { [1, 0] } else { [0, 1] };
        let confirmed = newest_first.map(|slot| Place { slot, generation: confirmed[slot] });
        let place = on_trial.or_else(|| confirmed.into_iter().find(is_good));

        let idle_slot = place.map_or(0, |place| 1 - place.slot);
        let [first, second] = slots;
        let (idle, running) = if idle_slot == 0 { (first, &*second) } else { (second, &*first) };
        let (program, origin) = place
            .and_then(|place| Some((load(&firmware, running, place)?, Origin::Slot(place.slot as u8))))
            .unwrap_or((firmware.built_in, Origin::BuiltIn));
        Session::new(link, ledger, (idle_slot, idle), program, origin, on_trial)
    }
}

fn load<'a>(firmware: &Firmware, slot: &'a impl MappedFlash, place: Place) -> Option<Program<'a>> {
    firmware.load(slot::image(slot.as_ref(), place.generation)?).ok()
}
