//! Any bytes as an image: it is refused, or it can be run, called and listed without a panic.

use pmachine_assembler::{DebugInfo, Disassembly, strip};
use pmachine_core::format::{self, section};
use pmachine_core::interface::{Exported, Type};
use pmachine_core::{
    Arguments, Error, Event, Host, InputKind, Machine, Program, STORE_MARGIN, Text, Value, Var, View,
};
use pmachine_desktop::Member;

/// The cells of the machines that are fuzzed.
pub const STORE: usize = 4096;

const FUEL: u32 = 2000;

/// How many exports, and parts of each value, are tried.
const FEW: usize = 4;

pub(super) type Fuzzed<'a> = Machine<'a, Vec<i32>>;

pub(super) fn check(input: &[u8]) {
    let mut image = input.to_vec();
    seal(&mut image);
    if let Ok(program) = Program::load(&image) {
        exercise(program);
        inspect(program);
    }
}

/// Puts the length and the checksum of an image or a snapshot right.
pub fn seal(bytes: &mut [u8]) {
    if bytes.len() >= format::HEADER {
        let length = (bytes.len() as u32).to_le_bytes();
        bytes[format::CHECKSUM_AT - 4..][..4].copy_from_slice(&length);
        let checksum = format::checksum(bytes).to_le_bytes();
        bytes[format::CHECKSUM_AT..][..4].copy_from_slice(&checksum);
    }
}

/// Does what `dis`, `info` and `--strip` do.
pub fn inspect(program: Program<'_>) {
    let listing = Disassembly::new(program).listing(None);
    super::source::assert_printable(&listing);
    let _ = (Member::imports(&program), Member::exports(&program));
    assert_eq!(Program::load(&strip(&program)).unwrap().id(), program.id());
}

