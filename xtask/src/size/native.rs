//! What native code costs on the Cortex-M4: the compiler's flash and stack, and the size of what it makes.

use std::path::Path;

use anyhow::Result;

use super::{is_fmt, is_panic};
use crate::board::Board;
use crate::count::{self, Counter};
use crate::page::{self, Table, grouped};
use crate::rig;

/// The folders whose Pascal programs are compiled.
const PROGRAMS: [&str; 2] = ["bench/kernels", "examples"];

const FLASH: f64 = 12.0 * 1024.0;

/// Shows the table, and gives what is over its budget. `script` is an image that the probe can run.
pub fn weigh(script: &Path, write: bool) -> Result<Vec<String>> {
    let mut faults = Vec::new();
    let mut flash = |features: &[&str]| {
        let without = rig::firmware("probe", features, &[Board::Mps2])?.remove(0);
        let with = rig::firmware("probe", &[features, &["native"]].concat(), &[Board::Mps2])?.remove(0);
        with.run(script)?;
        if with.elf.symbols.iter().any(|symbol| is_panic(symbol) || is_fmt(symbol)) {
            faults.push(format!("{} links a panic or `core::fmt`", with.path.display()));
        }
        anyhow::Ok(with.elf.flash - without.elf.flash)
    };
    let (integers, everything) = (flash(&["machine"])?, flash(&["math", "int64", "double", "tasks"])?);

    let (counter, mut images) = (Counter::build()?, Vec::new());
    for folder in PROGRAMS {
        for entry in std::fs::read_dir(folder)? {
            let path = entry?.path();
            if path.extension().is_some_and(|it| it == "pas") {
                // A unit is no program.
                images.extend(count::image(&path, true).ok());
            }
        }
    }
    let (mut code, mut native, mut instructions, mut stack) = (0, 0, 0, 0);
    for image in &images {
        let sizes = counter.compile(image)?;
        (code, native) = (code + sizes.code_bytes, native + sizes.native_bytes);
        (instructions, stack) = (instructions + sizes.instructions, stack.max(sizes.stack));
    }

    let mut table = Table::new(["Cortex-M4", "measured", "budget"]);
    let whole = |figure: u64| (figure as f64, grouped(figure));
    let ratio = native as f64 / code as f64;
    for (name, (figure, text), budget) in [
        ("bytes of flash that it adds, integers only".into(), whole(integers), Some(FLASH)),
        ("the same with every feature".into(), whole(everything), None),
        (
            format!("native bytes for each byte of code, in {} kernels and examples", images.len()),
            (ratio, format!("{ratio:.2}")),
            Some(5.5),
        ),
        ("instructions to compile each byte".into(), whole(instructions / code), None),
        ("bytes of native stack to compile".into(), whole(stack), None),
    ] {
        faults.extend(
            budget.filter(|&budget| figure > budget).map(|it| format!("{name}: {text} are over {it}")),
        );
        let budget = budget.map(|it| if it.fract() == 0.0 { grouped(it as u64) } else { it.to_string() });
        table.row(name, [text, budget.unwrap_or_default()]);
    }
    page::show("native", table, write)?;
    Ok(faults)
}
