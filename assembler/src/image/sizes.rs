//! The largest variables of a program, so that its author can see what to shrink.

use pmachine_core::Program;
use pmachine_core::format::section;
use serde::{Deserialize, Serialize};

use super::debug::DebugInfo;
use crate::code::Code;
use crate::flow::{MAIN, ProcedureId, Procedures};
use crate::pcode::Variable;

/// So many are kept in an image.
const MOST: usize = 10;

/// A variable or a temporary that takes more than one cell of STORE.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Occupant {
    /// Its name; none for a temporary.
    pub name: Option<String>,
    /// The procedure whose frame holds it; none for the main program.
    pub procedure: Option<String>,
    /// The line that declares it, or that needs all of a temporary.
    pub line: Option<u32>,
    /// The file of that line.
    #[serde(skip)]
    pub file: Option<String>,
    /// Its size.
    pub cells: u32,
}

impl Occupant {
    /// The largest of a program, largest first. A stripped image has none.
    pub fn largest(program: &Program<'_>) -> Vec<Self> {
        let stored = program.section(section::SIZES).and_then(|bytes| postcard::from_bytes(bytes).ok());
        let (mut largest, debug): (Vec<Self>, _) = (stored.unwrap_or_default(), DebugInfo::of(program));
        for occupant in &mut largest {
            if let Some((file, line)) =
                debug.as_ref().zip(occupant.line).map(|(debug, line)| debug.locate(line))
            {
                (occupant.file, occupant.line) = (Some(file.into()), Some(line));
            }
        }
        largest
    }
}

/// The largest among the declared variables for which `is_kept` holds.
pub(crate) fn largest(
    code: &Code<'_>,
    procedures: &Procedures,
    is_kept: impl Fn(ProcedureId, &Variable) -> bool,
) -> Vec<Occupant> {
    let mut all = Vec::new();
    for (id, procedure) in procedures.reachable() {
        let declared = match procedure.declaration {
            Some(at) => &code.program.procedures[at].variables[..],
            None if id == MAIN => &code.program.globals,
            None => &[],
        };
        all.extend(declared.iter().filter(|it| it.cells > 1 && is_kept(id, it)).map(|it| (id, it)));
    }
    all.sort_by_key(|(_, variable)| (std::cmp::Reverse(variable.cells), code.renumbered(variable.line)));
    let occupant = |(id, variable): (ProcedureId, &Variable)| Occupant {
        name: Some(variable.name.clone()).filter(|name| !name.is_empty()),
        procedure: (id != MAIN).then(|| procedures.list[id].name.clone()),
        line: Some(code.renumbered(variable.line)).filter(|&line| line != 0),
        file: None,
        cells: variable.cells,
    };
    all.into_iter().take(MOST).map(occupant).collect()
}

/// It is empty if there are none.
pub(crate) fn section(largest: &[Occupant]) -> Vec<u8> {
    if largest.is_empty() { Vec::new() } else { super::to_postcard(&largest) }
}
