//! Scopes, variables and expressions.

use pmachine_assembler::diagnostic::printable;
use pmachine_debugger::{Frame, Inspector, Machine, Origin, Shape, Value, Variable};
use pmachine_desktop::Checker;
use serde_json::{Value as Json, json};

use super::adapter::Adapter;
use super::request::{Arguments, Reply, Request};
use super::stack::Site;

/// No more elements are given at once. A client asks for a long array in pages.
const MAX_PAGE: usize = 10_000;

/// What has variables in it.
#[derive(Clone)]
pub enum Container {
    Locals,
    /// Those of a routine around the frame's, from the innermost.
    Outer(usize),
    Globals,
    Registers,
    /// The cells of the frame.
    Cells,
    /// What was read when the scopes were asked for.
    Read(Vec<Variable>),
    /// With an expression for the value.
    Parts(Value, String),
}

impl Container {
    /// How many elements it has, if it is like an array.
    fn length(&self, inspector: &Inspector<'_>, site: &Site) -> Option<usize> {
        match self {
            Self::Cells => Some(inspector.extent(site.task, &site.frame).len()),
            Self::Parts(value, _) if let Shape::Array(length) = inspector.shape(value) => Some(length),
            _ => None,
        }
    }

    fn list(
        &self,
        inspector: &Inspector<'_>,
        Site { task, frame }: &Site,
        start: usize,
        count: usize,
    ) -> Vec<Variable> {
        let all = match self {
            Self::Locals => inspector.locals(frame),
            Self::Outer(position) => {
                inspector.outer(frame).into_iter().nth(*position).map(|it| it.1).unwrap_or_default()
            }
            Self::Globals => inspector.globals(),
            Self::Registers => inspector.registers(),
            Self::Read(all) => all.clone(),
            Self::Cells => {
                return inspector
                    .extent(*task, frame)
                    .skip(start)
                    .take(count)
                    .map(|at| inspector.cell(frame, at))
                    .collect();
            }
            Self::Parts(value, _) => return inspector.parts(value, start, count),
        };
        all.into_iter().skip(start).take(count).collect()
    }

    fn find(&self, inspector: &Inspector<'_>, site: &Site, name: &str) -> Reply<Value> {
        // An element is found by its index, however far it is.
        let index = name.strip_prefix('[').and_then(|rest| rest.rsplit_once(']')).map(|(index, _)| index);
        match (self, index) {
            (Self::Parts(array, _), Some(index)) => {
                inspector.index(array, &inspector.evaluate(&Frame::of_globals(), index)?)
            }
            (Self::Cells, Some(address)) => {
                Ok(inspector.cell(&site.frame, address.parse().map_err(|_| "no cell has that name")?).value)
            }
            _ => {
                let found = self
                    .list(inspector, site, 0, MAX_PAGE)
                    .into_iter()
                    .find(|variable| variable.name == name);
                found
                    .map(|variable| variable.value)
                    .ok_or_else(|| format!("there is no variable `{name}` here"))
            }
        }
    }
}

impl Adapter {
    pub(super) fn scopes(&mut self, machine: &Machine<'_>, arguments: Arguments<'_>) -> Reply {
        let (site, inspector) =
            (self.handles.frames.get(arguments, "frameId")?, self.debugger.inspect(machine));
        let (is_optimised, has_globals) = (self.debugger.is_optimised(), !inspector.globals().is_empty());
        let has_locals = !site.frame.is_main()
            && !is_optimised
            && (has_globals || !inspector.locals(&site.frame).is_empty());
        let outer = inspector
            .outer(&site.frame)
            .into_iter()
            .enumerate()
            .filter(|(_, (_, variables))| !variables.is_empty());
        let mut all =
            Vec::from_iter(has_locals.then(|| ("Locals".into(), Some("locals"), Container::Locals)));
        all.extend(outer.map(|(position, (name, _))| {
            (format!("Outer: {}", printable(&name)), None, Container::Outer(position))
        }));
        all.extend(has_globals.then(|| ("Globals".into(), None, Container::Globals)));
        all.push(("Registers".into(), Some("registers"), Container::Registers));
        all.extend(
            (!is_optimised && site.frame != Frame::of_globals())
                .then(|| ("Frame".into(), None, Container::Cells)),
        );
        if let Some([registers, stack]) = super::courses::tagged(&self.listing, machine) {
            all = vec![
                ("Registers".into(), Some("registers"), Container::Read(registers)),
                ("Stack".into(), None, Container::Read(stack)),
            ];
        }
        let scopes = all.into_iter().map(|(name, hint, container)| {
            let mut scope = json!({"name": name, "expensive": false});
            hint.inspect(|&hint| scope["presentationHint"] = hint.into());
            container.length(&inspector, &site).inspect(|&length| scope["indexedVariables"] = length.into());
            scope["variablesReference"] = self.handles.containers.add((site.clone(), container)).into();
            scope
        });
        Ok(json!({"scopes": Vec::from_iter(scopes)}))
    }

