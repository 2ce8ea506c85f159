/* pmachine for C99 and C++. cbindgen makes this file from the library's source: see `cargo xtask c --write`.
 *
 * The library allocates nothing and has no state of its own. A pointer may be NULL only where that is said; any other
 * NULL gives PM_NULL. Use a machine or a device from one thread at a time, and not from an interrupt. */

#ifndef PMACHINE_H
#define PMACHINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The bytes of storage for a machine whose script has `cells` cells. `items` is the `_ITEMS` of its bindings.
#define PM_MACHINE_BYTES(cells, items) (PM_BYTES_OF(PM_MACHINE_FIXED, PM_MACHINE_POINTERS, cells) + 8 * (size_t)(items))

// The same for a device.
#define PM_DEVICE_BYTES(cells, items) (PM_BYTES_OF(PM_DEVICE_FIXED, PM_DEVICE_POINTERS, cells) + 16 * (size_t)(items))

// Declares storage of so many bytes with the right alignment, as in `static PM_STORAGE(storage, bytes);`.
#define PM_STORAGE(name, bytes) uint64_t name[((bytes) + 7) / 8]

#define PM_BYTES_OF(fixed, pointers, cells) ((fixed) + (pointers) * sizeof(void *) + 4 * ((size_t)(cells) + PM_MARGIN))

#define PM_GLUE_TRY(step) do { pm_status pm_tried = (step); if (pm_tried != PM_OK) return pm_tried; } while (0)

// The bytes of settings that a device stores.
#define PM_SETTINGS_BYTES 512

// A part of `PM_DEVICE_BYTES`.
#define PM_DEVICE_FIXED 2368

// Another.
#define PM_DEVICE_POINTERS 112

// The `version` of the tables that this library reads.
#define PM_GLUE_VERSION 1

// A part of `PM_MACHINE_BYTES`.
#define PM_MACHINE_FIXED 160

// Another.
#define PM_MACHINE_POINTERS 32

// The cells that a machine needs beyond its script's.
#define PM_MARGIN 256

// PM_OK; above that, why a run has paused; below it, an error.
enum pm_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // It is done.
    PM_OK = 0,
    // The fuel is spent. Run again to go on.
    PM_OUT_OF_FUEL = 1,
    // An import answers later. The next run calls it again.
    PM_PENDING = 2,
    // All tasks are waiting. The chip may sleep, and any export can be called.
    PM_WAITING = 3,
    // The script reads, and waits for `pm_give_input`.
    PM_INPUT = 4,
    // The script did something wrong: see `pm_trap_words`.
    PM_TRAP = -1,
    // An import failed, which has ended the run.
    PM_FAILED = -2,
    // A pointer is NULL.
    PM_NULL = -3,
    // A pointer is not aligned.
    PM_MISALIGNED = -4,
    // The storage or a buffer is too small.
    PM_TOO_SMALL = -5,
    // An argument is not one that the function takes.
    PM_INVALID = -6,
    // The machine or device was used from one of its own callbacks.
    PM_IN_USE = -7,
    // The bytes are not a whole image of a version that this library reads.
    PM_BAD_IMAGE = -8,
    // The image needs a feature that the library was built without.
    PM_NEEDS_FEATURE = -9,
    // The bytes are not a whole snapshot of a version that this library reads.
    PM_BAD_SNAPSHOT = -10,
    // The snapshot is of another image.
    PM_OTHER_IMAGE = -11,
    // The device refuses, or its flash has failed: see `pm_device_reason`.
    PM_REFUSED = -12,
    // The script has no native code. It still runs.
    PM_INTERPRETED = -13,
    // No script is loaded, or the device's may not run now.
    PM_NO_PROGRAM = -20,
    // The script has an import that the interface lacks: see `pm_culprit`.
    PM_MISSING_IMPORT = -21,
    // The script has an import or export with other types than the interface: see `pm_culprit`.
    PM_WRONG_SIGNATURE = -22,
    // The script does not have the export.
    PM_NO_EXPORT = -23,
    // STORE is too small for the script, the call or the snapshot.
    PM_STORE_SIZE = -24,
    // The main program or a call has not ended. Run it to its end, or abandon it.
    PM_BUSY = -25,
    // No call of this export has returned.
    PM_NO_RESULT = -26,
    // A value is outside its declared range.
    PM_OUT_OF_RANGE = -27,
    // A real is infinite or not a number.
    PM_NOT_FINITE = -28,
    // A string is too long, an array has another length, or there is no such element.
    PM_WRONG_LENGTH = -29,
    // The script's address for a value is outside STORE.
    PM_BAD_ADDRESS = -30,
    // A script for machine 1 passes more than 1 KiB of text or bytes at once.
    PM_CANNOT_LEND = -31,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum pm_status pm_status;
