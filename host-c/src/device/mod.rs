//! Field updates over the caller's flash and link: a `Device` and its `Schedule`.

mod config;
mod flash;

use core::ffi::{c_char, c_void};
use core::mem::MaybeUninit;

use pmachine_core::bindings::Links;
use pmachine_core::bindings::glue::Link;
use pmachine_core::words::{Word, say};
use pmachine_core::{Program, Resumed};
use pmachine_update::{Activity, Download, Judge, Owner, Progress, Reason, Schedule, Settings};

use self::config::pm_device_config;
use self::flash::{Driver, Place};
use crate::interface::{Firmware, Table, pm_interface};
use crate::machine::{Bound, pm_machine};
use crate::pointers::{Guarded, Out, Storage, checked, put_text, slice, state, text};
use crate::status::pm_status::{self, *};
use crate::status::{Outcome, status};

/// The bytes of settings that a device stores.
pub const PM_SETTINGS_BYTES: usize = 512;
/// A part of `PM_DEVICE_BYTES`.
pub const PM_DEVICE_FIXED: usize = 2368;
/// Another.
pub const PM_DEVICE_POINTERS: usize = 112;

/// A machine, and all that keeps a good script in it.
pub struct pm_device(());

/// What a step of a device did.
#[repr(i32)]
pub enum pm_event {
    /// Nothing is due. When both steps say so, the chip may sleep for `pm_device_due_in`.
    PM_IDLE,
    /// There may be more to do at once.
    PM_WORKING,
    /// The machine is at the start of a script, and whatever ran before has ended. Make the outputs safe.
    PM_LOADED,
    /// The main program has ended, and the stored settings are applied.
    PM_STARTED,
    /// The script on trial is now the one that the device starts with.
    PM_CONFIRMED,
    /// A script has crashed too often. The one before it is loaded next.
    PM_FELL_BACK,
    /// A tick has ended.
    PM_TICKED,
    /// The script was stopped, and `pm_device_crash` says why. Make the outputs safe.
    PM_STOPPED,
}

struct Device {
    device: pmachine_update::Device<&'static mut [i32], Place, Option<Owner>, PM_SETTINGS_BYTES>,
    schedule: Schedule,
    links: Links<Table>,
    firmware: Firmware,
    driver: Driver,
    millis: Option<unsafe extern "C" fn(*mut c_void) -> u32>,
    send: Option<unsafe extern "C" fn(*mut c_void, *const u8, usize)>,
    download: Download,
    reason: Option<Reason>,
    #[cfg(feature = "native")]
    native: Option<pmachine_native::Native<'static>>,
    /// Whether a script has been loaded since the native code was made.
    #[cfg(feature = "native")]
    is_stale: bool,
}

impl Device {
    fn clock(&self) -> impl Fn() -> u32 + use<> {
        let (millis, context) = (self.millis, self.driver.context);
        // SAFETY: it is the caller's function, with the caller's context.
        move || millis.map_or(0, |millis| unsafe { millis(context) })
    }

    /// Makes the native code of a new script, once that may run.
    #[cfg(feature = "native")]
    fn compile(&mut self) {
        if let (true, Some(native)) = (self.is_stale, &mut self.native)
            && let Some(program) = self.device.machine().as_ref().and_then(|machine| machine.program())
        {
            self.is_stale = false;
            // Without code it is interpreted.
            let _ = native.compile(&program);
        }
    }

    fn run(&mut self) -> Progress {
        let clock = self.clock();
        #[cfg(feature = "native")]
        self.compile();
        let links = &mut self.links;
        #[cfg(feature = "native")]
        let links =
            &mut pmachine_native::NativeDriver::new(self.native.as_ref().and_then(|it| it.code()), links);
        self.schedule.poll(&mut self.device, links, &mut self.firmware, clock)
    }

    fn refuse(&mut self, reason: Reason) -> pm_status {
        self.reason = Some(reason);
        PM_REFUSED
    }
}

/// Tells whether a script fits, with the second half of the storage's links. A machine that is lent has those too, but
/// none is while a script is judged.
#[derive(Debug)]
struct Fit {
    interface: *const pm_interface,
    links: *mut [Link],
    schedule: Schedule,
}

// SAFETY: a device is used by one thread at a time.
unsafe impl Sync for Fit {}

impl Fit {
    unsafe fn table(&self) -> Table {
        // SAFETY: the interface has passed its checks, and the caller has the only use of the links.
        unsafe { Table { interface: &*self.interface, links: &mut *self.links } }
    }
}

impl Judge for Fit {
    fn accept(&self, program: &Program<'_>) -> Result<(), Reason> {
        // SAFETY: see above.
        self.schedule.accept(program, Links::with(unsafe { self.table() }))
    }
}

/// The parts that borrow from each other lie apart, and each is reached by its own pointer.
#[repr(C)]
struct Head {
    device: Guarded<Device>,
    fit: Fit,
    /// It is there while `lent` is not taken back.
    resumed: MaybeUninit<Resumed<'static>>,
    lent: Guarded<MaybeUninit<Bound>>,
}

