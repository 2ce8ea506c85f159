//! For students and debuggers: single steps, running to a line, the registers, and the cells of STORE.

use std::path::Path;

use mlua::{Lua, Table, Value};
use pmachine_assembler::DebugInfo;
use pmachine_core::format::section;
use pmachine_core::{Machine, Registers};

use crate::Outcome;
use crate::driver::Driver;
use crate::program::Interface;
use crate::values::shown;
use crate::word::Word;

/// A run that goes one instruction at a time.
pub struct Stepping {
    /// The file and line to reach, or none for a single step.
    place: Option<(String, u32)>,
    /// The registers before the last step.
    before: Option<Registers>,
    /// Whether nothing has run yet, so that the line the machine is on counts as reached.
    fresh: bool,
}

impl Stepping {
    pub fn once() -> Self {
        Self { place: None, before: None, fresh: false }
    }

    /// The line is in the source itself, unless `file` is the end of the path of another of its files.
    pub fn to_line(interface: &Interface<'_>, line: u32, file: Option<String>, fresh: bool) -> Outcome<Self> {
        let debug = interface.debug.as_ref().ok_or("the image is stripped, so it has no lines")?;
        let file = file.map_or(Ok(debug.source()), |file| find_file(debug, &file))?;
        let code = interface.program.section(section::CODE).unwrap_or_default();
        match (0..code.len() as u32).any(|offset| debug.place(offset) == Some((file, line))) {
            true => Ok(Self { place: Some((file.into(), line)), before: None, fresh }),
            false => Err(format!("{file}:{line} has no code").into()),
        }
    }

    /// Whether to pause before the next instruction. If not, it is taken to be run.
    pub fn has_arrived(&mut self, machine: &Machine<'_, Vec<i32>>, interface: &Interface<'_>) -> bool {
        // A request that is still open belongs to the last step, and an end or a trap is yet to be told.
        if !machine.is_busy() || machine.is_waiting() {
            self.before = self.before.or(Some(machine.registers()));
            return false;
        }
        let now = machine.registers();
        let before = self.before.replace(now);
        let Some((file, line)) = &self.place else { return before.is_some() };
        let on_line = |offset: u32| {
            interface.debug.as_ref().and_then(|debug| debug.place(offset)) == Some((file, *line))
        };
        on_line(now.pc)
            && match before {
                None => self.fresh,
                // A return comes from the line of its call.
                Some(before) if now.mp < before.mp => !on_line(now.pc.wrapping_sub(1)),
                Some(before) => !on_line(before.pc) || now.pc <= before.pc,
            }
    }
}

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
