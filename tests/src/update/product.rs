//! A product: a `Device` with an owner and settings, in a main loop whose clock is simulated.

use std::cell::Cell;
use std::collections::VecDeque;
use std::pin::pin;
use std::rc::Rc;
use std::sync::LazyLock;
use std::task::{Context, Poll, Waker};

use embedded_io::{ErrorKind, ErrorType, Read, Write};
use pmachine_compiler::Language;
use pmachine_core::{Host, Imports, Program, Store};
use pmachine_update::{
    Activity, Client, Config, Device, Key, Layout, Owner, Progress, PublicKey, Reason, Reset, Schedule,
    Settings, Software, Statement, Status, Update,
};

use super::device::Error;
use super::flash::Power;
use super::line::To;
use super::parts::{CELLS, Driver, Even, Part};

pub const OWNER: u8 = 1;
pub const SPARE: u8 = 2;
pub const STRANGER: u8 = 3;

pub const SCHEDULE: Schedule = Schedule::new("tick", 100).fuel(1000).trial_ticks(3);

/// How long a client waits for one reply.
const PATIENCE_MS: u32 = 300;

static TRUSTED: LazyLock<[PublicKey; 2]> = LazyLock::new(|| [OWNER, SPARE].map(|seed| key(seed).public()));

pub static BUILT_IN: LazyLock<Vec<u8>> = LazyLock::new(|| script(0, "", ""));

pub fn key(seed: u8) -> Key {
    Key::from_seed([seed; 32]).unwrap()
}

/// A stripped image of Pascal.
pub fn pascal(text: &str) -> Vec<u8> {
    pmachine_assembler::strip(&Program::load(&crate::image(text, Language::Pascal, true)).unwrap())
}

/// A script that exports its `number`, a `level`, a `title`, and `variable` if that is a declaration. Its tick
/// does `statement`.
pub fn script(number: u32, variable: &str, statement: &str) -> Vec<u8> {
    let export = variable.split_once(':').map_or(String::new(), |(name, _)| format!(", {name}"));
    pascal(&format!(
        "procedure work(ms: integer); external; procedure sleep_until(ms: integer); external;
         function clock: integer; external;
         var number: integer; level: 0..9; title: string[120]; {variable}
         procedure tick; begin {statement} end;
         exports tick, number, level, title{export};
         begin number := {number}; level := 5 end."
    ))
}

/// One that traps in each tick while `level` is 0, each time with other words.
pub fn fragile(number: u32) -> Vec<u8> {
    script(number, "", "if level = 0 then level := clock")
}

pub fn package(seed: u8, product: &str, version: u32, image: &[u8]) -> Vec<u8> {
    [Statement::new(product, version, image).unwrap().signed_by(&key(seed)).as_bytes(), image].concat()
}

pub fn owner(device: u64) -> Owner {
    Owner::new("pump", &*TRUSTED, device, Software)
}

pub fn config<P: Part>() -> Config {
    config_for(Layout::new(P::SLOTS, P::JOURNAL).sectors(P::SECTORS))
}

pub fn config_for(layout: Layout) -> Config {
    Config::new(layout, &BUILT_IN, |program| SCHEDULE.accept(program, host()))
}

type Clock = Rc<Cell<u32>>;

/// `work` keeps the processor, and so does output, for 100 ms each time.
fn host() -> Host<Clock, impl Imports<Clock>> {
    Host::new()
        .import("work", |clock: &mut Clock, ms: i32| clock.update(|now| now.wrapping_add(ms as u32)))
        .import("clock", |clock: &mut Clock| clock.get() >> 1)
        .import(
            "sleep_until",
            |clock: &mut Clock, ms: i32| {
                if clock.get() >> 1 < ms as u32 { Poll::Pending } else { Poll::Ready(()) }
            },
        )
        .output(|clock, _| clock.update(|now| now.wrapping_add(100)))
}

pub fn block_on<T>(work: impl Future<Output = T>) -> T {
    let mut work = pin!(work);
    loop {
        if let Poll::Ready(result) = work.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return result;
        }
    }
}

/// The device's UART.
#[derive(Default)]
pub struct Uart {
    pub takes_one_byte: bool,
    pub needs_flush: bool,
    held: Vec<u8>,
    sent: Vec<u8>,
}

impl ErrorType for Uart {
    type Error = ErrorKind;
}

impl Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        let taken = if self.takes_one_byte { &bytes[..1] } else { bytes };
        if self.needs_flush { &mut self.held } else { &mut self.sent }.extend(taken);
        Ok(taken.len())
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        self.sent.append(&mut self.held);
        Ok(())
    }
}

impl embedded_io_async::Write for Uart {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        Write::write(self, bytes)
    }

    async fn flush(&mut self) -> Result<(), ErrorKind> {
        Write::flush(self)
    }
}

/// It is the desktop's port too: it runs while a client reads from it.
pub struct Product<P: Part = Even> {
    pub device: Device<Store<256>, P::Memory, Option<Owner>, 256>,
    pub flash: Driver<P>,
    pub schedule: Schedule,
    pub clock: Clock,
    /// The milliseconds that pass between any two readings of the clock by the schedule.
    pub drift: u32,
    /// The device answers nothing for this long after each erase.
    pub erase_ms: u32,
    pub uart: Uart,
    /// Turns a frame that is sent into the bytes that arrive.
    pub channel: Box<dyn FnMut(To, Vec<u8>) -> Vec<u8>>,
    /// All but `Idle` and `Busy`.
    pub activities: Vec<Result<Activity, Reason>>,
    /// The frames that clients have sent.
    pub requests: Vec<Vec<u8>>,
    stalled_for: u32,
    arrived: VecDeque<u8>,
    asked_at: u32,
}