/// Takes the machine back if it is lent, and lends the device to `act`.
unsafe fn with(device: *mut pm_device, act: impl FnOnce(&mut Device) -> Outcome) -> pm_status {
    let head = device.cast::<Head>();
    // SAFETY: the first use finds that there is a device. The machine's borrow of it ends before the second.
    unsafe {
        let found = Guarded::<()>::with(device.cast(), state::DEVICE, |()| match (*head).lent.state {
            state::IN_USE => Err(PM_IN_USE),
            state::MACHINE => {
                (*head).lent.state = state::TAKEN_BACK;
                (&raw mut (*head).resumed).cast::<Resumed<'_>>().drop_in_place();
                Ok(())
            }
            _ => Ok(()),
        });
        if found == PM_OK { Guarded::with(device.cast(), state::DEVICE, act) } else { found }
    }
}

/// Makes a device in `storage`, which is aligned to 8 bytes and must then stay where it is. `PM_DEVICE_BYTES` gives its
/// size. The flash needs no preparing, and is first read by `pm_device_poll`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_device_init(
    storage: *mut c_void,
    bytes: usize,
    config: *const pm_device_config,
    device: *mut *mut pm_device,
) -> pm_status {
    const HEAD: usize = PM_DEVICE_FIXED + PM_DEVICE_POINTERS * size_of::<usize>();
    // SAFETY: the crate's contract. Each part of the head is written before it is borrowed.
    status(|| unsafe {
        let (out, given) = (Out::new(device)?, &*checked(config)?);
        let (interface, schedule, reset) =
            (pm_interface::checked(given.interface)?, given.schedule()?, given.reset()?);
        let (config, place, owner) = (given.config()?, given.place()?, given.owner()?);
        let Storage::<Head> { head, links, cells } =
            Storage::new::<HEAD>(storage, bytes, interface.items().saturating_mul(2))?;
        let (links, spare) = links.split_at_mut_checked(interface.items()).ok_or(PM_INVALID)?;
        (&raw mut (*head).fit).write(Fit { interface, links: spare, schedule: schedule.clone() });
        (&raw mut (*head).lent.state).write(state::TAKEN_BACK);
        let mut firmware = Firmware::new(interface, given.context);
        firmware.write_to(given.write);
        let inner = Device {
            device: pmachine_update::Device::new(
                config.judge(&(*head).fit),
                cells,
                place,
                owner,
                Settings::new(given.settings.into()),
            ),
            schedule,
            links: Links::with(Table { interface, links }),
            firmware,
            driver: Driver { flash: given.flash, context: given.context },
            millis: given.millis,
            send: given.send,
            download: Download::new(),
            reason: None,
            #[cfg(feature = "native")]
            native: None,
            #[cfg(feature = "native")]
            is_stale: false,
        };
        (&raw mut (*head).device).write(Guarded { state: state::DEVICE, inner });
        (*head).device.inner.device.blame(reset);
        out.set(head.cast());
        Ok(())
    })
}

/// Takes bytes from the desktop, in pieces of any size. Noise among them costs a retry.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_device_receive(
    device: *mut pm_device,
    bytes: *const u8,
    length: usize,
) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe { with(device, |it| slice(bytes, length).map(|bytes| it.device.receive(bytes))) }
}

/// One step of the link and the flash: it answers a request, writes down what has happened, or loads the script that
/// is due. After PM_REFUSED the device goes on as far as it can.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_device_poll(device: *mut pm_device, event: *mut pm_event) -> pm_status {
    // SAFETY: the crate's contract. `send` is the caller's function, with the caller's context.
    unsafe {
        with(device, |it| {
            let (out, now) = (Out::new(event)?, it.clock()());
            let activity = it.device.poll(&mut it.driver, now);
            if let (reply @ [_, ..], Some(send)) = (it.device.outgoing(), it.send) {
                send(it.driver.context, reply.as_ptr(), reply.len());
                it.device.sent(usize::MAX);
            }
            #[cfg(feature = "native")]
            if let Ok(Activity::Loaded | Activity::FellBack) = activity {
                it.is_stale = true;
            }
            out.set(match activity {
                Ok(Activity::Idle) | Err(_) => pm_event::PM_IDLE,
                Ok(Activity::Loaded) => pm_event::PM_LOADED,
                Ok(Activity::Started { .. }) => pm_event::PM_STARTED,
                Ok(Activity::Confirmed) => pm_event::PM_CONFIRMED,
                Ok(Activity::FellBack) => pm_event::PM_FELL_BACK,
                Ok(_) => pm_event::PM_WORKING,
            });
            activity.map(drop).map_err(|reason| it.refuse(reason))
        })
    }
}

