//! What a machine can tell of itself: its trap, its tasks and its snapshot.

use core::ffi::{c_char, c_void};

use pmachine_core::TrapKind;
use pmachine_core::words::{Word, say};

use crate::machine::{pm_machine, with};
use crate::pointers::{Out, put_text, slice, slice_mut};
use crate::status::pm_status::{self, *};

/// What went wrong. `docs/pcode.md` lists the kinds, under "Traps".
#[repr(i32)]
#[allow(missing_docs, dead_code)]
pub enum pm_trap_kind {
    PM_TRAP_ERROR = 0,
    PM_TRAP_STORE = 1,
    PM_TRAP_RANGE = 2,
    PM_TRAP_OVERFLOW = 3,
    PM_TRAP_DIVISION = 4,
    PM_TRAP_REAL = 5,
    PM_TRAP_NIL = 6,
    PM_TRAP_ADDRESS = 7,
    PM_TRAP_UNDERFLOW = 8,
    PM_TRAP_JUMP = 9,
    PM_TRAP_END = 10,
    PM_TRAP_INSTRUCTION = 11,
    PM_TRAP_CASE = 12,
    PM_TRAP_INPUT = 13,
    PM_TRAP_HOST = 14,
    PM_TRAP_ASSERTION = 15,
    PM_TRAP_FILE = 16,
    PM_TRAP_DEADLOCK = 17,
}

/// Fails to compile when the core gains a kind.
const _: () = assert!(
    TrapKind::ALL.len() == pm_trap_kind::PM_TRAP_DEADLOCK as usize + cfg!(feature = "tasks") as usize
);

/// The trap that a run has ended in.
#[repr(C)]
pub struct pm_trap {
    /// A `pm_trap_kind`.
    kind: i32,
    /// The offset in the code of the instruction. `pmachine dis` shows its source line.
    address: u32,
    /// The index of the task that trapped, or -1.
    task: i32,
}

/// The trap that the last run ended in. It gives PM_NO_RESULT if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_last_trap(machine: *mut pm_machine, trap: *mut pm_trap) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |bound| {
            let (out, machine) = (Out::new(trap)?, bound.script.machine());
            let trap = machine.trap().ok_or(PM_NO_RESULT)?;
            #[cfg(feature = "tasks")]
            let task = machine.task().map_or(-1, |task| task as i32);
            #[cfg(not(feature = "tasks"))]
            let task = -1;
            out.set(pm_trap { kind: trap.kind() as i32, address: trap.address(), task });
            Ok(())
        })
    }
}

/// That trap in words, with its values and the script's own message. Like every text that the library gives, it is
/// UTF-8 with no control character, and ends in a NUL. With PM_TOO_SMALL the buffer has as much as fits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_trap_words(
    machine: *mut pm_machine,
    buffer: *mut c_char,
    size: usize,
) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |bound| {
            let (trap, program) = (bound.script.machine().trap(), bound.script.machine().program());
            put_text(buffer, size, &|put| trap.iter().for_each(|trap| trap.say(program.as_ref(), put)))?;
            trap.map(drop).ok_or(PM_NO_RESULT)
        })
    }
}

/// Where the script is: the offset of the current instruction, and then one within each call that led there.
/// `count` is set to how many there are, and the innermost `capacity` are stored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_backtrace(
    machine: *mut pm_machine,
    offsets: *mut u32,
    capacity: usize,
    count: *mut usize,
) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |bound| {
            let (out, mut room) = (Out::new(count)?, slice_mut(offsets, capacity)?.iter_mut());
            let store = |offset| room.next().into_iter().for_each(|place| *place = offset);
            out.set(bound.script.machine().backtrace().map(store).count());
            Ok(())
        })
    }
}

/// The name of the import or export that the last error was about, as a text. After a refusal by `pm_load`, ask while
/// that image is still there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_culprit(machine: *mut pm_machine, buffer: *mut c_char, size: usize) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |bound| {
            let name = bound.culprit.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            put_text(buffer, size, &|put| say(put, "%", &[Word::Text(name)]))
        })
    }
}

/// What a task is doing.
#[repr(i32)]
#[cfg_attr(not(feature = "tasks"), allow(dead_code))]
pub enum pm_task_state {
    /// It has not begun, or has yielded.
    PM_TASK_READY,
    /// It has the turn, or had it when it trapped.
    PM_TASK_RUNNING,
    /// The condition of its `await` was false.
    PM_TASK_AWAITING,
    /// It waits for an import.
    PM_TASK_PENDING,
    /// It has ended, or was stopped.
    PM_TASK_ENDED,
}

/// How many tasks the script has. An import that `waits` is told the index of the one that calls it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_task_count(machine: *mut pm_machine, count: *mut usize) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |bound| {
            let (out, _program) = (Out::new(count)?, bound.script.machine().program().ok_or(PM_NO_PROGRAM)?);
            #[cfg(feature = "tasks")]
            out.set(_program.tasks().len());
            #[cfg(not(feature = "tasks"))]
            out.set(0);
            Ok(())
        })
    }
}

/// What the task with this index is doing, and its name as a text. `name` may be NULL.
#[unsafe(no_mangle)]
#[cfg_attr(not(feature = "tasks"), allow(unused_variables))]
pub unsafe extern "C" fn pm_task(
    machine: *mut pm_machine,
    index: usize,
    state: *mut pm_task_state,
    name: *mut c_char,
    size: usize,
) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |bound| {
            let (out, machine) = (Out::new(state)?, bound.script.machine());
            #[cfg(feature = "tasks")]
            if let Some(task) = machine.program().and_then(|program| program.tasks().nth(index)) {
                use pmachine_core::TaskState;
                out.set(match machine.task_state(index) {
                    TaskState::Ready => pm_task_state::PM_TASK_READY,
                    TaskState::Running => pm_task_state::PM_TASK_RUNNING,
                    TaskState::Awaiting => pm_task_state::PM_TASK_AWAITING,
                    TaskState::Import(_) => pm_task_state::PM_TASK_PENDING,
                    _ => pm_task_state::PM_TASK_ENDED,
                });
                return if name.is_null() {
                    Ok(())
                } else {
                    put_text(name, size, &|put| say(put, "%", &[Word::Text(task.name)]))
                };
            }
            Err(PM_INVALID)
        })
    }
}

/// Saves the machine at any pause. `length` is set to the bytes that this takes, also with PM_TOO_SMALL, so a buffer
/// of NULL and 0 asks for them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_snapshot(
    machine: *mut pm_machine,
    buffer: *mut c_void,
    capacity: usize,
    length: *mut usize,
) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |bound| {
            let (out, machine) = (Out::new(length)?, bound.script.machine());
            out.set(machine.snapshot_len());
            machine.snapshot(slice_mut(buffer.cast(), capacity)?)?;
            Ok(())
        })
    }
}

/// Goes on from a snapshot of the image that is loaded. One that is refused changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_restore(
    machine: *mut pm_machine,
    snapshot: *const c_void,
    length: usize,
) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe { with(machine, |bound| Ok(bound.script.machine_mut().restore(slice(snapshot.cast(), length)?)?)) }
}
