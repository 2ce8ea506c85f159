//! The functions that the firmware defines, and the code that calls them with a script's arguments.

use super::{Writer, cell};
use crate::bindings::commented;
use crate::bindings::model::{Form, Import, Parameter, Ty};

/// The statements that serve an import. For parameter 1, `a1` is its cell, `n1` its length, `s1` its slice and `v1` its
/// value. The result has the number after the last parameter.
#[derive(Default)]
struct Arm {
    before: Vec<String>,
    arguments: Vec<String>,
    /// What ends the loans that cannot fail to end.
    loans: Vec<String>,
    /// What gives the other `var` arguments back.
    copies: Vec<String>,
}

/// Whether the firmware's function returns this result itself.
fn is_returned(import: &Import, ty: &Ty) -> bool {
    !import.waits && !import.fails && (ty.form(false) == Form::Scalar || ty.is_wide())
}

/// Whether a cell of this type needs no check on its way in either direction.
pub(super) fn is_whole(ty: &Ty) -> bool {
    let all = |(bits, is_signed): (u32, bool)| {
        if is_signed { (-(1 << (bits - 1)), (1 << (bits - 1)) - 1) } else { (0, (1 << bits) - 1) }
    };
    *ty == Ty::Boolean || ty.width().is_some_and(|width| Some(all(width)) == ty.bounds())
}

/// The statement that refuses a cell which is outside its type, if one can be.
fn check(ty: &Ty, value: &str) -> Option<String> {
    let (low, high) = ty.bounds().filter(|_| !is_whole(ty))?;
    Some(format!(
        "if ((uint32_t){value} - (uint32_t){} > {}u) return PM_OUT_OF_RANGE;",
        cell(low),
        high - low
    ))
}

/// The cell for an ordinal.
pub(super) fn to_cell(ty: &Ty, value: &str) -> String {
    format!("(int32_t){}{value}", if let Ty::Char(..) = ty { "(uint8_t)" } else { "" })
}

