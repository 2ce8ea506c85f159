//! The arguments and results of imports.

use core::ffi::{CStr, c_char, c_void};

use pmachine_core::bindings::Fault;
use pmachine_core::bindings::glue::{Cursor, Memory, Real, Scalar, Span};

use super::types::pm_type;
use crate::pointers::checked;
use crate::status::{Outcome, pm_status, status};

/// For generated code: the script's memory while an import is called.
pub struct pm_access(());

#[inline(always)]
unsafe fn memory<'a>(access: *mut pm_access) -> &'a mut Memory<'a> {
    // SAFETY: generated code passes on what `by_address` was given.
    unsafe { &mut *access.cast() }
}

/// For generated code: bytes of a script that are lent.
#[repr(C)]
pub struct pm_slice {
    data: *mut u8,
    length: usize,
    span: [u32; 5],
}

impl pm_slice {
    /// Fills in one that is not initialised.
    #[inline(never)]
    unsafe fn lend(
        slice: *mut Self,
        memory: &mut Memory<'_>,
        span: &Result<Span, Fault>,
        is_written: bool,
    ) -> pm_status {
        const { assert!(size_of::<Span>() <= size_of::<[u32; 5]>() && align_of::<Span>() == 4) };
        status(|| {
            let span = span.as_ref().map_err(|&fault| fault)?;
            let bytes = if is_written {
                core::ptr::from_mut(memory.bytes_mut(span))
            } else {
                core::ptr::from_ref(memory.bytes(span)).cast_mut()
            };
            // SAFETY: generated code has such a variable.
            unsafe {
                ((*slice).data, (*slice).length) = (bytes.cast(), bytes.len());
                (&raw mut (*slice).span).cast::<Span>().write(*span);
            }
            Ok(())
        })
    }

    unsafe fn span<'a>(slice: *const Self) -> &'a Span {
        // SAFETY: `lend` has put one there.
        unsafe { &*(&raw const (*slice).span).cast() }
    }
}

/// A `var` string of an import, or the string that it gives. Change `text` and `length`, or use `pm_string_set`.
#[repr(C)]
pub struct pm_string {
    /// It lies in STORE, and has no NUL.
    text: *mut c_char,
    length: usize,
    capacity: usize,
}

/// An open array of an import, whose elements are not bytes. Use `pm_array_get` and `pm_array_set`, and only until
/// the import returns.
#[repr(C)]
pub struct pm_array {
    /// How many elements it has. The other fields are the library's.
    length: usize,
    access: *mut pm_access,
    element: *const pm_type,
    slice: pm_slice,
}

/// Copies as much of `text` as fits, as Pascal does. It gives PM_WRONG_LENGTH if that was not all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_string_set(string: *mut pm_string, text: *const c_char) -> pm_status {
    // SAFETY: the crate's contract.
    status(|| unsafe {
        let (string, text) = (&mut *checked(string)?, CStr::from_ptr(checked(text)?).to_bytes());
        string.length = text.len().min(string.capacity);
        string.text.cast::<u8>().copy_from(text.as_ptr(), string.length);
        if string.length == text.len() { Ok(()) } else { Err(pm_status::PM_WRONG_LENGTH) }
    })
}

impl pm_array {
    /// Checks the arguments of `get` and `set`, and gives the array and the place of the element among its bytes.
    unsafe fn place<'a>(
        array: *const Self,
        index: usize,
        size: usize,
    ) -> Outcome<(&'a Self, &'a pm_type, usize)> {
        // SAFETY: the array is the one that the import was given.
        let (array, element) = unsafe { (&*checked(array)?, &*(*array).element) };
        let stride = array
            .slice
            .length
            .checked_div(array.length)
            .filter(|_| index < array.length)
            .ok_or(Fault::WrongLength)?;
        if size == element.size { Ok((array, element, index * stride)) } else { Err(pm_status::PM_INVALID) }
    }
}

/// Copies out the element at an index from 0. `size` is the `sizeof` of its C type, which the bindings name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_array_get(
    array: *const pm_array,
    index: usize,
    element: *mut c_void,
    size: usize,
) -> pm_status {
    // SAFETY: the crate's contract.
    status(|| unsafe {
        let (array, ty, at) = pm_array::place(array, index, size)?;
        let (memory, span) = (memory(array.access), pm_slice::span(&array.slice));
        ty.read(
            &mut memory.cursor(span),
            memory.bytes(span).get(at..).unwrap_or_default(),
            checked(element)?.cast(),
        );
        Ok(())
    })
}

/// Changes that element of a `var` array: wholly, or not at all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_array_set(
    array: *mut pm_array,
    index: usize,
    element: *const c_void,
    size: usize,
) -> pm_status {
    // SAFETY: the crate's contract.
    status(|| unsafe {
        let (array, ty, at) = pm_array::place(array, index, size)?;
        let (memory, span) = (memory(array.access), pm_slice::span(&array.slice));
        let (cursor, element) =
            (memory.cursor(span), ty.is_var.then(|| checked(element)).ok_or(pm_status::PM_INVALID)??);
        Ok(ty.write_all(
            cursor,
            memory.bytes_mut(span).get_mut(at..).unwrap_or_default(),
            element.cast(),
            1,
        )?)
    })
}

