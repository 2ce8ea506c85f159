//! The functions that call a script's exports, and reach its variables.

use super::Writer;
use super::imports::{is_whole, to_cell};
use crate::bindings::commented;
use crate::bindings::model::{Form, Item, Routine, Ty};
use crate::bindings::names::{Names, snake};

/// The names that the functions have for their own parameters and variables.
const OWN: &str = "machine fuel result result_length values cells cell";

/// A value as the firmware gives it or is given it.
#[derive(Default)]
struct Passed {
    /// Its parameters, each after a comma; and their names, likewise.
    declared: String,
    names: String,
    /// The initialiser of its `pm_value`.
    value: String,
    /// For a result, what refuses a NULL, and what follows the library's call.
    check: Option<String>,
    after: Option<String>,
}

impl Writer<'_> {
    pub(super) fn exports(&mut self) {
        let interface = self.interface;
        self.out.extend(interface.exports.first().map(|_| {
            "\n/* The firmware calls these. `call` runs an export to its end; it is `start`, `pm_run` and `result` in one. A string or\n   \
             an array of bytes from the script lies in STORE, has no NUL, and lasts until the machine is next used. */\n"
        }));
        let mut stems = Names::new(|_| false, "");
        for (number, export) in interface.numbered_exports() {
            let stem = stems.take(snake(export.name()));
            put!(
                self.out,
                "\n/* {}{} */",
                commented(export.heading()),
                if export.is_optional { "; optional" } else { "" }
            );
            self.function("bool", ("has", &stem), "", &[format!("return pm_glue_has(machine, {number});")]);
            match &export.item {
                Item::Routine(routine) => self.routine(number, &stem, routine),
                Item::Variable(variable) => self.variable(number, &stem, &variable.ty),
            }
        }
    }

    /// Declares a function, defines it among the glue, and gives its name.
    fn function(
        &mut self,
        returned: &str,
        (verb, stem): (&str, &str),
        parameters: &str,
        body: &[String],
    ) -> String {
        let name = self.names.take(format!("{}_{verb}_{stem}", self.prefix));
        let heading = format!("static inline {returned} {name}(pm_machine *machine{parameters})");
        put!(self.out, "{heading};");
        put!(self.glue, "\n{heading} {{\n    {}\n}}", body.join("\n    "));
        name
    }

    /// Declares its `pm_export`, and gives the name of that.
    fn export(&mut self, number: usize, parameters: &[String], result: Option<&Ty>) -> String {
        let (types, result) =
            (self.rows(parameters), result.map_or("NULL".into(), |ty| self.described(ty, false)));
        let name = self.name(&format!("glue_export_{number}"));
        put!(
            self.glue,
            "\nstatic const pm_export {name} = {{{number}, {}, {types}, {result}}};",
            parameters.len()
        );
        name
    }

    /// An argument, or the new value of a variable. A `var` one is only read unless it `is_written`.
    fn given(&self, names: &mut Names, wanted: &str, (ty, is_var): (&Ty, bool), is_written: bool) -> Passed {
        let (name, form) = (Self::local(names, wanted), ty.form(is_var));
        let is_text = matches!(form, Form::Text(_)) && !is_var;
        let (declared, data) = match form {
            _ if is_text => (format!("const char *{name}"), name.clone()),
            _ if form == Form::Scalar || ty.is_wide() && !is_var => {
                (self.declare(ty, &name), format!("&{name}"))
            }
            _ => (self.pointer(ty, &name, is_var && is_written), name.clone()),
        };
        let length = (is_text || ty.open_element().is_some())
            .then(|| names.take(format!("{}_length", name.trim_end_matches('_'))));
        Passed {
            declared: format!(
                ", {declared}{}",
                length.as_ref().map_or(String::new(), |it| format!(", size_t {it}"))
            ),
            names: format!(", {name}{}", length.as_ref().map_or(String::new(), |it| format!(", {it}"))),
            value: format!("{{{data}, {}}}", length.as_deref().unwrap_or("0")),
            ..Passed::default()
        }
    }

    /// A result or a variable, which goes to `name` from `values[at]`.
    fn taken(&self, ty: &Ty, name: &str, at: usize) -> Passed {
        let mut passed =
            Passed { names: format!(", {name}"), value: "{NULL, 0}".into(), ..Passed::default() };
        let mut refused = format!("!{name}");
        match ty.form(false) {
            Form::Text(_) => {
                passed.declared = format!(", const char **{name}, size_t *{name}_length");
                passed.after = Some(format!(
                    "*{name} = (const char *)values[{at}].data, *{name}_length = values[{at}].length;"
                ));
                passed.names += &format!(", {name}_length");
                refused += &format!(" || !{name}_length");
            }
            Form::Bytes(_) => {
                let element = self.declare(ty.innermost(), "");
                passed.declared = format!(", const {element} **{name}");
                passed.after = Some(format!("*{name} = (const {element} *)values[{at}].data;"));
            }
            _ => {
                (passed.declared, passed.value) =
                    (format!(", {}", self.pointer(ty, name, true)), format!("{{{name}, 0}}"))
            }
        }
        Passed { check: Some(format!("if ({refused}) return PM_NULL;")), ..passed }
    }

    fn variable(&mut self, number: usize, stem: &str, ty: &Ty) {
        let export = self.export(number, &[], Some(ty));
        let taken = self.taken(ty, "value", 0);
        self.function(
            "pm_status",
            ("get", stem),
            &taken.declared,
            &reading(&taken, &[], &format!("get(machine, &{export}")),
        );
        let given = self.given(&mut self.names.and(OWN), "value", (ty, false), false);
        let body = [
            format!("pm_value values[] = {{{}}};", given.value),
            format!("return pm_glue_set(machine, &{export}, values);"),
        ];
        self.function("pm_status", ("set", stem), &given.declared, &body);
        if let Form::Bytes(_) = ty.form(false) {
            let body = format!("return pm_glue_edit(machine, &{export}, edit, context);");
            self.function("pm_status", ("edit", stem), ", pm_edit edit, void *context", &[body]);
        }
    }

    fn routine(&mut self, number: usize, stem: &str, routine: &Routine) {
        let rows = Vec::from_iter(routine.parameters.iter().map(|it| self.row(&it.ty, it.is_var, "0")));
        let export = self.export(number, &rows, routine.result.as_ref());
        // The three functions are named before the parameters, which must not hide them.
        let verbs =
            ["start", "result", "call"].map(|verb| format!("{}_{verb}_{stem}", self.prefix)).join(" ");
        let [read, written] = [false, true].map(|is_written| {
            let mut names = self.names.and(OWN).and(&verbs);
            Vec::from_iter(
                routine
                    .parameters
                    .iter()
                    .map(|it| self.given(&mut names, &it.name, (&it.ty, it.is_var), is_written)),
            )
        });
        let vars =
            || written.iter().zip(&routine.parameters).filter(|(_, it)| it.is_var).map(|(passed, _)| passed);
        let none = || Passed { value: "{NULL, 0}".into(), ..Passed::default() };
        let result = routine.result.as_ref().map_or_else(none, |ty| self.taken(ty, "result", rows.len()));

        let values = Vec::from_iter(read.iter().map(|it| it.value.as_str()).chain(["{NULL, 0}"])).join(", ");
        let body = [
            format!("pm_value values[] = {{{values}}};"),
            format!("int32_t cells[{}];", routine.laid.argument_cells().max(1)),
            format!("return pm_glue_start(machine, &{export}, values, cells);"),
        ];
        let start = self.function(
            "pm_status",
            ("start", stem),
            &String::from_iter(read.iter().map(|it| &*it.declared)),
            &body,
        );

        let values = written
            .iter()
            .zip(&routine.parameters)
            .map(|(passed, it)| if it.is_var { &passed.value } else { "{NULL, 0}" });
        let body = reading(&result, &Vec::from_iter(values), &format!("result(machine, &{export}"));
        let declared = String::from_iter(vars().chain([&result]).map(|it| &*it.declared));
        let collect = self.function("pm_status", ("result", stem), &declared, &body);

        let mut body = Vec::from_iter(result.check.clone());
        if routine.has_only_scalars()
            && routine.parameters.iter().map(|it| &it.ty).chain(&routine.result).all(is_whole)
        {
            let cells = written
                .iter()
                .zip(&routine.parameters)
                .map(|(passed, it)| to_cell(&it.ty, &passed.names[2..]));
            let cells = if rows.is_empty() { "0".into() } else { Vec::from_iter(cells).join(", ") };
            let call =
                |result| format!("pm_glue_call(machine, {number}, cells, {}, fuel, {result})", rows.len());
            body.push(format!("int32_t cells[] = {{{cells}}};"));
            body.extend(routine.result.as_ref().map_or(vec![format!("return {};", call("NULL"))], |ty| {
                let give = format!("*result = {};", self.of_cell(ty, "cell"));
                vec![
                    "int32_t cell = 0;".into(),
                    format!("PM_GLUE_TRY({});", call("&cell")),
                    give,
                    "return PM_OK;".into(),
                ]
            }));
        } else {
            let arguments =
                written.iter().zip(&routine.parameters).map(|(passed, it)| match it.ty.unpacked() {
                    // Before C23, an array of arrays does not become const by itself.
                    Ty::Array(_, row) | Ty::Open(row) if it.is_var && matches!(**row, Ty::Array(..)) => {
                        format!(", (const {}){}", self.declare(row, "(*)"), &passed.names[2..])
                    }
                    _ => passed.names.clone(),
                });
            body.push(format!("PM_GLUE_TRY({start}(machine{}));", String::from_iter(arguments)));
            body.push("PM_GLUE_TRY(pm_run(machine, fuel));".into());
            body.push(format!(
                "return {collect}(machine{});",
                String::from_iter(vars().chain([&result]).map(|it| &*it.names))
            ));
        }
        let declared = String::from_iter(written.iter().map(|it| &*it.declared));
        self.function(
            "pm_status",
            ("call", stem),
            &format!("{declared}, uint32_t fuel{}", result.declared),
            &body,
        );
    }
}

/// The body of a function that has the library fill in `values`, and then `result`. `call` lacks its last argument.
fn reading(result: &Passed, values: &[&str], call: &str) -> Vec<String> {
    let values = format!("pm_value values[] = {{{}}};", [values, &[&result.value]].concat().join(", "));
    let steps = [
        result.check.clone(),
        Some(values),
        Some(format!("PM_GLUE_TRY(pm_glue_{call}, values));")),
        result.after.clone(),
    ];
    steps.into_iter().flatten().chain(["return PM_OK;".into()]).collect()
}