    /// The fields that tell of a value. `key` is the one for its text.
    fn described(&mut self, machine: &Machine<'_>, site: &Site, value: Value, path: &str, key: &str) -> Json {
        let inspector = self.debugger.inspect(machine);
        let mut fields = json!({key: inspector.text(&value), "type": inspector.type_name(&value), "variablesReference": 0});
        if !matches!(inspector.shape(&value), Shape::Scalar | Shape::Whole | Shape::Array(0)) {
            let container = Container::Parts(value, path.into());
            container
                .length(&inspector, site)
                .inspect(|&length| fields["indexedVariables"] = length.min(i32::MAX as usize).into());
            fields["variablesReference"] = self.handles.containers.add((site.clone(), container)).into();
        }
        fields
    }

    pub(super) fn variables(&mut self, machine: &Machine<'_>, arguments: Arguments<'_>) -> Reply {
        let ((site, container), inspector) =
            (self.handles.containers.get(arguments, "variablesReference")?, self.debugger.inspect(machine));
        let (start, length) =
            (arguments.optional("start")?.unwrap_or(0), container.length(&inspector, &site));
        let count = match arguments.optional("filter")? {
            Some(filter @ ("named" | "indexed")) if (filter == "indexed") != length.is_some() => 0,
            _ => arguments.optional("count")?.filter(|&count| count > 0).unwrap_or(usize::MAX),
        };
        let listed = container.list(&inspector, &site, start, count.min(MAX_PAGE));
        let left = length.unwrap_or(0).saturating_sub(start).min(count).saturating_sub(listed.len());
        let whole = if let Container::Parts(_, path) = &container { path.as_str() } else { "" };
        let shown = listed.into_iter().map(|Variable { name, path, origin, value, .. }| {
            let path = if origin == Origin::Part { format!("{whole}{path}") } else { path };
            let mut fields = self.described(machine, &site, value, &path, "value");
            (fields["name"], fields["evaluateName"]) = (printable(&name).into(), path.into());
            fields
        });
        let rest = (left > 0)
            .then(|| json!({"name": "…", "value": format!("{left} more"), "variablesReference": 0}));
        Ok(json!({"variables": Vec::from_iter(shown.chain(rest))}))
    }

    /// The frame of the argument `frameId`, or else the innermost.
    fn site(&self, machine: &Machine<'_>, arguments: Arguments<'_>) -> Reply<Site> {
        if arguments.optional::<usize>("frameId")?.is_some() {
            return self.handles.frames.get(arguments, "frameId");
        }
        let task = machine.task();
        Ok(Site {
            task,
            frame: self.debugger.inspect(machine).innermost(task).unwrap_or_else(Frame::of_globals),
        })
    }

    pub(super) fn evaluate(&mut self, machine: &Machine<'_>, arguments: Arguments<'_>) -> Reply {
        let (site, text) = (self.site(machine, arguments)?, arguments.required("expression")?);
        let value = self.debugger.inspect(machine).evaluate(&site.frame, text)?;
        Ok(self.described(machine, &site, value, text, "result"))
    }

    /// `setVariable` and `setExpression`. The new value is an expression.
    pub(super) fn assign<'a>(
        &mut self,
        machine: &mut Machine<'a>,
        checker: Option<&mut Checker<'a>>,
        request: &Request,
    ) -> Reply {
        let (arguments, inspector) = (request.arguments(), self.debugger.inspect(machine));
        let (site, path, target) = if request.command == "setVariable" {
            let ((site, container), name) =
                (self.handles.containers.get(arguments, "variablesReference")?, arguments.required("name")?);
            let target = container.find(&inspector, &site, name)?;
            (site, name, target)
        } else {
            let (site, path) = (self.site(machine, arguments)?, arguments.required("expression")?);
            let target = inspector.evaluate(&site.frame, path)?;
            (site, path, target)
        };
        let change =
            inspector.change(&target, &inspector.evaluate(&site.frame, arguments.required("value")?)?)?;
        let (address, cells) = change.apply(machine);
        checker.into_iter().for_each(|checker| checker.written(address as i32, cells as i32));
        Ok(self.described(machine, &site, target, path, "value"))
    }
}