pub(super) fn machine(program: Program<'_>) -> Option<Fuzzed<'_>> {
    Machine::new(program, vec![0; STORE + STORE_MARGIN]).ok()
}

/// Runs a program in each way that a host can, and checks that it never outruns its fuel.
pub fn exercise(program: Program<'_>) {
    let Some(mut machine) = machine(program) else { return };
    steps_are_paid_for(&mut machine);
    machine.load(program).unwrap();
    run(&mut machine, FUEL);
    assert!(machine.fuel_used() <= FUEL.into());
    use_exports(&mut machine);
    machine.load(program).unwrap();
    run_with_a_host(&mut machine);
}

/// Runs an instruction at a time, so that a loop that costs nothing fails and does not hang.
pub(super) fn steps_are_paid_for(machine: &mut Fuzzed<'_>) {
    // Between charges, code runs only forwards, or returns to a lower frame.
    let most = machine.program().unwrap().section(section::CODE).unwrap().len() * STORE;
    let (mut free, mut charges) = (0, 0);
    while charges < 100 {
        let before = machine.fuel_used();
        if !machine.step().is_ok_and(|event| answer(machine, event)) {
            return;
        }
        (free, charges) = if machine.fuel_used() == before { (free + 1, charges) } else { (0, charges + 1) };
        assert!(free <= most, "{free} instructions ran without fuel");
    }
}

/// Runs until `fuel` is spent, and then looks at the machine as a debugger would.
pub(super) fn run(machine: &mut Fuzzed<'_>, fuel: u32) {
    let (program, start) = (machine.program().unwrap(), machine.fuel_used());
    loop {
        match machine.run(fuel.saturating_sub(machine.fuel_used().wrapping_sub(start) as u32)) {
            Ok(event) if event != Event::OutOfFuel && answer(machine, event) => {}
            Ok(_) => break,
            Err(trap) => break drop(trap.message(&program).to_string()),
        }
    }
    assert!(machine.backtrace().count() <= STORE && machine.peak_store() <= STORE);
    if let Some(debug) = DebugInfo::of(&program) {
        debug.backtrace(machine.backtrace());
    }
}

/// Answers a request with anything, and says whether the run goes on.
fn answer(machine: &mut Fuzzed<'_>, event: Event) -> bool {
    match event {
        Event::Output => machine.output().write(drop),
        Event::Input(kind) => {
            let byte = b"12 -3.5e1\nx"[machine.fuel_used() as usize % 11];
            let value = match kind {
                InputKind::Byte | InputKind::Char => Some(Value::Char(byte)),
                InputKind::Integer => Some(Value::Integer(i32::from(byte) - 46)),
                _ => None,
            };
            machine.give_input(value).unwrap();
        }
        Event::Import(_) => {
            (0..FEW).for_each(|position| touch(machine.import_argument(position), FEW));
            let answered = (machine.answer(()).or_else(|_| machine.answer(1)))
                .or_else(|_| machine.answer("ab"))
                .or_else(|_| machine.answer((1, 2)));
            answered.or_else(|_| machine.answer_cell(machine.argument_cells().len() as i32)).unwrap();
        }
        _ => {}
    }
    event != Event::Done
}

/// Reads and writes a value and its first parts, as each kind of Rust type.
fn touch(view: Result<View<'_>, Error>, depth: usize) {
    let view = match view {
        Ok(view) => view,
        Err(error) => return drop(error.to_string()),
    };
    let _ = (view.get::<u8>(), view.get::<[i32; 3]>(), view.get::<(u8, i32)>(), view.field("level"));
    let _ = (view.get::<Value>().map(|value| view.set(value)), view.text().map(|text| text.to_string()));
    let _ = (view.set(1), view.set("ab"), view.set([1, 2, 3]), view.set((1, 2)));
    if depth > 0 && !view.is_empty() {
        touch(view.at(0), depth - 1);
        touch(view.at(view.len() - 1), depth - 1);
    }
}

/// So many arguments, each set as far as its type allows.
struct AnyArguments(usize);

impl Arguments for AnyArguments {
    fn count(&self) -> usize {
        self.0
    }

    fn elements(&self, position: usize) -> usize {
        position + 1
    }

    fn write(&self, _: usize, place: &View<'_>) -> Result<(), Error> {
        touch(Ok(place.clone()), 1);
        match *place.ty() {
            Type::Integer { high, .. } => place.set(high.min(3)),
            _ => Ok(()),
        }
    }
}

/// Reads and writes the exported variables, and calls the exported functions.
pub(super) fn use_exports(machine: &mut Fuzzed<'_>) {
    let results = |machine: &Fuzzed<'_>| {
        touch(machine.result_view(), FEW);
        (0..FEW).for_each(|position| touch(machine.var_argument(position), FEW));
        machine.snapshot_len();
    };
    results(machine);
    for export in machine.program().unwrap().exports().take(4 * FEW) {
        touch(machine.variable(export.name), FEW);
        if let Exported::Function(signature) = export.item {
            machine.abandon();
            if machine.start(export.name, AnyArguments(signature.parameters.count())).is_ok() {
                run(machine, FUEL / 10);
                results(machine);
            }
        }
    }
}

/// Binds the first import to closures of several shapes, of which at most one is likely to fit.
fn run_with_a_host(machine: &mut Fuzzed<'_>) {
    let Some(name) = machine.program().unwrap().imports().next().map(|import| import.name) else { return };
    // `Host` wants a name that lives for ever.
    let known = ["sample", "log", "fetch", "temperature"];
    let name = known.into_iter().find(|known| name.eq_ignore_ascii_case(known)).unwrap_or("f");
    let errors = [
        Host::new().import(name, |_: &mut (), channel: u8| channel).run(machine, &mut (), FUEL),
        Host::new().import(name, |_: &mut ()| 1.5).run(machine, &mut (), FUEL),
        Host::new().import(name, |_: &mut (), _: Text<'_>| ()).run(machine, &mut (), FUEL),
        Host::new().import(name, |_: &mut (), _: Var<'_, i32>| ()).run(machine, &mut (), FUEL),
    ];
    errors.into_iter().filter_map(Result::err).for_each(|error| drop(error.to_string()));
}
