//! Bindings for Lua: annotations for an editor, and the skeleton of a simulated device.

use super::commented;
use super::model::{Definition, Interface, Item, Routine, Ty};
use super::names::{Names, camel, is_among, snake};

fn is_keyword(name: &str) -> bool {
    is_among(
        "and break do else elseif end false for function goto if in local nil not or repeat return then true until while",
        name,
    )
}

/// A name as the key in a table's constructor, or as a field of a class.
fn key(name: &str) -> String {
    if is_keyword(name) || name.contains('.') { format!("[\"{name}\"]") } else { name.into() }
}

struct Writer<'a> {
    interface: &'a Interface,
    /// What the names of its classes begin with.
    prefix: String,
    types: Vec<String>,
}

impl<'a> Writer<'a> {
    fn new(interface: &'a Interface) -> Self {
        let prefix = Names::new(is_keyword, "pmachine").take(snake(&interface.name));
        let mut names = Names::new(is_keyword, "Imports Machine");
        let types =
            interface.types.iter().map(|it| format!("{prefix}.{}", names.take(camel(&it.name)))).collect();
        Self { interface, prefix, types }
    }

    fn ty(&self, ty: &Ty) -> String {
        match ty {
            Ty::Integer(..) => "integer".into(),
            Ty::Int64 | Ty::Qword => "(integer|string)".into(),
            Ty::Boolean => "boolean".into(),
            Ty::Real | Ty::Double => "number".into(),
            Ty::Enumeration(number, ..) | Ty::Record(number) => self.types[*number].clone(),
            Ty::Array(_, element) | Ty::Open(element) if !matches!(**element, Ty::Char(..)) => {
                self.ty(element) + "[]"
            }
            Ty::Char(..) | Ty::String(_) | Ty::Array(..) | Ty::Open(_) => "string".into(),
            Ty::Packed(ty) => self.ty(ty),
        }
    }

    /// Each parameter's name and type.
    fn parameters(&self, routine: &Routine) -> Vec<(String, String)> {
        let mut names = Names::new(is_keyword, "self name imports note");
        routine.parameters.iter().map(|it| (names.take(snake(&it.name)), self.ty(&it.ty))).collect()
    }

    /// The type of a function that has `first` before the routine's parameters. A `var` one is a further result, which
    /// has this `suffix`.
    fn function(&self, first: &[String], routine: &Routine, suffix: &str) -> String {
        let own = self.parameters(routine).into_iter().map(|(name, ty)| format!("{name}: {ty}"));
        let vars = routine.parameters.iter().filter(|it| it.is_var).map(|it| self.ty(&it.ty) + suffix);
        let results = Vec::from_iter(routine.result.iter().map(|ty| self.ty(ty)).chain(vars)).join(", ");
        let parameters = Vec::from_iter(first.iter().cloned().chain(own)).join(", ");
        format!("fun({parameters}){}{results}", if results.is_empty() { "" } else { ": " })
    }

    /// A value that an import may give.
    fn least(&self, ty: &Ty) -> String {
        match ty {
            Ty::Integer(low, high) => 0.clamp(*low, *high).to_string(),
            Ty::Int64 | Ty::Qword => "0".into(),
            Ty::Boolean => "false".into(),
            Ty::Char(low, _) => format!("\"\\{low}\""),
            Ty::Real | Ty::Double => "0.0".into(),
            Ty::String(_) | Ty::Open(_) => "\"\"".into(),
            Ty::Array(length, element) if matches!(**element, Ty::Char(..)) => {
                format!("({}):rep({length})", self.least(element))
            }
            Ty::Array(length, element) => format!("array({length}, {})", self.least(element)),
            Ty::Packed(ty) => self.least(ty),
            Ty::Enumeration(number, ..) | Ty::Record(number) => {
                match &self.interface.types[*number].definition {
                    Definition::Enumeration(names) => {
                        format!("\"{}\"", names[ty.bounds().map_or(0, |(low, _)| low as usize)])
                    }
                    Definition::Record(fields) => {
                        let fields =
                            fields.iter().map(|(name, ty)| format!("{} = {}", key(name), self.least(ty)));
                        format!("{{{}}}", Vec::from_iter(fields).join(", "))
                    }
                }
            }
        }
    }
}

