//! Calls of exports, and exported variables.

use core::ffi::c_void;

use pmachine_core::bindings::Fault;
use pmachine_core::bindings::glue::{self, Memory};

use super::types::pm_glue_kind::{PM_GLUE_BYTES, PM_GLUE_STRING};
use super::types::pm_type;
use crate::machine::{pm_machine, with};
use crate::pointers::{checked, slice};
use crate::status::{Outcome, pm_status};

/// For generated code: an export. A variable is like a function with no parameters.
#[repr(C)]
pub struct pm_export {
    number: usize,
    parameters: usize,
    /// Those of the parameters.
    types: *const pm_type,
    /// NULL for a procedure.
    result: Option<&'static pm_type>,
}

/// For generated code: where an argument or a result lies, and the length of a string or an open array.
#[repr(C)]
pub struct pm_value {
    data: *const c_void,
    length: usize,
}

impl pm_type {
    /// Whether the firmware gives it as characters and a length.
    fn is_text(&self) -> bool {
        self.kind == PM_GLUE_STRING && !self.is_var && !self.is_open
    }

    /// Whether the firmware is given it as a slice of STORE, if it is a result or a variable.
    fn is_slice(&self) -> bool {
        self.is_text() || self.kind == PM_GLUE_BYTES
    }

    /// NULL stands only for no characters or elements.
    fn check(&self, value: &pm_value) -> Outcome {
        let is_empty = (self.is_open || self.is_text()) && value.length == 0;
        if value.length > i32::MAX as usize {
            Err(pm_status::PM_WRONG_LENGTH)
        } else if is_empty {
            Ok(())
        } else {
            checked(value.data.cast::<u8>()).map(drop)
        }
    }

    /// Copies a value that has passed that check to one of the script's addresses.
    unsafe fn put(&self, memory: &mut Memory<'_>, address: i32, value: &pm_value) -> Result<(), Fault> {
        // SAFETY: the value is of this type.
        unsafe {
            match self.is_text() {
                true => memory.write_string(
                    address,
                    self.high as u16,
                    slice(value.data.cast(), value.length).unwrap_or_default(),
                ),
                false => self.store(
                    memory,
                    address,
                    value.data.cast(),
                    if self.is_open { value.length } else { 1 },
                ),
            }
        }
    }

    /// Gives the firmware the value that is at hand.
    unsafe fn take(&self, mut memory: Memory<'_>, value: &mut pm_value) -> Result<(), Fault> {
        if self.is_scalar() {
            // SAFETY: the value is of this type.
            return unsafe { self.give(memory.cell(), value.data.cast_mut().cast()) };
        }
        let address = memory.pass(self.extent(), 1);
        let span = match self.kind {
            PM_GLUE_STRING => memory.text(address, self.high as u16)?,
            // As if to be written, so that it is not among the constants.
            PM_GLUE_BYTES => memory.run(address, self.high, true)?,
            // SAFETY: as above.
            _ => return unsafe { self.fetch(&memory, address, value.data.cast_mut().cast(), 1) },
        };
        let bytes = memory.into_bytes(&span);
        *value = pm_value { data: bytes.as_ptr().cast(), length: bytes.len() };
        Ok(())
    }
}

impl pm_export {
    unsafe fn arguments<'a>(
        &self,
        values: *const pm_value,
    ) -> impl Iterator<Item = (&'a pm_type, &'a pm_value)> + Clone {
        // SAFETY: generated code has a type and a value for each parameter.
        (0..self.parameters).map(move |at| unsafe { (&*self.types.add(at), &*values.add(at)) })
    }

    fn check_result(&self, value: &pm_value) -> Outcome {
        self.result.filter(|ty| !ty.is_slice()).map_or(Ok(()), |ty| ty.check(value))
    }
}

/// For generated code: whether the script has an export.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_has(machine: *mut pm_machine, number: usize) -> bool {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |bound| {
            glue::has(&mut bound.script, number).then_some(()).ok_or(pm_status::PM_NO_EXPORT)
        }) == pm_status::PM_OK
    }
}

/// For generated code: the whole of a call whose cells need no check. `result` is NULL for a procedure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_call(
    machine: *mut pm_machine,
    number: usize,
    cells: *const i32,
    count: usize,
    fuel: u32,
    result: Option<&mut i32>,
) -> pm_status {
    // SAFETY: the crate's contract, and generated code has at least one cell.
    unsafe {
        with(machine, |bound| {
            let cells = || Ok(core::slice::from_raw_parts(cells, count));
            let collect =
                |cell: Result<i32, Fault>| result.map_or(Ok(()), |result| cell.map(|cell| *result = cell));
            glue::call(&mut bound.script, &mut bound.firmware, number, cells, fuel, collect)
                .map_err(|failure| bound.failed(&failure))
        })
    }
}

