//! The breakpoints that the client has asked for, which may be before there is a script.

use std::collections::{BTreeMap, HashMap};

use pmachine_debugger::{Debugger, Stepper};
use serde_json::{Value as Json, json};

use super::request::{Arguments, Reply};
use super::sources::{Origin, Sources};

/// What they are set in.
pub type Target<'a> = (&'a Debugger, &'a Sources, &'a mut Stepper);

struct Wanted {
    id: usize,
    line: u32,
    condition: Option<String>,
}

#[derive(Default)]
pub struct Breakpoints {
    pub origin: Origin,
    pub ignores_traps: bool,
    /// Those that wait for a script, by the client's path.
    early: BTreeMap<String, Vec<Wanted>>,
    last_id: usize,
    /// The client's number for each of the stepper's.
    ids: HashMap<usize, usize>,
}

impl Breakpoints {
    /// `setBreakpoints`.
    pub fn set(&mut self, arguments: Arguments<'_>, target: Option<Target<'_>>) -> Reply {
        let path: &str = arguments.required::<Arguments<'_>>("source")?.required("path")?;
        let listed = match arguments.optional::<Vec<Arguments<'_>>>("breakpoints")? {
            Some(all) => all
                .into_iter()
                .map(|it| Ok((it.required("line")?, it.optional::<&str>("condition")?)))
                .collect::<Reply<_>>()?,
            None => Vec::from_iter(
                arguments.optional::<Vec<usize>>("lines")?.into_iter().flatten().map(|line| (line, None)),
            ),
        };
        let wanted = Vec::from_iter(listed.into_iter().map(|(line, condition)| {
            self.last_id += 1;
            let line = u32::try_from(line).unwrap_or(u32::MAX).saturating_add(1 - self.origin.line);
            Wanted {
                id: self.last_id,
                line,
                condition: condition.filter(|it| !it.trim().is_empty()).map(String::from),
            }
        }));
        let Some(target) = target else {
            let waiting = Vec::from_iter(
                wanted.iter().map(|it| self.unverified(it, "pending", "no script is running")),
            );
            self.early.insert(path.into(), wanted);
            return Ok(json!({"breakpoints": waiting}));
        };
        Ok(json!({"breakpoints": self.place(path, &wanted, target)}))
    }

    /// `setExceptionBreakpoints`.
    pub fn set_filters(&mut self, arguments: Arguments<'_>) -> Reply {
        self.ignores_traps = !arguments.required::<Vec<&str>>("filters")?.contains(&"trap");
        Ok(Json::Null)
    }

    /// Sets those that came before the script, and gives what has become of each.
    pub fn place_early(&mut self, (debugger, sources, stepper): Target<'_>) -> Vec<Json> {
        let early = std::mem::take(&mut self.early);
        early
            .iter()
            .flat_map(|(path, wanted)| self.place(path, wanted, (debugger, sources, stepper)))
            .collect()
    }

    pub fn id(&self, number: usize) -> Option<usize> {
        self.ids.get(&number).copied()
    }

    fn unverified(&self, wanted: &Wanted, reason: &str, message: &str) -> Json {
        json!({"id": wanted.id, "verified": false, "line": self.origin.client_line(wanted.line), "reason": reason, "message": message})
    }

    fn place(
        &mut self,
        path: &str,
        wanted: &[Wanted],
        (debugger, sources, stepper): Target<'_>,
    ) -> Vec<Json> {
        let file = sources.file_at(path).ok_or("the script has no code from this file");
        file.iter().for_each(|file| stepper.clear_breakpoints(debugger, file));
        let place = |wanted: &Wanted| {
            let added = file.map_err(String::from).and_then(|file| {
                stepper.add_breakpoint(debugger, file, wanted.line, wanted.condition.as_deref())
            });
            let (number, line) = match added {
                Ok(added) => added,
                Err(cause) => return self.unverified(wanted, "failed", &cause),
            };
            self.ids.insert(number, wanted.id);
            json!({"id": wanted.id, "verified": true, "line": self.origin.client_line(line), "source": {"path": path}})
        };
        wanted.iter().map(place).collect()
    }
}
