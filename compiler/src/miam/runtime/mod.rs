//! The run-time system: how it lays out STORE, and the linking of its P-code.
//!
//! ```text
//! 0                         FLOOR       NP                     TOP         end of STORE
//! | registers | routines' stack | free … | newest area … C-locale | a count for each DOWN |
//! ```
//!
//! An area's key is the address of its header, and its cell `i` lies at `key − 1 − i`. With the
//! header on top, the collector can walk from the oldest area down, sliding each one up.
//!
//! The `.pcode` files are P-code with three conveniences, which [`expand`] takes out again:
//! - `|` separates instructions on a line;
//! - a name in capitals is one of the constants below;
//! - `.routine NAME PARAMETERS : VARIABLES` begins a procedure, and names the cells of its frame.

use std::collections::HashMap;
use std::fmt::Write;

use pmachine_assembler::{Source, parse, pcode};

use super::Collect;
use super::models::{AREA_FIELDS, Models, NODE_FIELDS};
use super::program::{AROUND, Locale, Program, UPON};

const TEXTS: [&str; 4] = [
    include_str!("areas.pcode"),
    include_str!("collector.pcode"),
    include_str!("processes.pcode"),
    include_str!("deadlock.pcode"),
];

/// Declares each constant for both Rust and the P-code.
macro_rules! layout {
    ($($(#[$doc:meta])* $name:ident = $value:expr;)*) => {
        $($(#[$doc])* pub const $name: i32 = $value;)*
        const LAYOUT: &[(&str, i32)] = &[$((stringify!($name), $name)),*];
    };
}

layout! {
    // The header of an area begins with its span. The key of Nix is 0, where a header of zeros lies.
    SCOPE = 1;
    /// A place in the table of models.
    MODEL = 2;
    /// 0, but during a collection first the next area to scan, and then the area's new key.
    LINK = 3;
    HEADER = 4;

    // A process descriptor. It lies in its site, and is named by the address of its lowest cell.
    /// Its neighbours in a ring. The next one is in its first cell.
    PREVIOUS = 1;
    /// The distance up to the key of the area that holds it.
    HOME = 2;
    PARENT = 3;
    /// Where it goes on.
    LABEL = 4;
    /// How many of its children are not complete; −1 once it is discarded.
    CHILDREN = 5;
    SEMAPHORE_OFFSET = 6;
    /// The first of the keys, which fill the rest. The locale that a `JUMP` must leave to discard it.
    LOCALE = 7;
    /// These three are Nix unless it is halted. The semaphore is Nix too until it has started.
    SEMAPHORE = 8;
    SAVED_T = 9;
    SAVED_S = 10;
    PROCESS_CELLS = 11;

    // The registers.
    REGISTER_C = HEADER;
    REGISTER_T = HEADER + 1;
    REGISTER_S = HEADER + 2;
    REGISTER_P = HEADER + 3;
    /// The pointer that `locate` found.
    AREA = HEADER + 4;
    OFFSET = HEADER + 5;
    /// An address that one action needs twice.
    CELL = HEADER + 6;
    /// The index for a jump table.
    TARGET = HEADER + 7;
    /// The key of the newest area.
    FRESH = HEADER + 8;
    /// The end of the heap.
    TOP = HEADER + 9;
    /// What `visit` does with a key.
    PHASE = HEADER + 10;
    /// The first of the areas that are marked but not scanned.
    GREY = HEADER + 11;
    /// For a deadlock: at how many lines processes wait, and the first of those.
    PLACES = HEADER + 12;
    FIRST_LINE = HEADER + 13;
    SECOND_LINE = HEADER + 14;
    THIRD_LINE = HEADER + 15;
    /// The head of the ring of halted processes, longest waiting first.
    WAITING = HEADER + 16;
    /// The primal process, which heads the ring of those that run or have spawned, parents first.
    PRIMAL = WAITING + PROCESS_CELLS;
    /// The nodes of a model that wait to be walked, each with its address.
    PENDING = PRIMAL + PROCESS_CELLS;

    // The values of `PHASE`.
    MARKING = 0;
    UPDATING = 1;
    KEEPING = 2;

    /// Ends the list of grey areas. It is no key, and yet not 0, so it leaves the last one marked.
    NO_MORE = 1;
}

/// The cells of a P-code frame before its parameters.
pub const MARK_CELLS: i32 = 5;

/// The stack that is kept free, beyond twice the registers. Optimised code keeps room for the widest
/// frame, which is the main program's, above each `new`. The collector's calls need less than that.
const STACK_CELLS: i32 = 56;

pub fn key_register(locale: Locale) -> i32 {
    match locale {
        Locale::C => REGISTER_C,
        Locale::T => REGISTER_T,
        Locale::S => REGISTER_S,
    }
}

/// The run-time system for a program with `labels` in its jump table, and the cells of its registers.
pub fn link(program: &Program, labels: usize, collect: Collect) -> (pcode::Program, i32) {
    let (models, depth) = program.models.table();
    let down_lines: Vec<_> = program.downs().map(|(_, line)| line as i32).collect();
    let globals = PENDING + 2 * depth;
    let floor = 2 * globals + STACK_CELLS;
    let mut constants = HashMap::from([
        ("FLOOR", floor),
        ("COLLECT_BELOW", if collect == Collect::Always { i32::MAX } else { floor }),
        ("LABELS", labels as i32),
        ("DOWNS", down_lines.len() as i32),
        ("C_LOCALE_MODEL", Models::C_LOCALE.0),
        ("NEW_LOCALE_MODEL", Models::NEW_LOCALE.0),
        ("BELOW_TO_UPON", UPON + 1),
        ("BELOW_TO_AROUND", AROUND + 1),
    ]);
    constants.extend(LAYOUT.iter().copied());
    constants.extend(AREA_FIELDS.into_iter().zip(0..).chain(NODE_FIELDS.into_iter().zip(0..)));

    let text = expand(&TEXTS.concat(), &constants);
    let mut code = parse(&Source::new("run-time system", &text)).expect("the run-time system is P-code");
    for (name, words) in [("models", models), ("down_lines", down_lines)] {
        let declared = code.data.iter().position(|&(label, _)| code.label_name(label) == name);
        code.data[declared.expect("the run-time system declares it")].1 = pcode::Data::Words(words);
    }
    (code, globals)
}

/// Plain P-code for the text of the run-time system.
fn expand(text: &str, constants: &HashMap<&str, i32>) -> String {
    let (mut plain, mut frame) = (String::from(".line 0\n"), HashMap::new());
    for line in text.lines() {
        // A comment or a message takes the rest of its line.
        let (code, rest) = line.split_at(line.find([';', '"']).unwrap_or(line.len()));
        let mut words = code.split_whitespace();
        if code.starts_with(".routine") {
            let name = words.nth(1).expect("a routine has a name");
            let parameters = words.clone().take_while(|&word| word != ":").count();
            frame = words.filter(|&word| word != ":").zip(MARK_CELLS..).collect();
            let cells = MARK_CELLS as usize + frame.len();
            let _ = writeln!(plain, ".proc {name} \"{name}\" {parameters}\n{name}: ssp {cells}");
            continue;
        }
        for word in words {
            let _ = match frame.get(word).or(constants.get(word)) {
                Some(value) => write!(plain, "{value} "),
                None if word == "|" => writeln!(plain),
                None => write!(plain, "{word} "),
            };
        }
        let _ = writeln!(plain, "{rest}");
    }
    plain
}
