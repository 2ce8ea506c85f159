//! The caller's pointers: their checks, and what is made of them.

use core::ffi::{CStr, c_char, c_void};

use pmachine_core::bindings::glue::Link;
use pmachine_core::words::Put;
use pmachine_core::{MAX_STORE_CELLS, STORE_MARGIN};

use crate::status::Outcome;
use crate::status::pm_status::*;

/// The cells that a machine needs beyond its script's.
pub const PM_MARGIN: usize = 256;
const _: () = assert!(PM_MARGIN == STORE_MARGIN);

#[inline(always)]
pub fn checked<T>(pointer: *const T) -> Outcome<*mut T> {
    match pointer {
        _ if pointer.is_null() => Err(PM_NULL),
        _ if !pointer.is_aligned() => Err(PM_MISALIGNED),
        _ => Ok(pointer.cast_mut()),
    }
}

/// NULL stands for no elements.
pub unsafe fn slice<'a, T>(start: *const T, length: usize) -> Outcome<&'a [T]> {
    // SAFETY: the pointer has passed its checks, and the caller has stated the length.
    if length == 0 { Ok(&[]) } else { Ok(unsafe { core::slice::from_raw_parts(checked(start)?, length) }) }
}

pub unsafe fn slice_mut<'a, T>(start: *mut T, length: usize) -> Outcome<&'a mut [T]> {
    if length == 0 {
        Ok(&mut [])
    } else {
        // SAFETY: as above.
        Ok(unsafe { core::slice::from_raw_parts_mut(checked(start)?, length) })
    }
}

pub unsafe fn text(start: *const c_char) -> Outcome<&'static str> {
    // SAFETY: the caller's string ends in a NUL.
    unsafe { CStr::from_ptr(checked(start)?) }.to_str().or(Err(PM_INVALID))
}

/// Where a result is to go. It is checked before the work is done.
pub struct Out<T>(*mut T);

impl<T> Out<T> {
    #[inline(always)]
    pub unsafe fn new(pointer: *mut T) -> Outcome<Self> {
        checked(pointer).map(Self)
    }

    #[inline(always)]
    pub fn set(&self, value: T) {
        // SAFETY: the pointer has passed its checks.
        unsafe { self.0.write(value) }
    }
}

/// Puts what `message` says in a buffer, with a NUL. If it does not fit, it is cut after a whole character.
pub unsafe fn put_text(buffer: *mut c_char, size: usize, message: &dyn Fn(Put<'_>)) -> Outcome {
    // SAFETY: the caller has stated the size.
    let buffer = unsafe { slice_mut(checked(buffer)?.cast::<u8>(), size) }?;
    let (mut length, mut is_whole) = (0, size > 0);
    message(&mut |character| {
        let mut bytes = [0; 4];
        let bytes = character.encode_utf8(&mut bytes).as_bytes();
        match buffer.get_mut(length..=length + bytes.len()).filter(|_| is_whole) {
            Some(room) => length += room.iter_mut().zip(bytes).map(|(to, &byte)| *to = byte).count(),
            None => is_whole = false,
        }
    });
    buffer.get_mut(length).into_iter().for_each(|end| *end = 0);
    if is_whole { Ok(()) } else { Err(PM_TOO_SMALL) }
}

/// The caller's storage, cut up.
pub struct Storage<T> {
    pub head: *mut T,
    pub links: &'static mut [Link],
    pub cells: &'static mut [i32],
}

impl<T> Storage<T> {
    /// The head takes `HEAD` bytes, as the header's macros have it.
    #[inline(always)]
    pub unsafe fn new<const HEAD: usize>(start: *mut c_void, bytes: usize, links: usize) -> Outcome<Self> {
        const { assert!(size_of::<T>() <= HEAD && HEAD.is_multiple_of(8) && size_of::<Link>() == 8) };
        let start = checked(start.cast::<u64>().cast_const())?;
        let before_cells = links.saturating_mul(8).saturating_add(HEAD);
        let cells = bytes.saturating_sub(before_cells) / 4;
        if !start.addr().is_multiple_of(8) {
            return Err(PM_MISALIGNED);
        } else if cells <= STORE_MARGIN {
            return Err(PM_TOO_SMALL);
        }
        let cells = cells.min(MAX_STORE_CELLS + STORE_MARGIN);
        // SAFETY: the three parts lie apart within the storage, and zeros are links and cells.
        unsafe {
            let (first_link, first_cell) =
                (start.byte_add(HEAD).cast::<Link>(), start.byte_add(before_cells).cast());
            first_link.cast::<u32>().write_bytes(0, 2 * links + cells);
            let links = core::slice::from_raw_parts_mut(first_link, links);
            Ok(Self { head: start.cast(), links, cells: core::slice::from_raw_parts_mut(first_cell, cells) })
        }
    }
}

/// The first word of a machine or a device, which tells a live one from other bytes.
pub mod state {
    /// A machine that is ready for a call.
    pub(crate) const MACHINE: u32 = 0x5c;
    /// The same of a device.
    pub(crate) const DEVICE: u32 = 0x5d;
    /// A call on it has not returned.
    pub(crate) const IN_USE: u32 = 0x5e;
    /// It is a device's machine, and the device has taken it back.
    pub(crate) const TAKEN_BACK: u32 = 0x5f;
}

/// Checks an object that begins with its [`state`], and marks it as in use.
#[inline(never)]
unsafe fn claim(object: *mut u64, ready: u32) -> Outcome {
    let state = checked(object.cast_const())?.cast::<u32>();
    // SAFETY: the pointer has passed its checks. No reference covers the state, so a callback may come here.
    match unsafe { state.read() } {
        // SAFETY: as above.
        found if found == ready => unsafe { state.write(state::IN_USE) },
        state::IN_USE => return Err(PM_IN_USE),
        state::TAKEN_BACK => return Err(PM_NO_PROGRAM),
        _ => return Err(PM_INVALID),
    }
    Ok(())
}

/// What lies behind the pointer to a machine or a device.
#[repr(C, align(8))]
pub struct Guarded<T> {
    pub state: u32,
    pub inner: T,
}

impl<T> Guarded<T> {
    /// Lends the inside to `act`, which nothing else can then reach, if the state is `ready`.
    #[inline(always)]
    pub unsafe fn with(
        object: *mut Self,
        ready: u32,
        act: impl FnOnce(&mut T) -> Outcome,
    ) -> crate::status::pm_status {
        // SAFETY: `claim` finds a live object that is not in use, and bars others from it until the state is put back.
        crate::status::status(|| unsafe {
            claim(object.cast(), ready)?;
            let outcome = act(&mut (*object).inner);
            (*object).state = ready;
            outcome
        })
    }
}
