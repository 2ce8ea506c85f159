//! Variables by name, and the values of expressions, as Lua values.

use mlua::{IntoLua, Lua, Table, Value};
use pmachine_assembler::diagnostic::printable;
use pmachine_assembler::source::MAX_NESTING;
use pmachine_debugger::{Datum, Frame, Inspector, Kind, Shape};

use crate::driver::Driver;
use crate::{Outcome, wide};

/// STORE does not bound an array of empty records, or a set in an expression.
const MAX_VALUES: usize = 1 << 24;

struct Converter<'a> {
    lua: &'a Lua,
    inspector: Inspector<'a>,
    /// How many more values it may make.
    room: usize,
}

impl Converter<'_> {
    fn take(&mut self, count: usize) -> Outcome<()> {
        self.room = self.room.checked_sub(count).ok_or(format!("it has more than {MAX_VALUES} parts"))?;
        Ok(())
    }

    /// What cannot be read, such as a file, is nil.
    fn value(&mut self, value: &pmachine_debugger::Value, depth: usize) -> Outcome<Value> {
        let shape = match (self.inspector.read(value), self.inspector.shape(value)) {
            (Ok(datum), _) => return self.datum(datum),
            (_, shape @ (Shape::Record | Shape::Array(_))) if depth <= MAX_NESTING => shape,
            _ => return Ok(Value::Nil),
        };
        self.take(if let Shape::Array(length) = shape { length } else { 0 })?;
        let table = self.lua.create_table()?;
        for (position, part) in self.inspector.parts(value, 0, usize::MAX).into_iter().enumerate() {
            self.take((shape == Shape::Record).into())?;
            let key = if shape == Shape::Record {
                part.name.into_lua(self.lua)?
            } else {
                (position + 1).into_lua(self.lua)?
            };
            table.raw_set(key, self.value(&part.value, depth + 1)?)?;
        }
        Ok(Value::Table(table))
    }

    fn datum(&mut self, datum: Datum) -> Outcome<Value> {
        let lua = self.lua;
        Ok(match datum {
            Datum::Ordinal(Kind::Boolean, truth) => Value::Boolean(truth != 0),
            Datum::Ordinal(Kind::Char, byte) => Value::String(lua.create_string([byte as u8])?),
            Datum::Ordinal(kind, number) => match self.inspector.name_of(kind, number) {
                Some(name) => name.into_lua(lua)?,
                None => wide::from_integer(lua, number)?,
            },
            Datum::Real(number, is_double) => {
                Value::Number(if is_double { number } else { (number as f32).into() })
            }
            Datum::Text(bytes) => Value::String(lua.create_string(bytes)?),
            Datum::Set(kind, runs) => {
                let members = lua.create_table()?;
                self.take(
                    runs.iter()
                        .map(|(first, last)| last - first + 1)
                        .sum::<i128>()
                        .try_into()
                        .unwrap_or(usize::MAX),
                )?;
                for member in runs.into_iter().flat_map(|(first, last)| first..=last) {
                    members.raw_push(self.datum(Datum::Ordinal(kind.unwrap_or(Kind::Integer), member))?)?;
                }
                Value::Table(members)
            }
            Datum::Pointer(_, 0) | Datum::Routine(None) => Value::Boolean(false),
            Datum::Pointer(_, address) => address.into_lua(lua)?,
            Datum::Routine(Some(name)) => name.into_lua(lua)?,
        })
    }
}

impl Driver<'_> {
    /// The frame with this number in a backtrace: of a task, or of what is running. With nothing running, the first has the globals.
    fn frame<'a>(
        &'a self,
        lua: &'a Lua,
        number: usize,
        task: Option<String>,
    ) -> Outcome<(Converter<'a>, Frame)> {
        let inspector = self.interface.debugger().inspect(&self.machine);
        let find = |name: String| {
            let found = self.interface.program.tasks().position(|task| task.name.eq_ignore_ascii_case(&name));
            found.ok_or(format!("the script has no task `{}`", printable(&name)))
        };
        let named = task.map(find).transpose()?;
        let task = named.or(self.machine.task());
        let frame = match number.checked_sub(1).and_then(|position| inspector.each_frame(task).nth(position))
        {
            None if number == 1 && named.is_none() => Frame::of_globals(),
            None => {
                return Err(format!(
                    "there is no frame {number}: the backtrace has {}",
                    inspector.each_frame(task).count()
                )
                .into());
            }
            Some(frame) => frame,
        };
        Ok((Converter { lua, inspector, room: MAX_VALUES }, frame))
    }

    pub fn locals(&self, lua: &Lua, number: usize, task: Option<String>) -> Outcome<Table> {
        if self.interface.debugger().is_optimised() || self.interface.debug.is_none() {
            return Err("only a program that is neither optimised nor stripped has its variables: give `optimise = false`".into());
        }
        let ((mut converter, frame), table) = (self.frame(lua, number, task)?, lua.create_table()?);
        for variable in converter.inspector.locals(&frame) {
            table.raw_set(variable.name, converter.value(&variable.value, 0)?)?;
        }
        Ok(table)
    }

    pub fn evaluate(&self, lua: &Lua, text: &str, number: usize, task: Option<String>) -> Outcome<Value> {
        let (mut converter, frame) = self.frame(lua, number, task)?;
        let refusal = |cause: String| printable(&format!("cannot evaluate `{text}`: {cause}"));
        let value = converter.inspector.evaluate(&frame, text).map_err(refusal)?;
        match (converter.value(&value, 0)?, converter.inspector.read(&value)) {
            (Value::Nil, Err(cause)) => Err(refusal(cause).into()),
            (value, _) => Ok(value),
        }
    }
}