impl Writer<'_> {
    /// The value of a cell that has been checked.
    pub(super) fn of_cell(&self, ty: &Ty, cell: &str) -> String {
        match ty {
            Ty::Real => format!("pm_glue_real({cell})"),
            Ty::Boolean => format!("{cell} != 0"),
            _ => format!("({}){cell}", self.declare(ty, "")),
        }
    }

    /// Declares the firmware's `functions`, and gives the names of the two that call them.
    pub(super) fn imports(&mut self, functions: &[String]) -> [String; 2] {
        let imports = &self.interface.imports;
        self.out.extend(imports.first().map(|_| "\n/* The firmware defines these. No string or array of bytes ends in a NUL, and no pointer may be kept. */\n"));
        imports.iter().zip(functions).for_each(|(import, function)| self.prototype(import, function));
        [(true, "by_value", "const int32_t *cells, size_t count"), (false, "by_address", "pm_access *access")].map(|(is_by_value, name, source)| {
            let mut cases = String::new();
            for (number, import) in imports.iter().enumerate().filter(|(_, import)| import.is_by_value() == is_by_value) {
                put!(cases, "    case {number}: {{\n        {}\n    }}", self.arm(import, &functions[number]).join("\n        "));
            }
            let (name, unused) = (self.name(&format!("glue_{name}")), if is_by_value { "cells, (void)count" } else { "access" });
            put!(self.glue, "\nstatic inline pm_status {name}(void *context, size_t number, {source}, int32_t *result) {{");
            put!(self.glue, "    (void)context, (void){unused}, (void)result;\n    switch (number) {{\n{cases}    default:");
            put!(self.glue, "        return PM_GLUE_ELSEWHERE;\n    }}\n}}");
            name
        })
    }

    fn prototype(&mut self, import: &Import, function: &str) {
        let (mut names, mut notes) = (self.names.and("context task result"), String::new());
        let mut parameters = vec!["void *context".to_owned()];
        parameters.extend(import.waits.then(|| "int32_t task".into()));
        for parameter in &import.routine.parameters {
            let Parameter { name, is_var, ty } = parameter;
            let name = Self::local(&mut names, name);
            let mut length =
                || format!(", size_t {}", names.take(format!("{}_length", name.trim_end_matches('_'))));
            parameters.push(match parameter.form() {
                Form::Text(_) if *is_var => format!("pm_string *{name}"),
                Form::Text(_) => format!("const char *{name}{}", length()),
                Form::Bytes(None) => self.pointer(ty, &name, *is_var) + &length(),
                Form::Elements(element) => {
                    notes += &format!(" The elements of `{name}` are `{}`.", self.declare(element, ""));
                    format!("{}pm_array *{name}", if *is_var { "" } else { "const " })
                }
                form if form == Form::Scalar || ty.is_wide() && !is_var => self.declare(ty, &name),
                _ => self.pointer(ty, &name, *is_var),
            });
        }
        let mut returned = if import.waits || import.fails { "pm_status" } else { "void" }.to_owned();
        match import.routine.result.as_ref() {
            Some(ty) if is_returned(import, ty) => returned = self.declare(ty, ""),
            Some(ty) if matches!(ty.form(false), Form::Text(_)) => {
                parameters.push("pm_string *result".into())
            }
            Some(ty) => parameters.push(self.pointer(ty, "result", true)),
            None => {}
        }
        notes.extend(import.waits.then_some(
            " `task` is the caller's index, or -1. After PM_PENDING the next run calls it again.",
        ));
        notes.extend(import.fails.then_some(" PM_FAILED ends the run."));
        let notes = if notes.is_empty() { notes } else { format!("\n  {notes}") };
        put!(
            self.out,
            "\n/* {}{notes} */\n{returned} {function}({});",
            commented(&import.routine.heading),
            parameters.join(", ")
        );
    }

    fn arm(&mut self, import: &Import, function: &str) -> Vec<String> {
        let (parameters, mut arm) = (&import.routine.parameters, Arm::default());
        let last = parameters.len();
        arm.arguments.push("context".into());
        arm.arguments.extend(import.waits.then(|| "pm_glue_task(access)".into()));
        arm.before.extend(
            (import.is_by_value() && last > 0).then(|| format!("if (count < {last}) return PM_BAD_ADDRESS;")),
        );
        for (at, parameter) in parameters.iter().enumerate() {
            let cell =
                if import.is_by_value() { format!("cells[{at}]") } else { "pm_glue_cell(access)".into() };
            arm.before.push(format!("int32_t a{at} = {cell};"));
            self.argument(at, parameter, &mut arm);
        }
        let (mut call, mut end) = (String::new(), Vec::new());
        if let Some(ty) = &import.routine.result {
            let (form, value) = (ty.form(false), format!("v{last}"));
            arm.before
                .extend((form != Form::Scalar).then(|| format!("int32_t a{last} = pm_glue_cell(access);")));
            match form {
                Form::Text(capacity) => {
                    arm.string(last, capacity);
                    arm.before.push(format!("{value}.length = 0;"));
                }
                _ if is_returned(import, ty) => call = format!("{} = ", self.declare(ty, &value)),
                _ => {
                    // It begins as the least value, so that no byte of the firmware's stack reaches the script.
                    arm.before.push(format!("{};", self.declare(ty, &value)));
                    arm.before.push(format!("pm_glue_clear({}, &{value});", self.described(ty, false)));
                    arm.arguments.push(address(ty, &value));
                }
            }
            match form {
                Form::Text(_) => {}
                Form::Scalar if *ty == Ty::Real => {
                    end.push(format!("PM_GLUE_TRY(pm_glue_real_cell({value}, result));"))
                }
                Form::Scalar => end.extend(
                    [format!("*result = {};", to_cell(ty, &value))].into_iter().chain(check(ty, "*result")),
                ),
                _ => end.push(format!(
                    "PM_GLUE_TRY(pm_glue_write(access, a{last}, {}, &{value}));",
                    self.described(ty, false)
                )),
            }
        }
        let Arm { before: mut lines, arguments, loans, copies } = arm;
        let call = if import.waits || import.fails { "pm_status status = " } else { &call };
        lines.push(format!("{call}{function}({});", arguments.join(", ")));
        lines.extend(loans);
        match (import.waits, import.fails) {
            (true, _) => lines.push("if (status != PM_OK && status != PM_PENDING) return PM_FAILED;".into()),
            (_, true) => lines.push("if (status != PM_OK) return PM_FAILED;".into()),
            _ => {}
        }
        lines.extend(
            copies
                .into_iter()
                .chain(import.waits.then(|| "if (status == PM_PENDING) return PM_PENDING;".into())),
        );
        lines.extend(end.into_iter().chain(["return PM_OK;".into()]));
        lines
    }

    fn argument(&mut self, at: usize, parameter: &Parameter, arm: &mut Arm) {
        let Parameter { is_var, ty, .. } = parameter;
        arm.before.extend(ty.open_element().map(|_| format!("int32_t n{at} = pm_glue_cell(access);")));
        let mut lend = |call: String| {
            arm.before.extend([format!("pm_slice s{at};"), format!("PM_GLUE_TRY(pm_glue_{call}, &s{at}));")])
        };
        match parameter.form() {
            Form::Scalar => {
                arm.before.extend(check(ty, &format!("a{at}")));
                arm.arguments.push(self.of_cell(ty, &format!("a{at}")));
            }
            Form::Text(capacity) if *is_var => arm.string(at, capacity),
            Form::Text(capacity) => {
                lend(format!("text(access, a{at}, {capacity}"));
                arm.arguments.push(format!("(const char *)s{at}.data, s{at}.length"));
            }
            Form::Bytes(length) => {
                lend(format!(
                    "bytes(access, a{at}, {}, {is_var}",
                    length.map_or(format!("n{at}"), |it| it.to_string())
                ));
                let length = length.map_or(format!(", s{at}.length"), |_| String::new());
                arm.arguments.push(format!("({} *)s{at}.data{length}", self.declare(ty.innermost(), "")));
                arm.loans.extend(is_var.then(|| format!("pm_glue_give_back(access, &s{at});")));
            }
            Form::Elements(_) => {
                let lend = format!(
                    "PM_GLUE_TRY(pm_glue_array(access, a{at}, n{at}, {}, &v{at}));",
                    self.described(ty, *is_var)
                );
                arm.before.extend([format!("pm_array v{at};"), lend]);
                arm.arguments.push(format!("&v{at}"));
            }
            Form::Copy => {
                let (row, value) = (self.described(ty, *is_var), format!("v{at}"));
                arm.before.push(format!("{};", self.declare(ty, &value)));
                arm.before.push(format!("PM_GLUE_TRY(pm_glue_read(access, a{at}, {row}, &{value}));"));
                arm.copies.extend(
                    is_var.then(|| format!("PM_GLUE_TRY(pm_glue_write(access, a{at}, {row}, &{value}));")),
                );
                arm.arguments.push(match ty.unpacked() {
                    _ if ty.is_wide() && !is_var => value,
                    // Before C23, an array of arrays does not become const by itself.
                    Ty::Array(_, row) if !is_var && matches!(**row, Ty::Array(..)) => {
                        format!("(const {}){value}", self.declare(row, "(*)"))
                    }
                    _ => address(ty, &value),
                });
            }
        }
    }
}

/// The argument for a parameter that leads to this variable.
fn address(ty: &Ty, variable: &str) -> String {
    format!("{}{variable}", if let Ty::Array(..) = ty.unpacked() { "" } else { "&" })
}

impl Arm {
    fn string(&mut self, at: usize, capacity: u16) {
        self.before.extend([format!("pm_slice s{at};"), format!("pm_string v{at};")]);
        self.before.push(format!("PM_GLUE_TRY(pm_glue_string(access, a{at}, {capacity}, &s{at}, &v{at}));"));
        self.arguments.push(format!("&v{at}"));
        self.copies.push(format!("PM_GLUE_TRY(pm_glue_end_string(access, &s{at}, v{at}.length));"));
    }
}
