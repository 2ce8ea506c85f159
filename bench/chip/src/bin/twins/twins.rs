//! Gives two machines the same slices and the same answers, and compares them after each.

use core::task::Poll;

use board::{Board, Script};
use pmachine_core::{Event, Host, InputKind, Machine, Value};

type Twin<'a, 's> = Machine<'a, &'s mut [i32]>;

/// Output costs no fuel, so a run has a limit of its own.
const MAX_EVENTS: u32 = 20_000;

#[derive(Clone, Copy, PartialEq)]
pub struct Dice(u32);

impl Dice {
    pub fn new(seed: u32) -> Self {
        Self(seed.wrapping_mul(0x9e37_79b1))
    }

    pub fn below(&mut self, end: u32) -> u32 {
        self.mix(1);
        (self.0 >> 8) % end
    }

    fn mix(&mut self, value: i32) {
        self.0 = (self.0.rotate_left(13) ^ value as u32).wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
    }
}

/// What answers the imports, if they fit it.
#[derive(Clone, Copy, PartialEq)]
enum Hosting {
    Events,
    Host,
    Bindings,
}

/// Runs a slice. All that the script tells the host goes into `world`, and all its answers come from there.
fn slice(
    machine: &mut Twin<'_, '_>,
    (world, board): &mut (Dice, Board),
    fuel: u32,
    hosting: Hosting,
) -> Result<Event, ()> {
    if hosting == Hosting::Bindings
        && let mut script = Script::new(&mut *machine)
        && script.link().is_ok()
    {
        return script.run_until(board, fuel, |_| world.below(4) == 0).map_err(drop);
    }
    let mut host = Host::new()
        .import("sample", |world: &mut Dice, channel: i32| {
            world.mix(channel);
            if world.below(4) == 0 { Poll::Pending } else { Poll::Ready(world.below(100) as i32) }
        })
        .import("drive", |world: &mut Dice, channel: i32, level: i32| world.mix(channel ^ level << 8))
        .output(|world, text| text.write(|byte| world.mix(byte.into())));
    if hosting == Hosting::Host && host.link(&machine.program().unwrap()).is_ok() {
        return host.run_until(machine, world, fuel, |world| world.below(4) == 0).map_err(drop);
    }
    let event = machine.run(fuel).map_err(drop)?;
    match event {
        Event::Output => machine.output().write(|byte| world.mix(byte.into())),
        Event::Input(kind) => machine
            .give_input(Some(match (kind, world.below(7) + 4) {
                (InputKind::Integer, number) => Value::Integer(number as i32),
                (InputKind::Unsigned, number) => Value::Unsigned(number),
                (InputKind::Real, number) => Value::Real(number as f32 / 3.0),
                (InputKind::Boolean, number) => Value::Boolean(number > 6),
                (_, number) => Value::Char(b"12 -3.5e1\nx"[number as usize]),
            }))
            .map_err(drop)?,
        Event::Import(_) if machine.task().is_some() && world.below(2) == 0 => _ = machine.defer(),
        Event::Import(_) => {
            machine.argument_cells().iter().for_each(|&cell| world.mix(cell));
            machine.answer_cell(world.below(8) as i32).map_err(drop)?;
        }
        _ => {}
    }
    Ok(event)
}

/// Runs until the script ends or has had `fuel`, and says what first differs.
pub fn run(mut twins: [&mut Twin<'_, '_>; 2], dice: &mut Dice, fuel: u32) -> Result<(), &'static str> {
    let mut worlds = [0, 1].map(|_| (*dice, Board::new(|_| {})));
    let has_imports = twins[0].program().is_some_and(|program| program.imports().next().is_some());
    let hosting = [Hosting::Events, Hosting::Host, Hosting::Bindings]
        [dice.below(if has_imports { 3 } else { 2 }) as usize];
    let longest = [1, 2, 8, 100, fuel][dice.below(5) as usize];
    for count in 0..MAX_EVENTS.min(fuel) {
        // Slices grow, so that a long run ends.
        let part = dice.below(longest + count / 4 + 1).min(fuel - twins[0].fuel_used() as u32);
        crate::watchdog::allow(part / 20);
        let [first, second] = [0, 1].map(|it| slice(twins[it], &mut worlds[it], part, hosting));
        let [one, other] = &mut twins;
        same(first == second && one.trap() == other.trap(), "the event or the trap")?;
        same(worlds[0].0 == worlds[1].0, "the output or the imports")?;
        same(one.fuel_used() == other.fuel_used(), "the fuel")?;
        same(one.registers() == other.registers() && one.task() == other.task(), "the registers")?;
        same(one.peak_store() == other.peak_store(), "the peak of STORE")?;
        if dice.below(16 + count) == 0 {
            same(one.store() == other.store(), "STORE")?;
            exchange_snapshots(one, other)?;
        }
        same(one.wake() == other.wake(), "whether tasks wait")?;
        if first.is_err() || !one.is_busy() || one.fuel_used() >= fuel.into() {
            break;
        }
    }
    same(twins[0].store() == twins[1].store(), "STORE at the end")?;
    same(twins[0].backtrace().eq(twins[1].backtrace()), "the backtrace")
}

fn same(is_same: bool, what: &'static str) -> Result<(), &'static str> {
    is_same.then_some(()).ok_or(what)
}

/// Each goes on from the other's.
fn exchange_snapshots(one: &mut Twin<'_, '_>, other: &mut Twin<'_, '_>) -> Result<(), &'static str> {
    let (mut first, mut second) = ([0; 12_000], [0; 12_000]);
    match (one.snapshot(&mut first), other.snapshot(&mut second)) {
        (Ok(first), Ok(second)) => {
            same(first == second && one.restore(second) == other.restore(first), "a snapshot")
        }
        (first, second) => same(first.is_err() && second.is_err(), "taking a snapshot"),
    }
}