#else
typedef int32_t pm_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a step of a device did.
enum pm_event
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // Nothing is due. When both steps say so, the chip may sleep for `pm_device_due_in`.
    PM_IDLE,
    // There may be more to do at once.
    PM_WORKING,
    // The machine is at the start of a script, and whatever ran before has ended. Make the outputs safe.
    PM_LOADED,
    // The main program has ended, and the stored settings are applied.
    PM_STARTED,
    // The script on trial is now the one that the device starts with.
    PM_CONFIRMED,
    // A script has crashed too often. The one before it is loaded next.
    PM_FELL_BACK,
    // A tick has ended.
    PM_TICKED,
    // The script was stopped, and `pm_device_crash` says why. Make the outputs safe.
    PM_STOPPED,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum pm_event pm_event;
#else
typedef int32_t pm_event;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// For generated code: the kind of a `pm_type`.
enum pm_glue_kind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    PM_GLUE_SIGNED,
    PM_GLUE_UNSIGNED,
    PM_GLUE_BOOLEAN,
    PM_GLUE_REAL,
    PM_GLUE_LONG,
    PM_GLUE_DOUBLE,
    PM_GLUE_STRING,
    PM_GLUE_ARRAY,
    PM_GLUE_BYTES,
    PM_GLUE_RECORD,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum pm_glue_kind pm_glue_kind;
#else
typedef uint8_t pm_glue_kind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a task is doing.
enum pm_task_state
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // It has not begun, or has yielded.
    PM_TASK_READY,
    // It has the turn, or had it when it trapped.
    PM_TASK_RUNNING,
    // The condition of its `await` was false.
    PM_TASK_AWAITING,
    // It waits for an import.
    PM_TASK_PENDING,
    // It has ended, or was stopped.
    PM_TASK_ENDED,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum pm_task_state pm_task_state;
#else
typedef int32_t pm_task_state;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Why the chip was reset.
enum pm_reset
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // It could be either of the others. The start is noted in flash, and again when it has lasted.
    PM_RESET_UNKNOWN,
    // No script could be the cause: a wake from deep sleep, say.
    PM_RESET_ORDINARY,
    // The watchdog or a fault. It counts against an uploaded script as a trap does.
    PM_RESET_FAULT,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum pm_reset pm_reset;
#else
typedef int32_t pm_reset;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What went wrong. `docs/pcode.md` lists the kinds, under "Traps".
enum pm_trap_kind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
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
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum pm_trap_kind pm_trap_kind;
#else
typedef int32_t pm_trap_kind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// For generated code: the script's memory while an import is called.
typedef struct pm_access pm_access;

// A machine, and all that keeps a good script in it.
typedef struct pm_device pm_device;

// A machine with its interface, from `pm_init` or `pm_device_machine`.
typedef struct pm_machine pm_machine;

// An interface. The header from `pmachine bindings` has one, called `UNIT_interface`.
typedef struct pm_interface {
    uint32_t version;
    const char *names;
    size_t names_length;
    const uint32_t (*fingerprints)[2];
    size_t imports;
    size_t items;
    pm_status (*by_value)(void *context, size_t import, const int32_t *cells, size_t count, int32_t *result);
    pm_status (*by_address)(void *context, size_t import, struct pm_access *access, int32_t *result);
} pm_interface;

