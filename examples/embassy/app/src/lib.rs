//! A blinker whose script its owner can replace over a UART. This is all of it that is the same on every chip.

#![no_std]

mod imports;

use embassy_time::{Duration, Instant, with_deadline};
use embedded_hal::digital::OutputPin;
pub use embedded_hal::digital::PinState;
use embedded_io_async::{Read, Write};
use pmachine_core::{Image, Program, Store, include_script};
use pmachine_update::{
    Activity, Config, InPlace, Layout, Owner, Progress, PublicKey, Reason, Reset, Schedule, Software,
};

use crate::imports::{Board, MAX_TASKS, lamp};

/// How long the watchdog must wait to be fed. That is well over a signature check or an erase, and over the 2 s
/// after which the schedule stops a script that keeps the processor.
pub const WATCHDOG: Duration = Duration::from_secs(4);

/// The longest sleep, well within the watchdog's time.
const NAP_MS: u32 = 2000;

/// A package is signed for one product.
const PRODUCT: &str = "blinker";
const KEYS: &[PublicKey] = include_bytes!(concat!(env!("OUT_DIR"), "/keys.raw")).as_chunks().0;
const BUILT_IN: Image = include_script!("blink.pas");
const SCHEDULE: Schedule = Schedule::new("tick", 500).trial_ticks(4);
const SETTINGS_BYTES: usize = 256;

pub type Settings = pmachine_update::Settings<SETTINGS_BYTES>;
pub type Device = pmachine_update::Device<Store<1024>, InPlace, Owner, SETTINGS_BYTES>;

/// What differs from chip to chip, apart from the drivers.
pub struct Chip {
    pub layout: Layout,
    pub settings: Settings,
    pub memory: InPlace,
    /// No two devices may have the same.
    pub id: u64,
    pub reset: Reset,
}

/// Whether a script fits this firmware.
fn accept(program: &Program<'_>) -> Result<(), Reason> {
    if program.tasks().len() > MAX_TASKS {
        return Err("a script may have at most 4 tasks".into());
    }
    SCHEDULE.accept(program, lamp::Links::default())
}

pub struct Blinker<L> {
    device: Device,
    board: Board<L>,
}

impl<L: OutputPin> Blinker<L> {
    /// `lit_by` is the level at which `led` shines.
    pub fn new(chip: Chip, led: L, lit_by: PinState) -> Self {
        let config = Config::new(chip.layout, BUILT_IN.bytes(), accept);
        let owner = Owner::new(PRODUCT, KEYS, chip.id, Software);
        let mut device = Device::new(config, Store::new(), chip.memory, owner, chip.settings);
        device.blame(chip.reset);
        Self { device, board: Board::new(led, lit_by) }
    }

    /// The main loop. `poll` lends the flash to the device, with [`Device::poll`] or [`Device::poll_async`].
    ///
    /// The UART must lose no bytes when a `read` is cancelled. Embassy's buffered ones lose none.
    pub async fn run(
        &mut self,
        uart: &mut (impl Read + Write),
        mut poll: impl AsyncFnMut(&mut Device, u32) -> Result<Activity, Reason>,
        mut feed_watchdog: impl FnMut(),
    ) -> ! {
        let (mut schedule, mut links) = (SCHEDULE, lamp::Links::default());
        loop {
            feed_watchdog();

            // This must finish: never `select` on it. After an error the device goes on as far as it can;
            // a product would log the reason.
            if poll(&mut self.device, millis()).await == Ok(Activity::Loaded) {
                self.board.make_safe();
            }
            // The desktop asks again for a reply that is lost.
            let _ = self.device.send_async(uart).await;

            let progress = schedule.poll(&mut self.device, &mut links, &mut self.board, millis);
            if progress == Progress::Stopped {
                self.board.make_safe();
            }

            let due_in = self.device.due_in(millis()).min(schedule.due_in(millis())).min(NAP_MS);
            let nap = if progress == Progress::Waiting { due_in } else { 0 };
            self.listen(uart, Duration::from_millis(nap.into())).await;
        }
    }

    /// Sleeps until bytes come, a `delay` of the script is over, or `longest` has passed.
    async fn listen(&mut self, uart: &mut impl Read, longest: Duration) {
        let deadline = (Instant::now() + longest).min(self.board.wake_at());
        let mut bytes = [0; 64];
        // It reads even when there is no time to sleep, and an error costs only a retry. After a framing
        // error, the RP2040's driver receives nothing more until it is read.
        if let Ok(Ok(count)) = with_deadline(deadline, uart.read(&mut bytes)).await {
            self.device.receive(&bytes[..count]);
        }
    }
}

/// It wraps after 49 days, which the device and the schedule allow for.
fn millis() -> u32 {
    Instant::now().as_millis() as u32
}
