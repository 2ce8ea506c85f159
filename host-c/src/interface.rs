//! The table that `pmachine bindings` writes for an interface, and the calls of its imports.

use core::ffi::{c_char, c_void};

use pmachine_core::Output;
use pmachine_core::bindings::glue::{self, Arguments, Declared, Halt, Link, Memory, Serve};

use crate::glue::pm_access;
use crate::pointers::checked;
use crate::status::{Outcome, pm_status};

/// The `version` of the tables that this library reads.
pub const PM_GLUE_VERSION: u32 = 1;

/// What `by_value` gives for an import that it does not have.
pub const PM_GLUE_ELSEWHERE: pm_status = pm_status::PM_NO_EXPORT;

/// An interface. The header from `pmachine bindings` has one, called `UNIT_interface`.
#[repr(C)]
pub struct pm_interface {
    version: u32,
    names: *const c_char,
    names_length: usize,
    fingerprints: *const [u32; 2],
    imports: usize,
    items: usize,
    by_value: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            import: usize,
            cells: *const i32,
            count: usize,
            result: *mut i32,
        ) -> pm_status,
    >,
    by_address: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            import: usize,
            access: *mut pm_access,
            result: *mut i32,
        ) -> pm_status,
    >,
}

/// Is given what a script writes, a byte at a time.
pub type pm_write = Option<unsafe extern "C" fn(context: *mut c_void, byte: u8)>;

impl pm_interface {
    #[inline(always)]
    pub(crate) unsafe fn checked(pointer: *const Self) -> Outcome<&'static Self> {
        // SAFETY: the pointer has passed its checks, and a table is constant.
        let interface = unsafe { &*checked(pointer)? };
        if interface.version == PM_GLUE_VERSION { Ok(interface) } else { Err(pm_status::PM_INVALID) }
    }

    pub(crate) fn items(&self) -> usize {
        self.items
    }
}

/// An interface, and the room for its links.
pub struct Table {
    pub interface: &'static pm_interface,
    pub links: &'static mut [Link],
}

impl glue::Interface for Table {
    #[inline(always)]
    fn declared(&self) -> Declared {
        let pm_interface { names, names_length, fingerprints, imports, items, .. } = *self.interface;
        // SAFETY: the generated table has these lengths, and neither pointer is null.
        unsafe {
            let fingerprints = core::slice::from_raw_parts(fingerprints, items);
            Declared { names: core::slice::from_raw_parts(names.cast(), names_length), fingerprints, imports }
        }
    }

    #[inline(always)]
    fn links(&mut self) -> &mut [Link] {
        self.links
    }
}

/// The firmware's side of a run.
#[derive(Clone, Copy)]
pub struct Firmware {
    interface: &'static pm_interface,
    context: *mut c_void,
    /// Formats output for the caller's function. Firmware that gives none does not link it.
    output: Option<fn(&Firmware, Output<'_>)>,
    write: pm_write,
}

impl Firmware {
    pub fn new(interface: &'static pm_interface, context: *mut c_void) -> Self {
        Self { interface, context, output: None, write: None }
    }

    pub fn write_to(&mut self, write: pm_write) {
        let output: fn(&Self, Output<'_>) = |to, text| {
            // SAFETY: it is the caller's function, with the caller's context.
            text.write(|byte| to.write.iter().for_each(|write| unsafe { write(to.context, byte) }))
        };
        (self.output, self.write) = (Some(output), write);
    }
}

/// Generated code gives only statuses that it has named, whatever the firmware's functions return.
#[inline(always)]
fn reply(call: impl FnOnce(*mut i32) -> Option<pm_status>) -> Result<i32, Halt<pm_status>> {
    let mut result = 0;
    match call(&raw mut result) {
        Some(pm_status::PM_OK) => Ok(result),
        Some(pm_status::PM_PENDING) => Err(Halt::Pending),
        Some(PM_GLUE_ELSEWHERE) | None => Err(Halt::NeedsMemory),
        Some(status) => Err(Halt::Failed(status)),
    }
}

impl Serve<Firmware> for Table {
    type Error = pm_status;

    #[inline(always)]
    fn by_value(
        host: &mut Firmware,
        import: usize,
        Arguments(cells): Arguments<'_>,
    ) -> Result<i32, Halt<pm_status>> {
        reply(|result| {
            // SAFETY: it is the generated function, which reads no more than so many cells.
            Some(unsafe {
                host.interface.by_value?(host.context, import, cells.as_ptr().cast(), cells.len(), result)
            })
        })
    }

    #[inline(always)]
    fn by_address(
        host: &mut Firmware,
        import: usize,
        memory: &mut Memory<'_>,
    ) -> Result<i32, Halt<pm_status>> {
        let access = core::ptr::from_mut(memory).cast();
        // SAFETY: it is the generated function, which gives `access` only to `glue`, and only until it returns.
        reply(|result| Some(unsafe { host.interface.by_address?(host.context, import, access, result) }))
    }

    fn output(host: &mut Firmware, text: Output<'_>) {
        host.output.inspect(|output| output(host, text));
    }
}