/// For generated code: begins a call. `cells` has room for its arguments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_start(
    machine: *mut pm_machine,
    routine: &pm_export,
    values: *const pm_value,
    cells: *mut i32,
) -> pm_status {
    // SAFETY: the crate's contract, and the rest is generated code's.
    unsafe {
        with(machine, |bound| {
            routine.arguments(values).try_for_each(|(ty, value)| ty.check(value))?;
            let begun = glue::start(&mut bound.script, routine.number, |memory| {
                let mut count = 0;
                let mut push = |cell| {
                    cells.add(count).write(cell);
                    count += 1;
                };
                for (ty, value) in routine.arguments(values) {
                    if ty.is_scalar() {
                        push(ty.cell(value.data.cast())?);
                        continue;
                    }
                    let length = ty.is_open.then_some(value.length);
                    let address = memory.reserve(ty.extent(), length)?;
                    ty.put(memory, address, value)?;
                    push(address);
                    length.inspect(|&length| push(length as i32));
                }
                if let Some(ty) = routine.result.filter(|ty| !ty.is_scalar()) {
                    push(memory.reserve(ty.extent(), None)?);
                }
                Ok(core::slice::from_raw_parts(cells, count))
            });
            begun.map_err(|refusal| bound.refused(refusal))
        })
    }
}

/// For generated code: reads the `var` arguments and the result of the call that has returned. The result's value
/// follows those of the parameters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_result(
    machine: *mut pm_machine,
    routine: &pm_export,
    values: *mut pm_value,
) -> pm_status {
    // SAFETY: the crate's contract, and the rest is generated code's.
    unsafe {
        with(machine, |bound| {
            let (arguments, result) = (routine.arguments(values), &mut *values.add(routine.parameters));
            arguments.clone().filter(|(ty, _)| ty.is_var).try_for_each(|(ty, value)| ty.check(value))?;
            routine.check_result(result)?;
            let needed = routine.result.is_some() || arguments.clone().any(|(ty, _)| ty.is_var);
            let collected = glue::result(&mut bound.script, routine.number, needed, |mut memory| {
                for (ty, value) in arguments.filter(|(ty, _)| !ty.is_scalar()) {
                    let (address, count) = match ty.is_open {
                        true => {
                            (memory.pass_open(ty.extent(), ty.is_var.then_some(value.length))?, value.length)
                        }
                        false => (memory.pass(ty.extent(), 1), 1),
                    };
                    if ty.is_var {
                        ty.fetch(&memory, address, value.data.cast_mut().cast(), count)?;
                    }
                }
                routine.result.map_or(Ok(()), |ty| ty.take(memory, result))
            });
            collected.map_err(|refusal| bound.refused(refusal))
        })
    }
}

/// Has `act` use a variable, which is at hand in the memory that it is given.
#[inline(always)]
unsafe fn with_variable(
    machine: *mut pm_machine,
    variable: &pm_export,
    checks: Outcome,
    act: impl FnOnce(&pm_type, Memory<'_>) -> Result<(), Fault>,
) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |bound| {
            let ty = checks.and(variable.result.ok_or(pm_status::PM_INVALID))?;
            glue::variable(&mut bound.script, variable.number, |memory| act(ty, memory))
                .map_err(|refusal| bound.refused(refusal))
        })
    }
}

/// For generated code: reads a variable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_get(
    machine: *mut pm_machine,
    variable: &pm_export,
    value: &mut pm_value,
) -> pm_status {
    // SAFETY: the crate's contract, and the value is of the variable's type.
    unsafe {
        with_variable(machine, variable, variable.check_result(value), |ty, memory| ty.take(memory, value))
    }
}

/// For generated code: writes a variable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_set(
    machine: *mut pm_machine,
    variable: &pm_export,
    value: &pm_value,
) -> pm_status {
    // SAFETY: as above.
    unsafe {
        with_variable(
            machine,
            variable,
            variable.result.map_or(Ok(()), |ty| ty.check(value)),
            |ty, mut memory| {
                let address = memory.pass(ty.extent(), 1);
                ty.put(&mut memory, address, value)
            },
        )
    }
}

/// Changes the bytes of a variable where they lie.
pub type pm_edit = Option<unsafe extern "C" fn(context: *mut c_void, bytes: *mut u8, length: usize)>;

/// For generated code: has a function change an array of bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_edit(
    machine: *mut pm_machine,
    variable: &pm_export,
    edit: pm_edit,
    context: *mut c_void,
) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with_variable(machine, variable, edit.map(drop).ok_or(pm_status::PM_NULL), |ty, mut memory| {
            let address = memory.pass(ty.extent(), 1);
            let span = memory.run(address, ty.high, true)?;
            let bytes = memory.bytes_mut(&span);
            edit.inspect(|edit| edit(context, bytes.as_mut_ptr(), bytes.len()));
            memory.give_back(&span);
            Ok(())
        })
    }
}