pub fn annotations(interface: &Interface) -> String {
    let (writer, mut out) = (Writer::new(interface), String::new());
    let prefix = &writer.prefix;
    put!(
        out,
        "---@meta\n-- The types of the Pascal unit `{}`, for LuaLS. Change the unit, and not this file.",
        interface.name
    );
    put!(out, "-- luacheck: no max line length");
    for (named, name) in interface.types.iter().zip(&writer.types) {
        match &named.definition {
            Definition::Enumeration(values) => {
                put!(
                    out,
                    "\n---@alias {name} {}",
                    Vec::from_iter(values.iter().map(|it| format!("\"{it}\""))).join("|")
                );
            }
            Definition::Record(fields) => {
                put!(out, "\n---@class {name}");
                fields
                    .iter()
                    .for_each(|(field, ty)| put!(out, "---@field public {} {}", key(field), writer.ty(ty)));
            }
        }
    }
    put!(out, "\n---What the firmware provides: the `imports` of `pm.new`.\n---@class {prefix}.Imports");
    for import in &interface.imports {
        put!(out, "---`{}`", commented(&import.routine.heading));
        put!(
            out,
            "---@field public {} {}",
            key(&import.routine.name),
            writer.function(&[], &import.routine, "?")
        );
    }
    put!(
        out,
        "\n---A machine with a script of this interface: `pm.new(program) --[[@as {prefix}.Machine]]`."
    );
    put!(out, "---@class {prefix}.Machine: pmachine.Machine");
    for export in &interface.exports {
        let first = [format!("self: {prefix}.Machine"), format!("name: \"{}\"", export.name())];
        match &export.item {
            Item::Routine(routine) => put!(out, "---@field call {}", writer.function(&first, routine, "")),
            Item::Variable(variable) => {
                let (first, ty) = (first.join(", "), writer.ty(&variable.ty));
                put!(out, "---@field get fun({first}): {ty}\n---@field set fun({first}, value: {ty})");
            }
        }
    }
    out
}

pub fn simulation(interface: &Interface) -> String {
    let (writer, mut functions) = (Writer::new(interface), String::new());
    for import in &interface.imports {
        let (routine, parameters) = (&import.routine, writer.parameters(&import.routine));
        let names =
            Vec::from_iter(parameters.iter().map(|(name, _)| if name == "array" { "array_" } else { name }));
        put!(functions, "\n  -- {}", commented(&routine.heading));
        functions.extend(import.waits.then_some("  -- To answer later, return the module's `pending`.\n"));
        functions.extend(import.fails.then_some("  -- To fail, raise an error.\n"));
        put!(functions, "  {} = function({})", key(&routine.name), names.join(", "));
        put!(
            functions,
            "    note(\"{}\"{})",
            routine.name,
            String::from_iter(names.iter().map(|name| format!(", {name}")))
        );
        routine.result.iter().for_each(|ty| put!(functions, "    return {}", writer.least(ty)));
        put!(functions, "  end,");
    }
    let mut out = String::new();
    put!(
        out,
        "-- A simulated device for the Pascal unit `{}`: for `--host` or `pm.new`. Fill its functions in.",
        interface.name
    );
    put!(out, "-- luacheck: no max line length");
    if !interface.imports.is_empty() {
        put!(out, "\n---Shows a call.\n---@param ... any\nlocal function note(...)\n  print(...)\nend");
    }
    if functions.lines().any(|line| line.starts_with("    return") && line.contains("array(")) {
        put!(out, "\n---@generic T\n---@param length integer\n---@param element T\n---@return T[]");
        put!(out, "local function array(length, element)\n  local elements = {{}}");
        put!(out, "  for position = 1, length do elements[position] = element end\n  return elements\nend");
    }
    put!(out, "\n---@type {}.Imports\nlocal imports = {{{functions}}}\n\nreturn imports", writer.prefix);
    out
}
