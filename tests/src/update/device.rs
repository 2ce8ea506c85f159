//! A device whose trial of a script is one run of its main program, and scripts for it.

use std::sync::LazyLock;

use embedded_io::ErrorKind;
use pmachine_compiler::Language;
use pmachine_core::{Event, Machine, Program, Store};
use pmachine_update::{Client, ClientError, Crash, Firmware, Reason, Status, Updater};

use super::flash::{Nor, Power};
use super::line::{DesktopEnd, DeviceEnd, Line};

pub const SLOT: usize = 2048;
pub const STORE: usize = 256;

/// Two slots, and a journal with room for pages of 1 KiB.
pub const FLASH: usize = 2 * SLOT + 2048;

pub type Error = ClientError<ErrorKind>;

pub static BUILT_IN: LazyLock<Vec<u8>> = LazyLock::new(|| good(0, 0));

/// A stripped image of P-code.
pub fn image(text: &str) -> Vec<u8> {
    pmachine_assembler::strip(&Program::load(&crate::image(text, Language::Pcode, false)).unwrap())
}

/// A script of about `bytes` bytes, whose export `version` is as given.
pub fn good(version: u8, bytes: usize) -> Vec<u8> {
    let filler =
        String::from_iter((0..=bytes).map(|at| format!(" {}", (at as u8).wrapping_mul(version | 1))));
    image(&format!(
        ".export version: integer = 5\n.bytes filler{filler}\nssp 6\nldc i {version}\nsro i 5\nldc a filler\nstp"
    ))
}

pub fn trapping() -> Vec<u8> {
    image("ldc i 7\nchk 0 5\nstp")
}

pub fn looping() -> Vec<u8> {
    image("again: ujp again")
}

/// Sizes that agree with the micro:bit's, unless they are given.
pub struct Device<'a, 'b, const WORD: usize = 4, const PAGE: usize = 1024> {
    updater: Updater<DeviceEnd<'a, 'b>, Nor<'a, WORD, PAGE>>,
    line: &'a Line<'b>,
    sequence: u32,
    /// Whether a script that ends well is confirmed, or is left on trial.
    pub confirms: bool,
}

impl<'a, 'b, const WORD: usize, const PAGE: usize> Device<'a, 'b, WORD, PAGE> {
    pub fn boot(flash: &'a mut [u8], power: &'a Power, line: &'a Line<'b>) -> Self {
        Self::boot_with(&BUILT_IN, flash, power, line)
    }

    pub fn boot_with(
        built_in: &'static [u8],
        flash: &'a mut [u8],
        power: &'a Power,
        line: &'a Line<'b>,
    ) -> Self {
        let firmware = Firmware::new(Program::load(built_in).unwrap(), STORE, |program| {
            program
                .imports()
                .next()
                .map_or(Ok(()), |import| Err(Reason::new(format_args!("no `{}`", import.name))))
        });
        let [first, second, journal] =
            flash.get_disjoint_mut([0..SLOT, SLOT..2 * SLOT, 2 * SLOT..FLASH]).unwrap();
        let part = |bytes| Nor { bytes, power };
        let updater =
            Updater::new(DeviceEnd::new(line), [part(first), part(second)], part(journal), firmware);
        Self { updater: updater.unwrap(), line, sequence: 0, confirms: true }
    }

    /// Starts the script that is due, rolls it back if it fails, and lets a client talk to the device.
    pub fn talk<T>(&mut self, talk: impl FnOnce(&mut Client<DesktopEnd<'_, 'b>>) -> T) -> T {
        self.sequence += 1 << 16;
        loop {
            let mut session = self.updater.session();
            let mut machine = Machine::new(session.program(), Store::<STORE>::new()).unwrap();
            // Flash that fails is for the tests to notice.
            let _ = match machine.run(1000) {
                Ok(Event::Done) if self.confirms => session.confirm(),
                Ok(Event::Done) => Ok(()),
                Ok(_) => session.stop(Crash::halted(&machine, "it hangs")),
                Err(trap) => session.stop(Crash::trap(&machine, &trap)),
            };
            if !session.is_over() {
                session.restore_settings(&mut machine);
                let serve = &mut || session.serve(&mut machine).unwrap();
                return talk(&mut Client::new(DesktopEnd { line: self.line, serve }, self.sequence));
            }
        }
    }

    pub fn status(&mut self) -> Status {
        self.talk(|client| client.status()).unwrap()
    }

    /// Uploads an image, and gives the status after its trial.
    pub fn update(&mut self, image: &[u8]) -> Result<Status, Error> {
        self.talk(|client| client.upload(image, |_| {}))?;
        Ok(self.status())
    }

    /// The image of the script that is due.
    pub fn script(&mut self) -> Vec<u8> {
        self.updater.session().program().image().into()
    }
}

/// Runs `test` on a device that has steady power and a clean line.
pub fn on<T>(flash: &mut [u8], test: impl FnOnce(&mut Device<'_, '_>) -> T) -> T {
    test(&mut Device::boot(flash, &Power::default(), &Line::clean()))
}

/// The words of a refusal.
pub fn refusal<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    match result {
        Err(ClientError::Refused(reason)) => reason.to_string(),
        other => panic!("{other:?} is no refusal"),
    }
}