// The flash that holds scripts and settings. Offsets count from wherever the three functions take 0 to be. Each
// function is given the device's context, and says whether it has succeeded.
typedef struct pm_flash {
    // The bytes that it has.
    uint32_t capacity;
    // The bytes that are read and written at once: 1, 2, 4 and so on up to 64. No word is written twice, and every
    // buffer is aligned to 8 bytes.
    uint32_t word;
    // The size of each sector, from offset 0. The last holds for the rest, so one is enough if all are alike.
    const uint32_t *sectors;
    size_t sector_count;
    // On flash that has ECC, it must fail for a torn word.
    bool (*read)(void *context, uint32_t offset, uint8_t *bytes, size_t length);
    bool (*write)(void *context, uint32_t offset, const uint8_t *bytes, size_t length);
    // Erases the whole sectors from `from` up to `to`.
    bool (*erase)(void *context, uint32_t from, uint32_t to);
    // The address at which offset 0 is mapped. Scripts run there, unless there is a `buffer`.
    size_t mapped_at;
    // For flash that is not mapped: RAM that a script is copied to. Otherwise NULL.
    uint8_t *buffer;
    size_t buffer_bytes;
} pm_flash;

// Whole sectors of the flash, from `start` up to `end`.
typedef struct pm_range {
    uint32_t start;
    uint32_t end;
} pm_range;

// Is given what a script writes, a byte at a time.
typedef void (*pm_write)(void *context, uint8_t byte);

// All that `pm_device_init` needs. It is copied, and what it points to must stay. Begin with zeros.
typedef struct pm_device_config {
    const struct pm_interface *interface;
    // For the imports and every callback. It may be NULL.
    void *context;
    struct pm_flash flash;
    // Each takes 256 bytes and the largest image.
    struct pm_range slots[2];
    // Two sectors or more.
    struct pm_range journal;
    // Two sectors or more, and at least 2 KiB. They store up to PM_SETTINGS_BYTES.
    struct pm_range settings;
    // The image that runs when no slot has a good one. Raise its version to retire the scripts in the field.
    const void *built_in;
    size_t built_in_length;
    uint32_t built_in_version;
    // The name that packages are signed for: 1 to 32 bytes.
    const char *product;
    // The owner's public keys, of 32 bytes each. With none, nobody may change the device.
    const uint8_t *keys;
    size_t key_count;
    // No two devices of the product may have the same.
    uint64_t chip_id;
    // Reading variables and crashes needs a key too.
    bool guards_reading;
    // Anyone may change the device, and the five fields above are not used.
    bool is_open;
    // A `pm_reset`.
    int32_t reset;
    // The exported procedure that is called every `period_ms`. A script that has tasks need not have it.
    const char *tick;
    uint32_t period_ms;
    // The limits of a tick, and how many good ticks confirm an upload. 0 stands for 20,000, 5,000 ms and 10.
    uint32_t fuel;
    uint32_t time_ms;
    uint32_t trial_ticks;
    // The milliseconds since any moment. It may wrap.
    uint32_t (*millis)(void *context);
    // Sends a whole reply to the desktop. One that is lost is asked for again.
    void (*send)(void *context, const uint8_t *bytes, size_t length);
    // Takes what the script writes. It may be NULL.
    pm_write write;
} pm_device_config;

// For generated code: a type, or the elements of an open array.
typedef struct pm_type {
    pm_glue_kind kind;
    bool is_packed;
    bool is_open;
    bool is_var;
    uint32_t units;
    uint32_t cells;
    // The bounds of an ordinal. `high` is also a string's capacity, and the number of elements or of fields.
    int32_t low;
    int32_t high;
    // In C. The offset is that of a field.
    size_t size;
    size_t offset;
    // The element, or the fields.
    const struct pm_type *parts;
} pm_type;

