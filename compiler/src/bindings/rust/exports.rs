//! `Script`, with its calls of the exports and its accessors of the variables.

use super::{ALLOW, CORE, RESULT, Writer, is_keyword};
use crate::bindings::commented;
use crate::bindings::model::{Form, Item, Parameter, Routine, Ty};
use crate::bindings::names::{Names, snake};

/// For a method that gives a slice of STORE.
const OUTLIVES: &str = " where 'a: 's, M::Store: 's";

impl Writer<'_> {
    pub(super) fn script(&mut self) {
        let inner = format!("{CORE}::bindings::Script<M, Interface>");
        let count = self.interface.imports.len() + self.interface.exports.len();
        put!(
            self.out,
            "\n/// A script of this interface, in the machine `M`. It also has the methods of the type that it dereferences to,"
        );
        put!(self.out, "/// such as `load`, `run` and `finish`.\n{ALLOW}\npub struct Script<M>({inner});\n");
        put!(self.out, "impl<M> ::core::ops::Deref for Script<M> {{\n    type Target = {inner};\n");
        put!(self.out, "    fn deref(&self) -> &Self::Target {{\n        &self.0\n    }}\n}}\n");
        put!(self.out, "impl<M> ::core::ops::DerefMut for Script<M> {{");
        put!(
            self.out,
            "    fn deref_mut(&mut self) -> &mut Self::Target {{\n        &mut self.0\n    }}\n}}\n"
        );
        put!(self.out, "{ALLOW}\nimpl<'a, M: {CORE}::bindings::Holder<'a>> Script<M> {{");
        put!(
            self.out,
            "    /// Takes a `Machine`, with a program or without, or a reference to one. It can make a `static`."
        );
        put!(self.out, "    pub const fn new(machine: M) -> Self {{");
        put!(
            self.out,
            "        Self({CORE}::bindings::Script::new(machine, Interface([glue::Link::NONE; {count}])))\n    }}"
        );
        // A verb before each name keeps it from Rust's words, and from the other methods.
        let mut names = Names::new(|_| false, "");
        for (number, export) in self.interface.numbered_exports() {
            let (name, heading) = (names.take(snake(export.name())), commented(export.heading()));
            let why = if export.is_optional {
                "It is optional"
            } else {
                "One from before the unit had it does not"
            };
            let signature = format!("has_{name}(&mut self) -> bool");
            self.method(
                &format!("Whether the script has `{}`. {why}.", export.name()),
                &signature,
                &[format!("glue::has(&mut self.0, {number})")],
            );
            match &export.item {
                Item::Routine(routine) => self.routine(number, &name, &heading, routine),
                Item::Variable(variable) => self.variable(number, &name, &heading, &variable.ty),
            }
        }
        put!(self.out, "}}");
    }

    fn method(&mut self, doc: &str, signature: &str, body: &[String]) {
        put!(self.out, "\n    /// {doc}\n    pub fn {signature} {{");
        body.iter().for_each(|line| put!(self.out, "        {line}"));
        put!(self.out, "    }}");
    }

    /// The type of a result or a variable, and what a method that gives it must add to its signature.
    fn given(&self, ty: Option<&Ty>) -> (String, &'static str) {
        match ty.map(|ty| (ty, ty.form(false))) {
            None => ("()".into(), ""),
            Some((_, Form::Text(_))) => ("&'s [u8]".into(), OUTLIVES),
            Some((ty, Form::Bytes(_))) => (format!("&'s {}", self.value(ty)), OUTLIVES),
            Some((ty, _)) => (self.value(ty), ""),
        }
    }

    /// The statements that give the value which is at hand in `memory`.
    fn take(&self, ty: &Ty) -> Vec<String> {
        let at = format!("let at = memory.pass({}, 1);", self.extent(ty));
        match ty.form(false) {
            Form::Scalar => vec![self.of_cell(ty, "memory.cell()")],
            Form::Text(capacity) => {
                vec![
                    at,
                    format!("let span = memory.text(at, {capacity})?;"),
                    "Ok(memory.into_bytes(&span))".into(),
                ]
            }
            Form::Bytes(Some(length)) => vec![
                at,
                format!("let span = memory.run(at, {length}, false)?;"),
                "memory.into_bytes(&span).first_chunk().ok_or(glue::Fault::BadAddress)".into(),
            ],
            _ => vec![at, format!("memory.read::<{}>(at)", self.shape(ty))],
        }
    }

    /// The type in which the firmware gives a value, and the call that writes `value` at the address `at`.
    fn giving(&self, ty: &Ty, is_var: bool, value: &str) -> (String, String) {
        let (rust, shape) = (self.value(ty), self.shape(ty));
        match ty.form(is_var) {
            Form::Text(capacity) if !is_var => {
                ("&[u8]".into(), format!("memory.write_string(at, {capacity}, {value})"))
            }
            Form::Bytes(None) | Form::Elements(_) => {
                (format!("&{rust}"), format!("memory.write_all::<{shape}>(at, {value})"))
            }
            form if form == Form::Scalar || ty.is_wide() && !is_var => {
                (rust, format!("memory.write::<{shape}>(at, &{value})"))
            }
            _ => (format!("&{rust}"), format!("memory.write::<{shape}>(at, {value})")),
        }
    }

    fn variable(&mut self, number: usize, name: &str, heading: &str, ty: &Ty) {
        let body =
            |statements| closure(&format!("glue::variable(&mut self.0, {number}, |mut memory|"), statements);
        let ((given, bounds), (taken, write)) = (self.given(Some(ty)), self.giving(ty, false, "value"));
        let at = format!("let at = memory.pass({}, 1);", self.extent(ty));
        let signature = format!(
            "get_{name}<'s>(&'s mut self) -> {RESULT}<{given}, {CORE}::bindings::Refusal<'static>>{bounds}"
        );
        self.method(&format!("Reads `{heading}`."), &signature, &body(self.take(ty)));
        let signature = format!(
            "set_{name}(&mut self, value: {taken}) -> {RESULT}<(), {CORE}::bindings::Refusal<'static>>"
        );
        self.method(
            &format!("Writes `{heading}`: wholly, or not at all."),
            &signature,
            &body(vec![at.clone(), write]),
        );
        if let Form::Bytes(Some(length)) = ty.form(false) {
            let signature = format!(
                "edit_{name}(&mut self, edit: impl ::core::ops::FnOnce(&mut [u8; {length}])) -> {RESULT}<(), {CORE}::bindings::Refusal<'static>>"
            );
            let statements = [
                at,
                format!("let span = memory.run(at, {length}, true)?;"),
                "edit(memory.bytes_mut(&span).first_chunk_mut().ok_or(glue::Fault::BadAddress)?);".into(),
                "Ok(memory.give_back(&span))".into(),
            ];
            self.method(&format!("Changes `{heading}` where it lies."), &signature, &body(statements.into()));
        }
    }

    fn routine(&mut self, number: usize, name: &str, heading: &str, routine: &Routine) {
        let mut names = Names::new(is_keyword, "imports fuel memory at cells cell span glue");
        let parameters =
            Vec::from_iter(routine.parameters.iter().map(|it| (names.take(snake(&it.name)), it)));
        let declared = |(name, it): &(String, &Parameter), is_written: bool| match is_written && it.is_var {
            true => format!(", {name}: &mut {}", self.value(&it.ty)),
            false => format!(", {name}: {}", self.giving(&it.ty, it.is_var, "").0),
        };
        let vars = || parameters.iter().filter(|(_, it)| it.is_var);
        let (given, bounds) = self.given(routine.result.as_ref());
        let (all, inputs, outputs): (String, String, String) = (
            parameters.iter().map(|it| declared(it, true)).collect(),
            parameters.iter().map(|it| declared(it, false)).collect(),
            vars().map(|it| declared(it, true)).collect(),
        );
        let (start, collect) = (self.start(&parameters, routine), self.collect(&parameters, routine));

        let body = match routine.has_only_scalars() {
            true => self.quick_call(number, &parameters, routine),
            false => vec![
                format!(
                    "self.start_{name}({})?;",
                    Vec::from_iter(parameters.iter().map(|(name, _)| name.as_str())).join(", ")
                ),
                "self.0.finish(imports, fuel)?;".into(),
                format!(
                    "Ok(self.result_{name}({})?)",
                    Vec::from_iter(vars().map(|(name, _)| name.as_str())).join(", ")
                ),
            ],
        };
        let outcome = format!("{RESULT}<{given}, {CORE}::bindings::Failure<{}>>", self.import_error());
        let signature = format!(
            "call_{name}<'s, H: Imports>(&'s mut self, imports: &mut H{all}, fuel: u32) -> {outcome}{bounds}"
        );
        self.method(&format!("Calls `{heading}`, and runs it to its end."), &signature, &body);

        let signature =
            format!("start_{name}(&mut self{inputs}) -> {RESULT}<(), {CORE}::bindings::Refusal<'static>>");
        let body = closure(&format!("glue::start(&mut self.0, {number}, |memory|"), start);
        self.method(&format!("Begins a call of `{heading}`, for `run` to carry out."), &signature, &body);

        let signature = format!(
            "result_{name}<'s>(&'s mut self{outputs}) -> {RESULT}<{given}, {CORE}::bindings::Refusal<'static>>{bounds}"
        );
        let memory = if collect.len() > 1 || routine.result.is_some() { "mut memory" } else { "_" };
        let needed = routine.result.is_some() || vars().next().is_some();
        let body = closure(&format!("glue::result(&mut self.0, {number}, {needed}, |{memory}|"), collect);
        self.method("What that call has given, once it has returned.", &signature, &body);
    }

    fn quick_call(
        &self,
        number: usize,
        parameters: &[(String, &Parameter)],
        routine: &Routine,
    ) -> Vec<String> {
        let cells = Vec::from_iter(parameters.iter().map(|(name, it)| self.to_cell(&it.ty, name) + "?"));
        let result = routine.result.as_ref().map_or("Ok(())".into(), |ty| self.of_cell(ty, "cell?"));
        vec![
            format!("let cells = || Ok([{}]);", cells.join(", ")),
            format!("glue::call(&mut self.0, imports, {number}, cells, fuel, |cell| {result})"),
        ]
    }

    /// The statements that copy the arguments into STORE, and give their cells.
    fn start(&self, parameters: &[(String, &Parameter)], routine: &Routine) -> Vec<String> {
        let count = routine.laid.argument_cells();
        let mut lines = vec![format!("let {}cells = [0i32; {count}];", if count > 0 { "mut " } else { "" })];
        let mut cell = 0..;
        let mut give = |lines: &mut Vec<String>, value: &str| {
            lines.push(format!("cells[{}] = {value};", cell.next().unwrap_or(0)))
        };
        for (name, Parameter { is_var, ty, .. }) in parameters {
            if ty.form(*is_var) == Form::Scalar {
                give(&mut lines, &format!("{}?", self.to_cell(ty, name)));
                continue;
            }
            let length = ty.open_element().map_or("None".into(), |_| format!("Some({name}.len())"));
            lines.push(format!("let at = memory.reserve({}, {length})?;", self.extent(ty)));
            lines.push(format!("{}?;", self.giving(ty, *is_var, name).1));
            give(&mut lines, "at");
            ty.open_element().inspect(|_| give(&mut lines, &format!("{name}.len() as i32")));
        }
        if let Some(ty) = routine.result.as_ref().filter(|ty| ty.form(false) != Form::Scalar) {
            give(&mut lines, &format!("memory.reserve({}, None)?", self.extent(ty)));
        }
        lines.push("Ok(cells)".into());
        lines
    }

    /// The statements that read the `var` arguments back, and give the result.
    fn collect(&self, parameters: &[(String, &Parameter)], routine: &Routine) -> Vec<String> {
        let mut lines = Vec::new();
        for (name, Parameter { is_var, ty, .. }) in
            parameters.iter().filter(|(_, it)| it.form() != Form::Scalar)
        {
            let (extent, shape) = (self.extent(ty), self.shape(ty));
            lines.extend(match (ty.open_element().is_some(), is_var) {
                (true, false) => vec![format!("memory.pass_open({extent}, None)?;")],
                (false, false) => vec![format!("memory.pass({extent}, 1);")],
                (true, true) => vec![
                    format!("let at = memory.pass_open({extent}, Some({name}.len()))?;"),
                    format!("memory.read_all::<{shape}>(at, {name})?;"),
                ],
                (false, true) => {
                    vec![
                        format!("let at = memory.pass({extent}, 1);"),
                        format!("*{name} = memory.read::<{shape}>(at)?;"),
                    ]
                }
            });
        }
        lines.extend(routine.result.as_ref().map_or(vec!["Ok(())".into()], |ty| self.take(ty)));
        lines
    }
}

/// A call whose last argument is a closure. `opening` goes as far as its parameters.
fn closure(opening: &str, statements: Vec<String>) -> Vec<String> {
    let inside = statements.into_iter().map(|line| format!("    {line}"));
    [format!("{opening} {{")].into_iter().chain(inside).chain(["})".into()]).collect()
}
