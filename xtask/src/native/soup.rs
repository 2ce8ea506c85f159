//! Images of a few random slot-form instructions, whose operands lie at the edges that the checks guard.

use std::ops::Range;

use pmachine_compiler::Language;
use pmachine_core::Program;
use pmachine_core::format::{self, Layout, section};
use pmachine_core::isa::{BYTES, FETCH, Info, Kind, WORDS, byte_address, slot, stack};
use pmachine_tests::Dice;
use pmachine_tests::fuzz::seal;

use super::images::job_seed;
use super::twins::Job;

/// The cells of STORE in the firmware, and those of the images' constants, globals and task.
const CELLS: i32 = 2048;
const CONSTANTS: i32 = 24;
const GLOBALS: i32 = 300;
const TASK: Range<i32> = 100..160;

/// The slots that are given values first.
const SLOTS: usize = 10;

const IMPORTS: &str =
    ".import sample(channel: integer): integer\n.import drive(channel: integer, level: integer)\nstp";

pub fn jobs(seeds: Range<u64>) -> impl Iterator<Item = Job> {
    let model = pmachine_tests::image(IMPORTS, Language::Pcode, true);
    seeds.map(move |seed| {
        let dice = &mut Dice::new(seed);
        // Only with much fuel does a long run get past the check of its cost.
        let is_one_block = dice.chance(12);
        Job {
            image: image(&model, dice, is_one_block),
            seed: job_seed(dice) & !u32::from(dice.chance(80)),
            fuel: if is_one_block { 10_000 } else { 60 },
        }
    })
}

fn image(model: &[u8], dice: &mut Dice, is_one_block: bool) -> Vec<u8> {
    let (mut image, has_task) = (model[..format::HEADER].to_vec(), dice.chance(10));
    let mut add = |tag, content: &[u8]| {
        image.extend([&[tag][..], &(content.len() as u32).to_le_bytes(), content].concat())
    };
    add(section::CODE, &code(dice, has_task, is_one_block));
    add(section::WORDS, &Vec::from_iter((0..CONSTANTS).flat_map(|_| number(dice).to_le_bytes())));
    add(section::BYTES, &Vec::from_iter((0..CONSTANTS).map(|_| dice.pick(&[0, 1, 2, 200]))));
    add(
        section::IMPORTS,
        Program::load(model).ok().and_then(|it| it.section(section::IMPORTS)).unwrap_or_default(),
    );
    if has_task {
        add(
            section::TASKS,
            &[&[1], format::task::Row::new(TASK.start, TASK.end, 1).bytes(), b"\x01t"].concat(),
        );
    }
    let globals = dice.weighted(&[(6, GLOBALS), (3, CELLS)]) as u32;
    let layout = Layout { id: 0, globals, store_bound: 0, live_above_window: 256 };
    add(section::LAYOUT, postcard::to_slice(&layout, &mut [0; 32]).expect("a layout is four numbers"));
    seal(&mut image);
    image
}

fn number(dice: &mut Dice) -> i32 {
    let edges = [
        [CELLS, 4 * CELLS, GLOBALS, 4 * GLOBALS, 256, 32],
        [
            WORDS,
            WORDS + CONSTANTS,
            BYTES,
            BYTES + CONSTANTS,
            byte_address(WORDS),
            byte_address(WORDS + CONSTANTS),
        ],
        [i32::MAX, 1 << 28, 0x1_0000, 46_341, -0x100, 0x0101_0101],
        [1.5, -2.0, 3e38, f32::INFINITY, 1e-40, f32::NAN].map(|real: f32| real.to_bits() as i32),
    ];
    match dice.below(16) {
        0..7 => dice.range(-1..=9),
        7 => dice.range(0..=70),
        8 => dice.range(i32::MIN / 2..=i32::MAX / 2 - 1).wrapping_mul(2) >> dice.below(32),
        _ => {
            let edges = dice.weighted(&[(4, edges[0]), (4, edges[1]), (2, edges[2]), (1, edges[3])]);
            dice.pick(&edges).wrapping_add(dice.weighted(&[(4, 0), (3, -1), (1, 1), (1, -2), (1, -5)]))
        }
    }
}

