//! How often each line and routine has run, and the same in the format of LCOV.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;

use pmachine_assembler::diagnostic::printable;

use crate::{Debugger, Meter};

/// The source, and then each of its further files that has code.
pub struct Coverage(pub Vec<FileCoverage>);

/// The counts of one file.
#[non_exhaustive]
pub struct FileCoverage {
    /// As the image has it.
    pub file: String,
    /// For each line that has code, the count of its busiest instruction.
    pub lines: BTreeMap<u32, u64>,
    /// In the order of their lines.
    pub routines: Vec<RoutineCoverage>,
}

/// How often a routine was entered.
#[non_exhaustive]
pub struct RoutineCoverage {
    /// Its name.
    pub name: String,
    /// The line of its first instruction.
    pub line: u32,
    /// The count of that instruction.
    pub calls: u64,
}

impl Meter {
    /// The coverage so far. It is exact only for code that is not optimised.
    pub fn coverage(&self, debugger: &Debugger) -> Coverage {
        let file =
            |name: &str| FileCoverage { file: name.into(), lines: BTreeMap::new(), routines: Vec::new() };
        let (mut files, mut entered) = (Vec::from_iter(debugger.files().map(file)), HashSet::new());
        // Two routines on one line are counted apart.
        let mut busiest = BTreeMap::<_, u64>::new();
        for (offset, runs) in self.runs(debugger) {
            let spot = debugger.map.spot(offset);
            let Some(place) = spot.place.checked_sub(1).filter(|_| runs > 0 || !spot.is_dead_end) else {
                continue;
            };
            let ((file, line), scope) = (debugger.map.places[place as usize], debugger.info.scope(offset));
            let most = busiest.entry((file, line, scope)).or_default();
            *most = if spot.is_hidden { *most } else { runs.max(*most) };
            if entered.insert(scope) {
                let name = debugger.info.procedure(offset).unwrap_or("?").into();
                files[file].routines.push(RoutineCoverage { name, line, calls: runs });
            }
        }
        for ((file, line, _), runs) in busiest {
            *files[file].lines.entry(line).or_default() += runs;
        }
        files.retain(|file| !file.lines.is_empty());
        files.iter_mut().for_each(|file| file.routines.sort_by_key(|routine| routine.line));
        Coverage(files)
    }
}

impl Coverage {
    /// A tracefile, as `genhtml` reads it. `path` gives the path to write for each file.
    pub fn lcov(&self, path: impl Fn(&str) -> String) -> String {
        let mut text = String::new();
        for FileCoverage { file, lines, routines } in &self.0 {
            let _ = writeln!(text, "TN:\nSF:{}", printable(&path(file)));
            let mut taken = HashSet::new();
            for (number, RoutineCoverage { name, line, calls }) in routines.iter().enumerate() {
                // A name must be the only one in its file, and a comma would end it.
                let name = printable(name).replace(',', "_");
                let name = if taken.insert(name.clone()) { name } else { format!("{name} ({})", number + 1) };
                let _ = writeln!(text, "FN:{line},{name}\nFNDA:{calls},{name}");
            }
            let _ = writeln!(
                text,
                "FNF:{}\nFNH:{}",
                routines.len(),
                routines.iter().filter(|it| it.calls > 0).count()
            );
            lines.iter().for_each(|(line, count)| _ = writeln!(text, "DA:{line},{count}"));
            let hit = lines.values().filter(|&&count| count > 0).count();
            let _ = writeln!(text, "LF:{}\nLH:{hit}\nend_of_record", lines.len());
        }
        text
    }
}