// For generated code: an export. A variable is like a function with no parameters.
typedef struct pm_export {
    size_t number;
    size_t parameters;
    // Those of the parameters.
    const struct pm_type *types;
    // NULL for a procedure.
    const struct pm_type *result;
} pm_export;

// For generated code: where an argument or a result lies, and the length of a string or an open array.
typedef struct pm_value {
    const void *data;
    size_t length;
} pm_value;

// Changes the bytes of a variable where they lie.
typedef void (*pm_edit)(void *context, uint8_t *bytes, size_t length);

// A `var` string of an import, or the string that it gives. Change `text` and `length`, or use `pm_string_set`.
typedef struct pm_string {
    // It lies in STORE, and has no NUL.
    char *text;
    size_t length;
    size_t capacity;
} pm_string;

// For generated code: bytes of a script that are lent.
typedef struct pm_slice {
    uint8_t *data;
    size_t length;
    uint32_t span[5];
} pm_slice;

// An open array of an import, whose elements are not bytes. Use `pm_array_get` and `pm_array_set`, and only until
// the import returns.
typedef struct pm_array {
    // How many elements it has. The other fields are the library's.
    size_t length;
    struct pm_access *access;
    const struct pm_type *element;
    struct pm_slice slice;
} pm_array;

// The trap that a run has ended in.
typedef struct pm_trap {
    // A `pm_trap_kind`.
    int32_t kind;
    // The offset in the code of the instruction. `pmachine dis` shows its source line.
    uint32_t address;
    // The index of the task that trapped, or -1.
    int32_t task;
} pm_trap;

// What `by_value` gives for an import that it does not have.
#define PM_GLUE_ELSEWHERE PM_NO_EXPORT

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Makes a device in `storage`, which is aligned to 8 bytes and must then stay where it is. `PM_DEVICE_BYTES` gives its
// size. The flash needs no preparing, and is first read by `pm_device_poll`.
pm_status pm_device_init(void *storage, size_t bytes, const struct pm_device_config *config, struct pm_device **device);

// Takes bytes from the desktop, in pieces of any size. Noise among them costs a retry.
pm_status pm_device_receive(struct pm_device *device, const uint8_t *bytes, size_t length);

// One step of the link and the flash: it answers a request, writes down what has happened, or loads the script that
// is due. After PM_REFUSED the device goes on as far as it can.
pm_status pm_device_poll(struct pm_device *device, pm_event *event);

// One turn of the script, which ends when the clock has gone on to the next millisecond. It runs the main program,
// the ticks and the tasks, holds them to their limits, and confirms an upload.
pm_status pm_device_run(struct pm_device *device, pm_event *event);

// The milliseconds until a step is due, unless bytes come or a pending import can answer first.
pm_status pm_device_due_in(struct pm_device *device, uint32_t *ms);

// Has an exported procedure with no parameters called as soon as nothing else is running, if the script has it. The
// name must stay. It gives PM_BUSY if another call is waiting, and needs the feature `tasks`.
pm_status pm_device_raise(struct pm_device *device, const char *handler);

// Has the device turn each script that it starts into native code in `memory`, which is as for `pm_native`.
pm_status pm_device_native(struct pm_device *device, void *memory, size_t bytes);

// Lends the device's machine, for its variables and exports, until the next call on the device. After that the
// machine gives PM_NO_PROGRAM. So does this function while the script may not run.
pm_status pm_device_machine(struct pm_device *device, struct pm_machine **machine);

// Takes the next bytes of a package that the firmware has fetched by its own means. It passes the same checks as an
// upload. After a refusal, or `pm_device_end_download`, the next bytes begin another.
pm_status pm_device_download(struct pm_device *device, const uint8_t *bytes, size_t length);

// Says that no more will come. If the package was whole, the next poll puts it on trial.
pm_status pm_device_end_download(struct pm_device *device);

