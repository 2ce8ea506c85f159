//! What a firmware tells its [`Device`](super::Device), and what it hears back.

use pmachine_core::Program;

use crate::image::Accept;
use crate::{Layout, Reason};

/// What a firmware offers to scripts, and how much patience it has with them.
///
/// ```
/// use pmachine_update::{Config, Layout};
///
/// # const BUILT_IN: pmachine_core::Image = pmachine_core::Image::new(b"", Ok(1));
/// const LAYOUT: Layout = Layout::new([0xe0000..0xf0000, 0xf0000..0x100000], 0xde000..0xe0000);
/// const CONFIG: Config = Config::new(LAYOUT, BUILT_IN.bytes(), |_| Ok(())).built_in_version(7);
/// ```
#[derive(Clone, Debug)]
pub struct Config {
    pub(crate) layout: Layout,
    pub(crate) built_in: &'static [u8],
    accept: Accept,
    judge: Option<&'static dyn Judge>,
    pub(crate) built_in_version: u32,
    pub(crate) grace_ms: u32,
    pub(crate) restart_ms: u32,
    pub(crate) strikes: u8,
    pub(crate) forgiven_ms: u32,
    pub(crate) short_starts: u8,
    pub(crate) settled_ms: u32,
}

impl Config {
    /// `built_in` is the image that runs when no slot has a good one. `accept` is asked about each script before
    /// it runs: that is the place to check its imports and exports.
    pub const fn new(
        layout: Layout,
        built_in: &'static [u8],
        accept: fn(&Program<'_>) -> Result<(), Reason>,
    ) -> Self {
        Self {
            layout,
            built_in,
            accept,
            judge: None,
            built_in_version: 0,
            grace_ms: 500,
            restart_ms: 2000,
            strikes: 3,
            forgiven_ms: 3_600_000,
            short_starts: 5,
            settled_ms: 5000,
        }
    }

    /// Asks `judge` about each script too, where that takes more than a plain function knows.
    #[must_use]
    pub const fn judge(mut self, judge: &'static dyn Judge) -> Self {
        self.judge = Some(judge);
        self
    }

    #[inline(never)]
    pub(crate) fn accept(&self, program: &Program<'_>) -> Result<(), Reason> {
        match self.judge.map(|judge| judge.accept(program)) {
            Some(refusal @ Err(_)) => refusal,
            _ => (self.accept)(program),
        }
    }

    /// The built-in script wins over a slot of a lower version, and such a package is refused. The default is 0.
    ///
    /// An unsigned script has the version of the built-in script that it replaced. So raising this number
    /// retires all unsigned scripts, and those that are uploaded afterwards run.
    #[must_use]
    pub const fn built_in_version(mut self, version: u32) -> Self {
        self.built_in_version = version;
        self
    }

    /// After a reset, only the link is served for this long. The default, 500 ms, is time for one request.
    #[must_use]
    pub const fn grace_ms(mut self, ms: u32) -> Self {
        self.grace_ms = ms;
        self
    }

    /// A script that was stopped starts again after this long. The default is 2 s.
    #[must_use]
    pub const fn restart_ms(mut self, ms: u32) -> Self {
        self.restart_ms = ms;
        self
    }

    /// A script gives way when it has been stopped, or has ended in a [`Reset::Fault`], `count` times without a
    /// run of `forgiven_ms` between. The default is 3, and an hour.
    #[must_use]
    pub const fn strikes(mut self, count: u8, forgiven_ms: u32) -> Self {
        (self.strikes, self.forgiven_ms) = (count, forgiven_ms);
        self
    }

    /// A script gives way when `count` starts in a row have ended in a [`Reset::Unknown`] within `settled_ms`.
    /// The default is 5, and 5 s.
    #[must_use]
    pub const fn short_starts(mut self, count: u8, settled_ms: u32) -> Self {
        (self.short_starts, self.settled_ms) = (count, settled_ms);
        self
    }
}

/// A test of scripts that has data of its own, for [`Config::judge`].
pub trait Judge: Sync + core::fmt::Debug {
    /// Says whether the script may run.
    ///
    /// # Errors
    /// Why it may not.
    fn accept(&self, program: &Program<'_>) -> Result<(), Reason>;
}

/// Why the chip was reset, as its reset controller says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Reset {
    /// No script could be the cause: a wake from deep sleep, say. The start writes nothing to flash.
    Ordinary,
    /// The watchdog, a fault or a panic. It counts against the script as a trap does.
    Fault,
    /// It could be either, as when a brown-out looks like switching on. The start is noted in flash, and again
    /// when it has [lasted](Config::short_starts).
    Unknown,
}

/// What one [`poll`](super::Device::poll) did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Activity {
    /// Nothing was due. After any other, poll again before you sleep.
    Idle,
    /// It answered a request, or brought its books up to date.
    Busy,
    /// The machine is at the start of a script, and whatever ran before has ended. Make the outputs safe.
    Loaded,
    /// The main program has ended, and the stored settings are applied.
    Started {
        /// How many of them the script does not take.
        dropped: u32,
    },
    /// The script on trial is now the one that the device starts with.
    Confirmed,
    /// A script has crashed too often. The one before it is loaded next.
    FellBack,
}