/// One turn of the script, which ends when the clock has gone on to the next millisecond. It runs the main program,
/// the ticks and the tasks, holds them to their limits, and confirms an upload.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_device_run(device: *mut pm_device, event: *mut pm_event) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(device, |it| {
            Out::new(event)?.set(match it.run() {
                Progress::Waiting => pm_event::PM_IDLE,
                Progress::Ticked(_) => pm_event::PM_TICKED,
                Progress::Stopped => pm_event::PM_STOPPED,
                _ => pm_event::PM_WORKING,
            });
            Ok(())
        })
    }
}

/// The milliseconds until a step is due, unless bytes come or a pending import can answer first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_device_due_in(device: *mut pm_device, ms: *mut u32) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(device, |it| {
            let now = it.clock()();
            Out::new(ms).map(|out| out.set(it.device.due_in(now).min(it.schedule.due_in(now))))
        })
    }
}

/// Has an exported procedure with no parameters called as soon as nothing else is running, if the script has it. The
/// name must stay. It gives PM_BUSY if another call is waiting, and needs the feature `tasks`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_device_raise(device: *mut pm_device, handler: *const c_char) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(device, |_it| {
            let _handler = text(handler)?;
            #[cfg(feature = "tasks")]
            return _it.schedule.raise(_handler).then_some(()).ok_or(PM_BUSY);
            #[cfg(not(feature = "tasks"))]
            Err(PM_NEEDS_FEATURE)
        })
    }
}

/// Has the device turn each script that it starts into native code in `memory`, which is as for `pm_native`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_device_native(
    device: *mut pm_device,
    memory: *mut c_void,
    bytes: usize,
) -> pm_status {
    // SAFETY: the crate's contract. The device gives up its old code before the memory is borrowed again.
    unsafe {
        with(device, |_it| {
            #[cfg(feature = "native")]
            {
                (_it.native, _it.is_stale) = (None, true);
                _it.native = Some(pmachine_native::Native::new(crate::native::words(memory, bytes)?));
                Ok(())
            }
            #[cfg(not(feature = "native"))]
            {
                let _ = (memory, bytes);
                Err(PM_NEEDS_FEATURE)
            }
        })
    }
}

/// Lends the device's machine, for its variables and exports, until the next call on the device. After that the
/// machine gives PM_NO_PROGRAM. So does this function while the script may not run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_device_machine(
    device: *mut pm_device,
    machine: *mut *mut pm_machine,
) -> pm_status {
    let head = device.cast::<Head>();
    // SAFETY: the crate's contract. `with` ends the loan before anything else reaches the device, so the borrows may
    // be taken for 'static.
    unsafe {
        with(device, |it| {
            let (out, resumed) = (Out::new(machine)?, (&raw mut (*head).resumed).cast::<Resumed<'static>>());
            #[cfg(feature = "native")]
            it.compile();
            let machine = it.device.machine().ok_or(PM_NO_PROGRAM)?;
            #[cfg(feature = "native")]
            let machine = {
                let mut machine = machine;
                machine.set_native(it.native.as_ref().and_then(|it| it.code()));
                machine
            };
            resumed.cast::<Resumed<'_>>().write(machine);
            let lent = (&raw mut (*head).lent).cast::<Guarded<Bound>>();
            lent.write(Bound::new(&mut *resumed, (*head).fit.table(), it.firmware, true));
            out.set(lent.cast());
            Ok(())
        })
    }
}

/// Takes the next bytes of a package that the firmware has fetched by its own means. It passes the same checks as an
/// upload. After a refusal, or `pm_device_end_download`, the next bytes begin another.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_device_download(
    device: *mut pm_device,
    bytes: *const u8,
    length: usize,
) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(device, |it| {
            let written = it.download.write(&mut it.device, &mut it.driver, slice(bytes, length)?);
            written.inspect_err(|_| it.download = Download::new()).map_err(|reason| it.refuse(reason))
        })
    }
}

/// Says that no more will come. If the package was whole, the next poll puts it on trial.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_device_end_download(device: *mut pm_device) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(device, |it| core::mem::take(&mut it.download).finish().map_err(|reason| it.refuse(reason)))
    }
}

unsafe fn put_words(words: Option<&str>, buffer: *mut c_char, size: usize) -> Outcome {
    // SAFETY: the crate's contract.
    unsafe { put_text(buffer, size, &|put| say(put, "%", &[Word::Text(words.unwrap_or_default())])) }?;
    words.map(drop).ok_or(PM_NO_RESULT)
}

/// The reason for the last PM_REFUSED, as a text of at most 116 bytes; or PM_NO_RESULT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_device_reason(
    device: *mut pm_device,
    buffer: *mut c_char,
    size: usize,
) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe { with(device, |it| put_words(it.reason.as_ref().map(Reason::as_str), buffer, size)) }
}

/// Why a script was last stopped, as a text of at most 120 bytes; or PM_NO_RESULT. It outlasts a reset.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_device_crash(
    device: *mut pm_device,
    buffer: *mut c_char,
    size: usize,
) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe { with(device, |it| put_words(it.device.crash().map(|crash| crash.message()), buffer, size)) }
}