/// For generated code: the next cell of the arguments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_cell(access: *mut pm_access) -> i32 {
    // SAFETY: it is generated code's.
    unsafe { memory(access) }.cell()
}

/// For generated code: the index of the task that calls, or -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_task(access: *mut pm_access) -> i32 {
    // SAFETY: it is generated code's.
    unsafe { memory(access) }.caller().task().map_or(-1, |task| task as i32)
}

/// For generated code: the real in a cell.
#[unsafe(no_mangle)]
pub extern "C" fn pm_glue_real(cell: i32) -> f32 {
    f32::from_bits(cell as u32)
}

/// For generated code: the cell for a real.
#[unsafe(no_mangle)]
pub extern "C" fn pm_glue_real_cell(real: f32, cell: &mut i32) -> pm_status {
    status(|| Ok(Real::cell(real).map(|it| *cell = it)?))
}

/// For generated code: lends an array of bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_bytes(
    access: *mut pm_access,
    address: i32,
    count: i32,
    is_var: bool,
    slice: *mut pm_slice,
) -> pm_status {
    // SAFETY: they are generated code's.
    unsafe {
        let span = memory(access).run(address, count, is_var);
        pm_slice::lend(slice, memory(access), &span, is_var)
    }
}

/// For generated code: lends the characters of a string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_text(
    access: *mut pm_access,
    address: i32,
    capacity: u16,
    slice: *mut pm_slice,
) -> pm_status {
    // SAFETY: they are generated code's.
    unsafe {
        let span = memory(access).text(address, capacity);
        pm_slice::lend(slice, memory(access), &span, false)
    }
}

/// For generated code: ends the loan of bytes that were written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_give_back(access: *mut pm_access, slice: *const pm_slice) {
    // SAFETY: they are generated code's.
    unsafe { memory(access).give_back(pm_slice::span(slice)) }
}

/// For generated code: lends a string to be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_string(
    access: *mut pm_access,
    address: i32,
    capacity: u16,
    slice: *mut pm_slice,
    string: *mut pm_string,
) -> pm_status {
    // SAFETY: they are generated code's. The slice has the length and then room for `capacity` characters.
    unsafe {
        let span = memory(access).string(address, capacity);
        let length = span.map_or(0, |span| memory(access).lend_one(&span).string().len());
        let lent = pm_slice::lend(slice, memory(access), &span, true);
        if lent == pm_status::PM_OK {
            let text = (*slice).data.add((*slice).length.saturating_sub(capacity.into())).cast();
            string.write(pm_string { text, length, capacity: capacity.into() });
        }
        lent
    }
}

/// For generated code: ends that loan, with the length that the string now has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_end_string(
    access: *mut pm_access,
    slice: *const pm_slice,
    length: usize,
) -> pm_status {
    // SAFETY: they are generated code's.
    let (memory, span) = unsafe { (memory(access), pm_slice::span(slice)) };
    let fits = memory.lend_one(span).string().set_len(length);
    memory.give_back(span);
    if fits { pm_status::PM_OK } else { pm_status::PM_WRONG_LENGTH }
}

/// For generated code: lends an open array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_array(
    access: *mut pm_access,
    address: i32,
    count: i32,
    element: &pm_type,
    array: *mut pm_array,
) -> pm_status {
    // SAFETY: they are generated code's.
    unsafe {
        ((*array).length, (*array).access, (*array).element) = (count.max(0) as usize, access, element);
        let span = memory(access).span(address, element.extent(), count, element.is_var);
        pm_slice::lend(&raw mut (*array).slice, memory(access), &span, false)
    }
}

/// For generated code: copies an argument from the script.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_read(
    access: *mut pm_access,
    address: i32,
    ty: &pm_type,
    value: *mut c_void,
) -> pm_status {
    // SAFETY: they are generated code's.
    status(|| unsafe { Ok(ty.fetch(memory(access), address, value.cast(), 1)?) })
}

/// For generated code: gives a value zeros, or else the least, in all its parts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_clear(ty: &pm_type, value: *mut c_void) {
    // SAFETY: they are generated code's.
    unsafe { ty.read(&mut { Cursor::NOWHERE }, &[], value.cast()) }
}

/// For generated code: copies a `var` argument or a result to the script.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_glue_write(
    access: *mut pm_access,
    address: i32,
    ty: &pm_type,
    value: *const c_void,
) -> pm_status {
    // SAFETY: they are generated code's.
    status(|| unsafe { Ok(ty.store(memory(access), address, value.cast(), 1)?) })
}