// The reason for the last PM_REFUSED, as a text of at most 116 bytes; or PM_NO_RESULT.
pm_status pm_device_reason(struct pm_device *device, char *buffer, size_t size);

// Why a script was last stopped, as a text of at most 120 bytes; or PM_NO_RESULT. It outlasts a reset.
pm_status pm_device_crash(struct pm_device *device, char *buffer, size_t size);

// For generated code: whether the script has an export.
bool pm_glue_has(struct pm_machine *machine, size_t number);

// For generated code: the whole of a call whose cells need no check. `result` is NULL for a procedure.
pm_status pm_glue_call(struct pm_machine *machine,
                       size_t number,
                       const int32_t *cells,
                       size_t count,
                       uint32_t fuel,
                       int32_t *result);

// For generated code: begins a call. `cells` has room for its arguments.
pm_status pm_glue_start(struct pm_machine *machine,
                        const struct pm_export *routine,
                        const struct pm_value *values,
                        int32_t *cells);

// For generated code: reads the `var` arguments and the result of the call that has returned. The result's value
// follows those of the parameters.
pm_status pm_glue_result(struct pm_machine *machine, const struct pm_export *routine, struct pm_value *values);

// For generated code: reads a variable.
pm_status pm_glue_get(struct pm_machine *machine, const struct pm_export *variable, struct pm_value *value);

// For generated code: writes a variable.
pm_status pm_glue_set(struct pm_machine *machine, const struct pm_export *variable, const struct pm_value *value);

// For generated code: has a function change an array of bytes.
pm_status pm_glue_edit(struct pm_machine *machine, const struct pm_export *variable, pm_edit edit, void *context);

// Copies as much of `text` as fits, as Pascal does. It gives PM_WRONG_LENGTH if that was not all.
pm_status pm_string_set(struct pm_string *string, const char *text);

// Copies out the element at an index from 0. `size` is the `sizeof` of its C type, which the bindings name.
pm_status pm_array_get(const struct pm_array *array, size_t index, void *element, size_t size);

// Changes that element of a `var` array: wholly, or not at all.
pm_status pm_array_set(struct pm_array *array, size_t index, const void *element, size_t size);

// For generated code: the next cell of the arguments.
int32_t pm_glue_cell(struct pm_access *access);

// For generated code: the index of the task that calls, or -1.
int32_t pm_glue_task(struct pm_access *access);

// For generated code: the real in a cell.
float pm_glue_real(int32_t cell);

// For generated code: the cell for a real.
pm_status pm_glue_real_cell(float real, int32_t *cell);

// For generated code: lends an array of bytes.
pm_status pm_glue_bytes(struct pm_access *access, int32_t address, int32_t count, bool is_var, struct pm_slice *slice);

// For generated code: lends the characters of a string.
pm_status pm_glue_text(struct pm_access *access, int32_t address, uint16_t capacity, struct pm_slice *slice);

// For generated code: ends the loan of bytes that were written.
void pm_glue_give_back(struct pm_access *access, const struct pm_slice *slice);

// For generated code: lends a string to be written.
pm_status pm_glue_string(struct pm_access *access,
                         int32_t address,
                         uint16_t capacity,
                         struct pm_slice *slice,
                         struct pm_string *string);

// For generated code: ends that loan, with the length that the string now has.
pm_status pm_glue_end_string(struct pm_access *access, const struct pm_slice *slice, size_t length);

// For generated code: lends an open array.
pm_status pm_glue_array(struct pm_access *access,
                        int32_t address,
                        int32_t count,
                        const struct pm_type *element,
                        struct pm_array *array);

// For generated code: copies an argument from the script.
pm_status pm_glue_read(struct pm_access *access, int32_t address, const struct pm_type *ty, void *value);

// For generated code: gives a value zeros, or else the least, in all its parts.
void pm_glue_clear(const struct pm_type *ty, void *value);

// For generated code: copies a `var` argument or a result to the script.
pm_status pm_glue_write(struct pm_access *access, int32_t address, const struct pm_type *ty, const void *value);

