//! Calls in both directions: the arguments and results of exports and of imports.

use mlua::{Lua, Table, Value};
use pmachine_core::interface::Type;
use pmachine_core::{Arguments, Error, ToScript, View};

use crate::Outcome;
use crate::driver::{Driver, Pause, code, pause};
use crate::program::{DIRECT_ARGUMENTS, Routine};
use crate::values::{self, Given, Misfit};

struct GivenArguments<'a, 'b>(&'b [Given<'a>]);

impl Arguments for GivenArguments<'_, '_> {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn elements(&self, position: usize) -> usize {
        self.0[position].elements()
    }

    fn write(&self, position: usize, place: &View<'_>) -> Result<(), Error> {
        self.0[position].write(place)
    }
}

impl<'a> Driver<'a> {
    /// Begins a call of the exported function with this index. A missing argument is nil.
    #[inline]
    pub fn start(&mut self, index: usize, first: &[Value; DIRECT_ARGUMENTS], rest: &[Value]) -> Outcome<()> {
        let Some(Some((address, function))) = self.interface.functions.get(index) else {
            return Err("there is no such function".into());
        };
        let count = function.parameters.len();
        if !function.direct || !rest.is_empty() || !first[count..].iter().all(Value::is_nil) {
            return self.start_by_views(function, first.iter().chain(rest).collect());
        }
        let mut cells = [0; DIRECT_ARGUMENTS];
        for ((cell, parameter), value) in cells.iter_mut().zip(&function.parameters).zip(first) {
            *cell = values::to_cell(&parameter.ty, value).ok_or_else(|| {
                Misfit::new(&parameter.ty, value).refusal("parameter", parameter.name, Some(function.name))
            })?;
        }
        Ok(self.machine.start_with_cells(index, *address, &cells[..count])?)
    }

    fn start_by_views(&mut self, function: &Routine<'_>, values: Vec<&Value>) -> Outcome<()> {
        let (nil, mut values) = (Value::Nil, values);
        let given = values.iter().rposition(|value| !value.is_nil()).map_or(0, |last| last + 1);
        values.resize(given.max(function.parameters.len()), &nil);
        let arguments = Vec::from_iter(values.into_iter().map(Given::new));
        self.machine.start(function.name, GivenArguments(&arguments)).map_err(|error| {
            let mut pairs = arguments.iter().zip(&function.parameters);
            match pairs.find_map(|(argument, parameter)| Some((argument.misfit()?, parameter.name))) {
                Some((misfit, name)) => misfit.refusal("parameter", name, Some(function.name)),
                None => error.into(),
            }
        })
    }

    /// What the run that has ended gives: a function's result, and then its `var` arguments.
    #[inline]
    pub fn results(&self, lua: &Lua) -> Outcome<Pause> {
        let called = self.machine.called_export().and_then(|index| self.interface.functions.get(index));
        let Some(Some((_, function))) = called else { return Ok(pause(code::DONE, Value::Nil)) };
        match (&function.result, self.machine.has_returned()) {
            (Some(_), false) => Err(format!("`{}` halted without a result", function.name).into()),
            (_, true) if !function.direct => {
                Ok(pause(code::DONE, Value::Table(self.result_table(lua, function)?)))
            }
            (Some(ty), true) => {
                Ok(pause(code::RESULT, values::from_cell(lua, ty, self.machine.result_cell())?))
            }
            (None, _) => Ok(pause(code::DONE, Value::Nil)),
        }
    }

    /// The results in order. Under `arguments`, those of `var` parameters are also by their positions.
    fn result_table(&self, lua: &Lua, function: &Routine<'_>) -> Outcome<Table> {
        let (results, by_position) = (lua.create_table()?, lua.create_table()?);
        if function.result.is_some() {
            results.raw_push(values::read(lua, &self.machine.result_view()?)?)?;
        }
        for (position, _) in function.parameters.iter().enumerate().filter(|(_, parameter)| parameter.var) {
            let value = values::read(lua, &self.machine.var_argument(position)?)?;
            by_position.raw_set(position + 1, &value)?;
            results.raw_push(value)?;
        }
        results.raw_set("arguments", by_position)?;
        Ok(results)
    }

    /// Asks Lua to serve an import: with its arguments if it is direct, or else with a table of them.
    #[inline]
    pub fn request(&mut self, lua: &Lua, index: usize) -> Outcome<Pause> {
        self.awaited = index;
        let (import, number) = (self.awaited_import()?, index as i32 + 1);
        if !import.direct {
            let arguments = lua.create_table()?;
            for position in 0..import.parameters.len() {
                arguments.raw_push(values::read(lua, &self.machine.import_argument(position)?)?)?;
            }
            return Ok(pause(number, Value::Table(arguments)));
        }
        let cells = self.machine.argument_cells();
        let argument = |position: usize| match import.parameters.get(position).zip(cells.get(position)) {
            Some((parameter, &cell)) => values::from_cell(lua, &parameter.ty, cell),
            None => Ok(Value::Nil),
        };
        Ok((number, argument(0)?, argument(1)?, argument(2)?))
    }

    #[inline]
    fn awaited_import(&self) -> Outcome<&'a Routine<'a>> {
        Ok(self
            .interface
            .imports
            .get(self.awaited)
            .ok_or("the image calls an import that it does not declare")?)
    }

    /// Answers the import: with its result if it is direct, or else with a table of all that it
    /// returned, which has its arguments under `arguments`.
    #[inline]
    pub fn answer(&mut self, value: &Value) -> Outcome<()> {
        let import = self.awaited_import()?;
        let misfit = |ty: &Type<'_>| Misfit::new(ty, value).refusal("the result of", import.name, None);
        let cell = match (value, &import.result) {
            (Value::Table(returned), _) if !import.direct => return self.answer_by_views(import, returned),
            (_, Some(ty)) => values::to_cell(ty, value).ok_or_else(|| misfit(ty))?,
            (_, None) => 0,
        };
        Ok(self.machine.answer_cell(cell)?)
    }

    fn answer_by_views(&mut self, import: &Routine<'_>, returned: &Table) -> Outcome<()> {
        let arguments: Table = returned.raw_get("arguments")?;
        let vars = import.parameters.iter().enumerate().filter(|(_, parameter)| parameter.var);
        for ((position, parameter), extra) in vars.zip(1 + usize::from(import.result.is_some())..) {
            let value = match returned.raw_get(extra)? {
                Value::Nil => Some(arguments.raw_get(position + 1)?).filter(Value::is_table),
                value => Some(value),
            };
            if let Some(given) = value.as_ref().map(Given::returning) {
                let outcome = self.machine.import_argument(position)?.set(&given);
                given.explain(outcome, "parameter", parameter.name, Some(import.name))?;
            }
        }
        if import.result.is_none() {
            return Ok(self.machine.answer(())?);
        }
        let result = returned.raw_get(1)?;
        let given = Given::new(&result);
        given.explain(self.machine.answer(&given), "the result of", import.name, None)
    }
}
