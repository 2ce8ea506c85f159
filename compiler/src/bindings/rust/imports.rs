//! The trait `Imports`, and the code that calls its methods with a script's arguments.

use super::{ALLOW, CORE, RESULT, Writer, is_keyword};
use crate::bindings::commented;
use crate::bindings::model::{Form, Import, Parameter, Routine};
use crate::bindings::names::{Names, snake};

impl Writer<'_> {
    fn method_names(&self) -> Vec<String> {
        let mut names = Names::new(is_keyword, "output");
        self.interface.imports.iter().map(|import| names.take(snake(&import.routine.name))).collect()
    }

    fn may_fail(&self) -> bool {
        self.interface.imports.iter().any(|import| import.fails)
    }

    /// The error of a run, for imports that an `H` provides.
    pub(super) fn import_error(&self) -> String {
        if self.may_fail() { "<H as Imports>::Error".into() } else { "::core::convert::Infallible".into() }
    }

    pub(super) fn imports(&mut self) {
        put!(self.out, "\n/// What the firmware provides to scripts.\n{ALLOW}\npub trait Imports {{");
        if self.may_fail() {
            put!(
                self.out,
                "    /// What an import may fail with. That ends the run, and comes back as `Failure::Import`."
            );
            put!(self.out, "    type Error;\n");
        }
        for (import, method) in self.interface.imports.iter().zip(self.method_names()) {
            put!(self.out, "    /// `{}`", commented(&import.routine.heading));
            if import.waits {
                put!(
                    self.out,
                    "    ///\n    /// While it is pending its caller waits, and the next run calls it again."
                );
            }
            put!(self.out, "    fn {method}{};\n", self.signature(import));
        }
        put!(self.out, "    /// Takes what the script writes. By default that is dropped.");
        put!(self.out, "    fn output(&mut self, text: {CORE}::Output<'_>) {{}}\n}}");
    }

    fn signature(&self, Import { routine, waits, fails }: &Import) -> String {
        let (mut names, mut parameters) =
            (Names::new(is_keyword, "caller result"), vec!["&mut self".to_owned()]);
        parameters.extend(waits.then(|| format!("caller: {CORE}::Caller")));
        parameters.extend(
            routine.parameters.iter().map(|it| format!("{}: {}", names.take(snake(&it.name)), self.lent(it))),
        );
        let mut result = routine.result.as_ref().map_or("()".into(), |ty| self.value(ty));
        if let Some(Form::Text(_)) = routine.result_form() {
            parameters.push(format!("result: {CORE}::bindings::StringMut<'_>"));
            result = "()".into();
        }
        if *fails {
            result = format!("{RESULT}<{result}, Self::Error>");
        }
        if *waits {
            result = format!("::core::task::Poll<{result}>");
        }
        format!(
            "({}){}",
            parameters.join(", "),
            if result == "()" { String::new() } else { format!(" -> {result}") }
        )
    }

    /// The type of a method's parameter.
    fn lent(&self, parameter: &Parameter) -> String {
        let value = self.value(&parameter.ty);
        match (parameter.form(), parameter.is_var) {
            (Form::Text(_), false) => "&[u8]".into(),
            (Form::Text(_), true) => format!("{CORE}::bindings::StringMut<'_>"),
            (Form::Elements(element), is_var) => {
                format!(
                    "{CORE}::bindings::Elements{}<'_, {}>",
                    if is_var { "Mut" } else { "" },
                    self.value(element)
                )
            }
            (_, true) => format!("&mut {value}"),
            (form, false) if form == Form::Scalar || parameter.ty.is_wide() => value,
            _ => format!("&{value}"),
        }
    }

    pub(super) fn serve(&mut self) {
        let outcome = format!("{RESULT}<i32, glue::Halt<Self::Error>>");
        put!(
            self.out,
            "\n{ALLOW}\nimpl<H: Imports> glue::Serve<H> for Interface {{\n    type Error = {};",
            self.import_error()
        );
        for (is_by_value, function, source) in [
            (true, "by_value", "arguments: glue::Arguments<'_>"),
            (false, "by_address", "memory: &mut glue::Memory<'_>"),
        ] {
            put!(
                self.out,
                "\n    #[inline(always)]\n    fn {function}(host: &mut H, import: usize, {source}) -> {outcome} {{"
            );
            put!(self.out, "        match import {{");
            let all = self.interface.imports.iter().zip(self.method_names()).enumerate();
            for (number, (import, method)) in
                all.filter(|(_, (import, _))| import.is_by_value() == is_by_value)
            {
                put!(self.out, "            {number} => {{");
                for line in self.arm(import, &method) {
                    put!(self.out, "                {line}");
                }
                put!(self.out, "            }}");
            }
            put!(self.out, "            _ => Err(glue::Halt::NeedsMemory),\n        }}\n    }}");
        }
        put!(
            self.out,
            "\n    fn output(host: &mut H, text: {CORE}::Output<'_>) {{\n        Imports::output(host, text);\n    }}\n}}"
        );
    }

    /// The statements that serve an import. For parameter 1, `a1` is its cell, `n1` its length, `s1` its span and `v1`
    /// its value. The result has the number after the last parameter.
    fn arm(&self, import: &Import, method: &str) -> Vec<String> {
        let Routine { parameters, result, .. } = &import.routine;
        let (mut arm, last) = (Arm::default(), parameters.len());
        if import.waits {
            arm.before.push("let caller = memory.caller();".into());
            arm.arguments.push("caller".into());
        }
        for (at, parameter) in parameters.iter().enumerate() {
            let cell =
                if import.is_by_value() { format!("arguments.cell({at})") } else { "memory.cell()".into() };
            arm.before.push(format!("let a{at} = {cell};"));
            self.argument(at, parameter, &mut arm);
        }
        let end = match result.as_ref().map(|ty| (ty, ty.form(false))) {
            None => "Ok(0)".into(),
            Some((ty, Form::Scalar)) => format!("Ok({}?)", self.to_cell(ty, "reply")),
            Some((ty, form)) => {
                arm.before.push(format!("let a{last} = memory.cell();"));
                match form {
                    Form::Text(capacity) => {
                        arm.lend(last, &format!("string(a{last}, {capacity})"), true, "empty_string()");
                        "Ok(0)".into()
                    }
                    _ => format!("Ok(memory.write::<{}>(a{last}, &reply).map(|()| 0)?)", self.shape(ty)),
                }
            }
        };
        let Arm { before: mut lines, spans, arguments, mut copies } = arm;
        let list = |letter| Vec::from_iter(spans.iter().map(|(at, _)| format!("{letter}{at}"))).join(", ");
        match spans[..] {
            _ if spans.iter().all(|(_, is_written)| !is_written) => {
                lines.extend(spans.iter().map(|(at, _)| format!("let v{at} = memory.show(&s{at});")));
            }
            [(at, _)] => lines.push(format!("let v{at} = memory.lend_one(&s{at});")),
            _ => lines.push(format!("let [{}] = memory.lend([{}])?;", list('v'), list('s'))),
        }
        lines.push(format!(
            "let reply = Imports::{method}(host{});",
            String::from_iter(arguments.iter().map(|it| format!(", {it}")))
        ));
        lines.extend(
            spans
                .iter()
                .filter(|(_, is_written)| *is_written)
                .map(|(at, _)| format!("memory.give_back(&s{at});")),
        );
        // A failure comes before what it may have left in a `var` argument.
        lines.extend(import.fails.then(|| "let reply = reply.map_err(glue::Halt::Failed)?;".into()));
        lines.append(&mut copies);
        lines.extend(import.waits.then(|| {
            "let ::core::task::Poll::Ready(reply) = reply else { return Err(glue::Halt::Pending) };".into()
        }));
        lines.push(end);
        lines
    }

    fn argument(&self, at: usize, parameter: &Parameter, arm: &mut Arm) {
        let Parameter { is_var, ty, .. } = parameter;
        let (shape, mutable) = (self.shape(ty), if *is_var { "_mut" } else { "" });
        if ty.open_element().is_some() {
            arm.before.push(format!("let n{at} = memory.cell();"));
        }
        match parameter.form() {
            Form::Scalar => {
                arm.before.push(format!("let v{at} = {}?;", self.of_cell(ty, &format!("a{at}"))));
                arm.arguments.push(format!("v{at}"));
            }
            Form::Copy => {
                arm.before.push(format!(
                    "let {}v{at} = memory.read::<{shape}>(a{at})?;",
                    if *is_var { "mut " } else { "" }
                ));
                arm.arguments.push(format!(
                    "{}v{at}",
                    if *is_var {
                        "&mut "
                    } else if ty.is_wide() {
                        ""
                    } else {
                        "&"
                    }
                ));
                arm.copies.extend(is_var.then(|| format!("memory.write::<{shape}>(a{at}, &v{at})?;")));
            }
            Form::Text(capacity) if *is_var => {
                arm.lend(at, &format!("string(a{at}, {capacity})"), true, "string()")
            }
            Form::Text(capacity) => arm.lend(at, &format!("text(a{at}, {capacity})"), false, "bytes()"),
            Form::Bytes(None) => {
                arm.lend(at, &format!("run(a{at}, n{at}, {is_var})"), *is_var, &format!("bytes{mutable}()"))
            }
            Form::Bytes(Some(length)) => {
                let array =
                    format!("bytes{mutable}().first_chunk{mutable}().ok_or(glue::Fault::BadAddress)?");
                arm.lend(at, &format!("run(a{at}, {length}, {is_var})"), *is_var, &array);
            }
            Form::Elements(_) => {
                let span = format!("span(a{at}, {}, n{at}, {is_var})", self.extent(ty));
                arm.lend(at, &span, *is_var, &format!("elements{mutable}::<{shape}>(n{at})"));
            }
        }
    }
}

#[derive(Default)]
struct Arm {
    before: Vec<String>,
    /// The parameters that are lent, and whether each is written.
    spans: Vec<(usize, bool)>,
    arguments: Vec<String>,
    /// What puts the `var` arguments back that were copied.
    copies: Vec<String>,
}

impl Arm {
    fn lend(&mut self, at: usize, span: &str, is_written: bool, view: &str) {
        self.before.push(format!("let s{at} = memory.{span}?;"));
        self.spans.push((at, is_written));
        self.arguments.push(format!("v{at}.{view}"));
    }
}