// The trap that the last run ended in. It gives PM_NO_RESULT if there is none.
pm_status pm_last_trap(struct pm_machine *machine, struct pm_trap *trap);

// That trap in words, with its values and the script's own message. Like every text that the library gives, it is
// UTF-8 with no control character, and ends in a NUL. With PM_TOO_SMALL the buffer has as much as fits.
pm_status pm_trap_words(struct pm_machine *machine, char *buffer, size_t size);

// Where the script is: the offset of the current instruction, and then one within each call that led there.
// `count` is set to how many there are, and the innermost `capacity` are stored.
pm_status pm_backtrace(struct pm_machine *machine, uint32_t *offsets, size_t capacity, size_t *count);

// The name of the import or export that the last error was about, as a text. After a refusal by `pm_load`, ask while
// that image is still there.
pm_status pm_culprit(struct pm_machine *machine, char *buffer, size_t size);

// How many tasks the script has. An import that `waits` is told the index of the one that calls it.
pm_status pm_task_count(struct pm_machine *machine, size_t *count);

// What the task with this index is doing, and its name as a text. `name` may be NULL.
pm_status pm_task(struct pm_machine *machine, size_t index, pm_task_state *state, char *name, size_t size);

// Saves the machine at any pause. `length` is set to the bytes that this takes, also with PM_TOO_SMALL, so a buffer
// of NULL and 0 asks for them.
pm_status pm_snapshot(struct pm_machine *machine, void *buffer, size_t capacity, size_t *length);

// Goes on from a snapshot of the image that is loaded. One that is refused changes nothing.
pm_status pm_restore(struct pm_machine *machine, const void *snapshot, size_t length);

// Makes a machine with no script in `storage`, which is aligned to 8 bytes and must then stay where it is.
// `PM_MACHINE_BYTES` gives its size, and all that it has beyond that goes to the script too.
//
// Each import is given `context`, which may be NULL. A machine needs no ending: just use its storage again.
pm_status pm_init(void *storage,
                  size_t bytes,
                  const struct pm_interface *interface,
                  void *context,
                  struct pm_machine **machine);

// Checks an image, and goes to the start of its main program. The image runs where it lies, so it must stay there.
// If it is refused, the script that was running is as it was.
pm_status pm_load(struct pm_machine *machine, const void *image, size_t length);

// Runs the main program or the call in progress, until it is done (PM_OK), has spent `fuel`, or must wait.
// Only backward jumps, calls, returns and block operations cost fuel.
pm_status pm_run(struct pm_machine *machine, uint32_t fuel);

// As `pm_run`, and then it runs the script's tasks. It gives PM_WAITING when all of them wait, and PM_OK when all
// have ended or there are none.
pm_status pm_poll(struct pm_machine *machine, uint32_t fuel);

// Drops the main program or the call in progress, or forgets a trap. The script's variables stay as they are.
pm_status pm_abandon(struct pm_machine *machine);

// Sends what the script writes to a function, or with NULL drops it, as at first.
pm_status pm_on_output(struct pm_machine *machine, pm_write write);

// Answers PM_INPUT with a byte, or with -1 for the end of the input.
pm_status pm_give_input(struct pm_machine *machine, int32_t byte);

// The fuel that has been used since the script was loaded.
pm_status pm_fuel_used(struct pm_machine *machine, uint64_t *fuel);

// Turns the script that is loaded into Thumb-2 in `memory`: RAM that can be executed, is aligned to 4 bytes, and is
// then this machine's. Call it again after each `pm_load`. What does not fit is interpreted, and with PM_INTERPRETED
// all of it is. The library needs the feature `native`.
pm_status pm_native(struct pm_machine *machine, void *memory, size_t bytes);

// Gives PM_OK if the script runs as native code, and otherwise PM_INTERPRETED.
pm_status pm_is_native(struct pm_machine *machine);

// A status in words. It is never NULL.
const char *pm_status_words(int32_t status);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PMACHINE_H */