impl<P: Part> Product<P> {
    /// Switches on, with steady power and an owner. No time has passed yet.
    pub fn boot() -> Self {
        Self::with(config::<P>(), Some(owner(1)))
    }

    pub fn with(config: Config, owner: Option<Owner>) -> Self {
        Self {
            device: Device::new(config, Store::new(), P::memory(), owner, Settings::new(P::SETTINGS)),
            flash: Driver::new(Power::default()),
            schedule: SCHEDULE,
            // It is about to wrap.
            clock: Rc::new(Cell::new(u32::MAX - 2000)),
            drift: 0,
            erase_ms: 0,
            uart: Uart::default(),
            channel: Box::new(|_, frame| frame),
            activities: Vec::new(),
            requests: Vec::new(),
            stalled_for: 0,
            arrived: VecDeque::new(),
            asked_at: 0,
        }
    }

    #[must_use]
    pub fn after(mut self, reset: Reset) -> Self {
        self.device.blame(reset);
        self
    }

    /// One turn of the main loop, and its sleep. It says what the script did.
    pub fn turn(&mut self) -> Progress {
        let (progress, is_idle) = self.turn_without_sleep();
        self.clock.update(|now| now.wrapping_add(if is_idle { 50 } else { 1 }));
        self.stalled_for = self.stalled_for.saturating_sub(50);
        progress
    }

    /// It also says whether there was nothing to do.
    pub fn turn_without_sleep(&mut self) -> (Progress, bool) {
        let (clock, erases) = (self.clock.clone(), || CELLS.with_borrow(|cells| cells.erases.len() as u32));
        let pass = |ms| clock.update(|now| now.wrapping_add(ms));
        if self.stalled_for > 0 {
            return (Progress::Waiting, true);
        }
        let erases_before = erases();
        let activity = match P::IS_ASYNC {
            true => block_on(self.device.poll_async(&mut self.flash, clock.get())),
            false => self.device.poll(&mut self.flash, clock.get()),
        };
        let is_idle = matches!(activity, Ok(Activity::Idle) | Err(_));
        self.activities.extend(
            Some(activity).filter(|activity| !matches!(activity, Ok(Activity::Idle | Activity::Busy))),
        );
        self.stalled_for = (erases() - erases_before) * self.erase_ms;
        if self.stalled_for > 0 {
            return (Progress::Waiting, true);
        }
        match P::IS_ASYNC {
            true => block_on(self.device.send_async(&mut self.uart)).unwrap(),
            false => self.device.send(&mut self.uart).unwrap(),
        }
        if !self.uart.sent.is_empty() {
            self.arrived.extend((self.channel)(To::Desktop, std::mem::take(&mut self.uart.sent)));
        }
        let read_clock = || {
            pass(self.drift);
            clock.get()
        };
        let progress = self.schedule.poll(&mut self.device, &mut host(), &mut self.clock, read_clock);
        (progress, is_idle && progress == Progress::Waiting)
    }

    pub fn run_for(&mut self, ms: u32) -> &mut Self {
        let start = self.clock.get();
        while self.clock.get().wrapping_sub(start) < ms {
            self.turn();
        }
        self
    }

    /// A client with no key.
    pub fn anyone(&mut self) -> Client<&mut Self> {
        let sequence = (self.requests.len() as u32) << 12;
        Client::new(self, sequence)
    }

    pub fn signed(&mut self, seed: u8) -> Client<&mut Self> {
        self.anyone().with_key(key(seed))
    }

    /// Uploads an image as the owner, and gives the status after its trial.
    pub fn update(&mut self, image: &[u8]) -> Result<Status, Error> {
        self.signed(OWNER).upload(image, |_| {})?;
        Ok(self.after_trial())
    }

    pub fn after_trial(&mut self) -> Status {
        while self.device.status().update == Update::OnTrial || self.stalled_for > 0 {
            self.turn();
        }
        self.anyone().status().unwrap()
    }

    /// A variable, as text.
    pub fn get(&mut self, name: &str) -> String {
        format!("{:?}", self.signed(OWNER).get(name).unwrap())
    }

    /// The stored settings, with `!` after those that the script drops.
    pub fn stored(&mut self) -> Vec<String> {
        let mut client = self.signed(OWNER);
        let line = |index| {
            let stored = client.stored(index).unwrap()?;
            Some(format!("{}={:?}{}", stored.name, stored.value, if stored.is_dropped { "!" } else { "" }))
        };
        (0..).map_while(line).collect()
    }
}

impl<P: Part> ErrorType for Product<P> {
    type Error = ErrorKind;
}

impl<P: Part> Read for Product<P> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        while self.arrived.is_empty() && self.clock.get().wrapping_sub(self.asked_at) < PATIENCE_MS {
            self.turn();
        }
        buffer[0] = self.arrived.pop_front().ok_or(ErrorKind::TimedOut)?;
        Ok(1)
    }
}

impl<P: Part> Write for Product<P> {
    fn write(&mut self, frame: &[u8]) -> Result<usize, ErrorKind> {
        self.requests.push(frame.into());
        self.asked_at = self.clock.get();
        let bytes = (self.channel)(To::Device, frame.into());
        bytes
            .chunks(if self.uart.takes_one_byte { 1 } else { 64 })
            .for_each(|piece| self.device.receive(piece));
        Ok(frame.len())
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}
