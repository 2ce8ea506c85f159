//! For students and debuggers: single steps, running to a line, the registers, and the cells of STORE.

use std::path::Path;

use mlua::{Lua, Table, Value};
use pmachine_assembler::DebugInfo;
use pmachine_core::Registers;
use pmachine_core::format::section;
use pmachine_debugger::{Goal, Stepper};

use crate::Outcome;
use crate::driver::Driver;
use crate::values::shown;
use crate::word::Word;

fn find_file<'a>(debug: &'a DebugInfo, name: &str) -> Outcome<&'a str> {
    let ending = Vec::from_iter(debug.files().filter(|file| Path::new(file).ends_with(name)));
    match (debug.files().find(|&file| file == name), &ending[..]) {
        (Some(file), _) | (None, &[file]) => Ok(file),
        (None, []) => {
            Err(format!("the script has no file {name:?}, only {}", Vec::from_iter(debug.files()).join(", "))
                .into())
        }
        (None, _) => Err(format!("{name:?} could be {}", ending.join(" or ")).into()),
    }
}

impl Driver<'_> {
    /// What pauses a run after one instruction.
    pub fn one_step(&self) -> Stepper {
        let mut stepper = Stepper::default();
        stepper.set_goal(self.interface.debugger(), &self.machine, None, Goal::Instruction);
        stepper.stand(&self.machine);
        stepper
    }

    /// What pauses it at any of some places. Each is a line, and the end of the path of its file if that is not the source.
    pub fn to_lines(&self, places: &[Table]) -> Outcome<Stepper> {
        let debug = self.interface.debug.as_ref().ok_or("the image is stripped, so it has no lines")?;
        let (debugger, mut stepper) = (self.interface.debugger(), Stepper::default());
        for place in places {
            let (line, file) = (place.raw_get(1)?, place.raw_get::<Option<String>>(2)?);
            let file = file.map_or(Ok(debug.source()), |file| find_file(debug, &file))?;
            if debugger.line_from(file, line) != Some(line) {
                let help = if debugger.is_optimised() { "; `optimise = false` keeps every line" } else { "" };
                return Err(format!("{file}:{line} has no code{help}").into());
            }
            stepper.add_breakpoint(debugger, file, line, None)?;
        }
        // The line at the start of a run counts as reached.
        if self.has_run {
            stepper.stand(&self.machine);
        }
        Ok(stepper)
    }

    pub fn registers(&self, lua: &Lua) -> Outcome<Table> {
        let Registers { pc, sp, mp, ep, np, .. } = self.machine.registers();
        let table = lua.create_table_from([("sp", sp), ("mp", mp), ("ep", ep), ("np", np)])?;
        // In stack form, PC counts instructions as the book does.
        let numbers = self.interface.program.section(section::NUMBERS).map(|bytes| bytes.as_chunks().0);
        let number =
            numbers.map(|numbers| numbers.partition_point(|&offset| u32::from_le_bytes(offset) < pc));
        table.raw_set("pc", number.unwrap_or(pc as usize))?;
        let debug = self.interface.debug.as_ref();
        let (file, line) = debug.and_then(|debug| debug.place(pc)).unzip();
        table.raw_set("file", file.filter(|_| debug.is_some_and(|debug| debug.files().count() > 1)))?;
        table.raw_set("line", line)?;
        Ok(table)
    }

    fn cell(&mut self, address: &Value) -> Outcome<&mut i32> {
        let (index, size) =
            (Word::of(address).integer().and_then(|n| usize::try_from(n).ok()), self.machine.store().len());
        let cell = index.and_then(|index| self.machine.store_mut().get_mut(index));
        Ok(cell.ok_or_else(|| format!("the address {} is outside STORE, 0..{}", shown(address), size - 1))?)
    }

    pub fn peek(&mut self, address: &Value) -> Outcome<i32> {
        self.cell(address).copied()
    }

    pub fn poke(&mut self, address: &Value, value: &Value) -> Outcome<bool> {
        let cell = Word::of(value).integer().and_then(|value| i32::try_from(value).ok());
        *self.cell(address)? =
            cell.ok_or_else(|| format!("a cell is a 32-bit integer, not {}", shown(value)))?;
        let address = Word::of(address).integer().unwrap_or_default() as i32;
        self.tell(|checker, _| checker.written(address, 1));
        Ok(true)
    }
}
