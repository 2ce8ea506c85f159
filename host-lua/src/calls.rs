//! Calls in both directions: the arguments and results of exports and of imports.
//!
//! A [direct](Routine::direct) routine has a quick path, on words and cells. The general path takes
//! any values, and has the messages.

use mlua::{Lua, Table, Value};
use pmachine_assembler::diagnostic::printable;
use pmachine_core::{Arguments, Error, ToScript, View};

use crate::driver::{Driver, Pause, code, pause};
use crate::program::Routine;
use crate::values::{self, Given};
use crate::word::Word;
use crate::{Outcome, Refusal};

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

/// The quick path.
impl Driver<'_> {
    /// Calls the export with this index and `N` parameters, unless it must decline.
    #[inline]
    pub fn call_directly<const N: usize>(&mut self, index: usize, words: [Word; N]) -> Option<Pause> {
        let (address, function) = self.interface.function(index).filter(|(_, function)| function.direct)?;
        let mut cells = [0; N];
        for ((cell, word), parameter) in cells.iter_mut().zip(words).zip(&function.parameters) {
            *cell = word.to_cell(&parameter.ty)?;
        }
        self.machine.start_with_cells(index, *address, &cells).ok()?;
        self.announce_call();
        self.begin(None, None);
        Some(self.advance())
    }

    /// The pause for a run that has ended.
    #[inline]
    pub fn ended(&self) -> Pause {
        let called = self.machine.called_export().and_then(|index| self.interface.function(index));
        match (called.map(|(_, function)| (function.direct, &function.result)), self.machine.has_returned()) {
            (Some((true, Some(ty))), true) => (code::RESULT, Word::from_cell(ty, self.machine.result_cell())),
            (None | Some((true, None)), _) | (Some((_, None)), false) => pause(code::DONE),
            _ => pause(code::RESULTS),
        }
    }

    /// The pause that asks Lua to serve an import.
    #[inline]
    pub fn request(&mut self, index: usize) -> Pause {
        self.awaited = index;
        match self.interface.imports.get(index) {
            Some(_) => (index as i32 + 1, self.argument_word(0)),
            None => pause(self.stop("host", "the image calls an import that it does not declare".into())),
        }
    }

    /// An argument of the import, if that is direct.
    #[inline]
    pub fn argument_word(&self, position: usize) -> Word {
        let parameter =
            self.interface.imports.get(self.awaited).and_then(|import| import.parameters.get(position));
        let argument = parameter.zip(self.machine.argument_cells().get(position));
        argument.map_or(Word::Nil, |(parameter, &cell)| Word::from_cell(&parameter.ty, cell))
    }

    /// Answers an import that is direct and goes on, unless it must decline.
    #[inline]
    pub fn answer_directly(&mut self, result: Word) -> Option<Pause> {
        let import = self.interface.imports.get(self.awaited)?;
        self.machine.answer_cell(import.result.as_ref().map_or(Some(0), |ty| result.to_cell(ty))?).ok()?;
        Some(self.advance())
    }
}

/// The general path.
impl<'a> Driver<'a> {
    /// Begins a call of the exported function with this index. A missing argument is nil.
    pub fn start(&mut self, index: usize, mut values: Vec<Value>) -> Outcome<()> {
        let (_, function) = self.interface.function(index).ok_or("there is no such function")?;
        let turn = self.machine.task().filter(|_| self.machine.is_busy());
        if let Some(task) = turn.and_then(|index| self.interface.program.tasks().nth(index)) {
            let advice = "poll until the answer is \"waiting\"";
            return Err(format!(
                "the task `{}` is in the middle of its turn: {advice}",
                printable(task.name)
            )
            .into());
        }
        let given = values.iter().rposition(|value| !value.is_nil()).map_or(0, |last| last + 1);
        values.resize(given.max(function.parameters.len()), Value::Nil);
        let arguments = Vec::from_iter(values.iter().map(Given::new));
        self.machine.start(function.name, GivenArguments(&arguments)).map_err(|error| {
            let mut pairs = arguments.iter().zip(&function.parameters);
            match pairs.find_map(|(argument, parameter)| Some((argument.misfit()?, parameter.name))) {
                Some((misfit, name)) => misfit.refusal("parameter", name, Some(function.name)),
                None => error.into(),
            }
        })?;
        self.announce_call();
        Ok(())
    }

    /// A function's result, and then its `var` arguments. Under `arguments`, those are also by position.
    pub fn results(&self, lua: &Lua) -> Outcome<Table> {
        let called = self.machine.called_export().and_then(|index| self.interface.function(index));
        let (_, function) = called.ok_or(Error::NoResult)?;
        if !self.machine.has_returned() {
            return Err(format!("`{}` halted without a result", function.name).into());
        }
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

    fn awaited_import(&self) -> Outcome<&'a Routine<'a>> {
        Ok(self.interface.imports.get(self.awaited).ok_or(Error::NotAsked)?)
    }

    /// The arguments of the import.
    pub fn arguments(&mut self, lua: &Lua) -> Outcome<Table> {
        let arguments = lua.create_table()?;
        for position in 0..self.awaited_import()?.parameters.len() {
            arguments.raw_push(values::read(lua, &self.machine.import_argument(position)?)?)?;
        }
        Ok(arguments)
    }

    /// Answers the import, with all that it returned and the arguments that it may have changed.
    /// A refusal begins with the file and line of the script's call.
    pub fn answer(&mut self, returned: &Table, arguments: &Table) -> Outcome<()> {
        self.hand_back(returned, arguments).map_err(|Refusal(cause)| {
            let report = self.report(String::new());
            let line = report.line().map(|line| format!(":{line}")).unwrap_or_default();
            Refusal(format!("{}{line}: {cause}", printable(&report.file)))
        })
    }

    fn hand_back(&mut self, returned: &Table, arguments: &Table) -> Outcome<()> {
        let import = self.awaited_import()?;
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