/// In a task, the code begins after the main program's `stp`.
fn code(dice: &mut Dice, has_task: bool, is_one_block: bool) -> Vec<u8> {
    let mut code = Vec::from_iter(has_task.then_some(stack::Stp::OPCODE));
    let mut put =
        |opcode, first: &[u8], last: i32| code.extend([&[opcode], first, &last.to_le_bytes()].concat());
    if dice.chance(70) {
        put(slot::Enter::OPCODE, &[], dice.weighted(&[(9, 20), (1, CELLS)]));
    }
    if dice.chance(20) {
        put(slot::WindowFrame::OPCODE, &[], dice.pick(&[7, CELLS - 6, CELLS]));
    }
    for slot in 0..SLOTS as u8 {
        // A block is given constant bytes often enough to have them on both sides.
        let is_text = is_one_block && dice.chance(15);
        put(
            slot::Set::OPCODE,
            &[slot],
            if is_text { BYTES + dice.range(0..=CONSTANTS) } else { number(dice) },
        );
    }

    let mut rows = vec![];
    for _ in 0..=if is_one_block { 0 } else { dice.below(7) } {
        let often = [
            slot::Bytes::OPCODE,
            slot::Binary::OPCODE,
            slot::Unary::OPCODE,
            slot::Call::OPCODE,
            slot::Enter::OPCODE,
            slot::AndImm::OPCODE,
        ];
        let rare = [stack::Yield::OPCODE, stack::Await::OPCODE, stack::Out::OPCODE, stack::Pop::OPCODE];
        let any = slot::TABLE[dice.below(slot::TABLE.len())].opcode;
        let (often, rare, block) =
            (dice.pick(&often), dice.pick(&rare), dice.range(0..=2) as u8 + slot::Copy::OPCODE);
        let opcode = match is_one_block {
            true => dice.pick(&[block, slot::Bytes::OPCODE]),
            false => dice.weighted(&[(30, any), (8, often), (2, block), (1, rare)]),
        };
        let jumps =
            if let slot::Switch::OPCODE | slot::SwitchOr::OPCODE = opcode { dice.below(6) } else { 0 };
        rows.extend(
            [opcode].into_iter().chain(vec![slot::Jump::OPCODE; jumps]).filter_map(pmachine_core::isa::info),
        );
    }
    let mut starts = vec![code.len() as i32];
    rows.iter().for_each(|row| starts.push(starts[starts.len() - 1] + row.size as i32));
    for (row, &next) in rows.iter().zip(&starts[1..]) {
        code.push(row.opcode);
        for &(name, kind) in row.operands {
            let target = dice.pick(&starts)
                + if dice.chance(5) { dice.range(-200..=20) / dice.range(1..=40) } else { 0 };
            let value = match kind {
                Kind::Offset => target - next,
                // Where there is an `enter 20`, it is before the first `set`.
                Kind::Target => dice.weighted(&[(3, target), (1, i32::from(has_task) + 5), (1, next + 5)]),
                _ => operand(dice, row, name, kind),
            };
            code.extend(&value.to_le_bytes()[..kind.size()]);
        }
    }
    code.push(stack::Stp::OPCODE);
    code.extend([0; FETCH]);
    code
}

fn operand(dice: &mut Dice, row: &Info, name: &str, kind: Kind) -> i32 {
    if dice.chance(2) {
        return number(dice);
    }
    match (kind, name) {
        (Kind::In | Kind::Out | Kind::InOut | Kind::Slot, _) => dice.below(SLOTS) as i32,
        (Kind::Operation, _) if row.opcode == slot::Bytes::OPCODE => {
            dice.range(0..=2) + i32::from(stack::Copyb::OPCODE)
        }
        (Kind::Operation, _) => dice.range(1..=stack::Ln::OPCODE.into()),
        (Kind::Any, _) if dice.chance(40) => 1,
        (Kind::Any | Kind::Numeric, _) => dice.range(0..=7),
        (Kind::Import, _) | (_, "results") => dice.range(0..=1),
        (_, "arguments") => dice.range(1..=2),
        (_, "n")
            if row.opcode == slot::Call::OPCODE || row.opcode == slot::Enter::OPCODE && dice.chance(50) =>
        {
            20
        }
        (_, "q" | "low") if dice.chance(60) => dice.range(0..=1),
        (Kind::Short, _) => dice.range(0..=4),
        _ => number(dice),
    }
}
