//! Bindings for Rust. This module has the constants, the types and the table of the interface.
//!
//! The code names all that is not its own by a whole path, since a unit may have a type `result` or `option`.

mod exports;
mod imports;

use super::model::{Constant, Definition, Interface, Ty};
use super::names::{Names, camel, is_among, snake, upper};

/// Of every edition.
fn is_keyword(name: &str) -> bool {
    let words = "Self abstract as async await become box break const continue crate do dyn else enum extern false final \
        fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct super \
        trait true try type typeof unsafe unsized use virtual where while yield";
    is_among(words, name)
}

/// Firmware need not use all of an interface, and a unit's names need not be Rust's taste.
const ALLOW: &str = "#[allow(dead_code, non_camel_case_types, non_snake_case, unused_variables, clippy::all, clippy::pedantic)]";
const CORE: &str = "::pmachine_core";
const RESULT: &str = "::core::result::Result";

struct Writer<'a> {
    interface: &'a Interface,
    /// The name of each of its types, and those of its values or fields.
    types: Vec<(String, Vec<String>)>,
    out: String,
}

pub fn bindings(interface: &Interface) -> String {
    let mut names = Names::new(is_keyword, "Imports Interface Links Script H M");
    let name_type = |named: &super::model::Named| {
        let mut parts = Names::new(is_keyword, "");
        let parts = match &named.definition {
            Definition::Enumeration(values) => values.iter().map(|it| parts.take(camel(it))).collect(),
            Definition::Record(fields) => fields.iter().map(|(it, _)| parts.take(snake(it))).collect(),
        };
        (names.take(camel(&named.name)), parts)
    };
    let types = interface.types.iter().map(name_type).collect();
    let mut writer = Writer { interface, types, out: String::new() };
    put!(
        writer.out,
        "// The bindings of the Pascal unit `{}`. Change the unit, and not this file.\n",
        interface.name
    );
    put!(writer.out, "use {CORE}::bindings::glue;");
    writer.constants();
    (0..interface.types.len()).for_each(|number| writer.named_type(number));
    writer.imports();
    writer.script();
    writer.table();
    writer.out
}

impl Writer<'_> {
    /// What the firmware sees of a value that is copied.
    fn value(&self, ty: &Ty) -> String {
        match ty {
            _ if let Some((bits, is_signed)) = ty.width() => {
                format!("{}{bits}", if is_signed { 'i' } else { 'u' })
            }
            Ty::Integer(..) | Ty::Char(..) | Ty::Boolean => "bool".into(),
            Ty::Real => "f32".into(),
            Ty::Int64 => "i64".into(),
            Ty::Qword => "u64".into(),
            Ty::Double => "f64".into(),
            Ty::Enumeration(number, ..) | Ty::Record(number) => self.types[*number].0.clone(),
            Ty::String(capacity) => format!("{CORE}::bindings::FixedString<{capacity}>"),
            Ty::Array(length, element) => format!("[{}; {length}]", self.value(element)),
            Ty::Open(element) => format!("[{}]", self.value(element)),
            Ty::Packed(ty) => self.value(ty),
        }
    }

    /// Its `glue::Shape`. An open array has that of its elements.
    fn shape(&self, ty: &Ty) -> String {
        match ty {
            _ if let Some((low, high)) = ty.bounds() => {
                format!("glue::Ordinal<{}, {low}, {high}>", self.value(ty))
            }
            Ty::Real => "glue::Real".into(),
            Ty::String(capacity) => format!("glue::Str<{capacity}>"),
            Ty::Array(length, element) => format!("glue::Array<{}, {length}>", self.shape(element)),
            Ty::Open(element) => self.shape(element),
            Ty::Packed(ty) => format!("glue::Packed<{}>", self.shape(ty)),
            Ty::Record(_) => self.value(ty),
            _ => format!("glue::Wide<{}>", self.value(ty)),
        }
    }

    fn extent(&self, ty: &Ty) -> String {
        format!("<{} as glue::Shape>::EXTENT", self.shape(ty))
    }

    /// The call that gives the value of a `cell`.
    fn of_cell(&self, ty: &Ty, cell: &str) -> String {
        format!("<{} as glue::Scalar>::value({cell})", self.shape(ty))
    }

    fn to_cell(&self, ty: &Ty, value: &str) -> String {
        format!("<{} as glue::Scalar>::cell({value})", self.shape(ty))
    }

    fn constants(&mut self) {
        let mut names = Names::new(is_keyword, "");
        for (name, constant) in &self.interface.constants {
            let (ty, value) = match constant {
                Constant::Integer(integer) => {
                    let types = [
                        ("i32", i32::MIN.into(), i32::MAX.into()),
                        ("u32", 0, u32::MAX.into()),
                        ("i64", i64::MIN, i64::MAX),
                    ];
                    let holds = |(_, low, high): &(_, i64, i64)| {
                        (i128::from(*low)..=i128::from(*high)).contains(integer)
                    };
                    (types.into_iter().find(holds).map_or("u64", |it| it.0), integer.to_string())
                }
                Constant::Boolean(boolean) => ("bool", boolean.to_string()),
                Constant::Char(byte) => ("u8", format!("b'{}'", byte.escape_ascii())),
                Constant::Real(real) => ("f32", format!("{real:?}")),
                Constant::Double(double) => ("f64", format!("{double:?}")),
                Constant::Text(text) => ("&[u8]", format!("b\"{}\"", text.escape_ascii())),
                Constant::Member(number, value) => {
                    let (ty, values) = &self.types[*number];
                    (ty.as_str(), format!("{ty}::{}", values[*value]))
                }
            };
            put!(
                self.out,
                "\n/// The constant `{name}`.\n{ALLOW}\npub const {}: {ty} = {value};",
                names.take(upper(name))
            );
        }
    }

    fn named_type(&mut self, number: usize) {
        let (named, (name, parts)) = (&self.interface.types[number], self.types[number].clone());
        put!(self.out, "\n/// The type `{}`.\n{ALLOW}", named.name);
        match &named.definition {
            Definition::Enumeration(values) => {
                put!(
                    self.out,
                    "#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]\npub enum {name} {{"
                );
                for (at, (value, part)) in values.iter().zip(&parts).enumerate() {
                    put!(
                        self.out,
                        "    /// `{value}`\n    {}{part},",
                        if at == 0 { "#[default]\n    " } else { "" }
                    );
                }
                put!(
                    self.out,
                    "}}\n\n{ALLOW}\nimpl glue::Cellular for {name} {{\n    fn from_cell(cell: i32) -> Self {{\n        match cell {{"
                );
                for (at, part) in parts.iter().enumerate().skip(1) {
                    put!(self.out, "            {at} => Self::{part},");
                }
                put!(self.out, "            _ => Self::{},\n        }}\n    }}\n", parts[0]);
                put!(self.out, "    fn to_cell(self) -> i32 {{\n        self as i32\n    }}\n}}");
            }
            Definition::Record(fields) => {
                self.record(number, &name, &Vec::from_iter(parts.iter().zip(fields)))
            }
        }
    }

    fn record(&mut self, number: usize, name: &str, fields: &[(&String, &(String, Ty))]) {
        put!(self.out, "#[derive(Clone, Copy, Debug, PartialEq)]\npub struct {name} {{");
        for (field, (own, ty)) in fields {
            put!(self.out, "    /// `{own}`\n    pub {field}: {},", self.value(ty));
        }
        put!(self.out, "}}\n\n{ALLOW}\nimpl ::core::default::Default for {name} {{");
        put!(self.out, "    fn default() -> Self {{\n        glue::least::<Self>()\n    }}\n}}\n");
        let extent = self.interface.extent(&Ty::Record(number));
        put!(self.out, "{ALLOW}\nimpl glue::Shape for {name} {{\n    type Value = Self;\n");
        put!(
            self.out,
            "    const EXTENT: glue::Extent = glue::Extent {{ units: {}, cells: {}, is_packed: false }};\n",
            extent.units,
            extent.cells
        );
        put!(self.out, "    fn read(cursor: &mut glue::Cursor, bytes: &[u8]) -> Self {{\n        Self {{");
        for (field, (_, ty)) in fields {
            put!(self.out, "            {field}: <{} as glue::Shape>::read(cursor, bytes),", self.shape(ty));
        }
        put!(self.out, "        }}\n    }}\n");
        put!(
            self.out,
            "    fn write(value: &Self, cursor: &mut glue::Cursor, bytes: &mut [u8]) -> {RESULT}<(), glue::Fault> {{"
        );
        for (field, (_, ty)) in fields {
            put!(
                self.out,
                "        <{} as glue::Shape>::write(&value.{field}, cursor, bytes)?;",
                self.shape(ty)
            );
        }
        put!(self.out, "        Ok(())\n    }}\n}}");
    }

    fn table(&mut self) {
        let interface = self.interface;
        let (fingerprints, imports) = (interface.fingerprints(), interface.imports.len());
        let count = fingerprints.len();
        let names = String::from_iter(
            interface.names().iter().map(|(length, name)| format!("\\x{length:02x}{name}")),
        );
        put!(
            self.out,
            "\n/// Runs a machine that something else holds, such as a `Device`. `Links::default()` makes one."
        );
        put!(self.out, "{ALLOW}\npub type Links = {CORE}::bindings::Links<Interface>;\n");
        put!(
            self.out,
            "/// What a script's imports and exports are in the unit.\n{ALLOW}\npub struct Interface([glue::Link; {count}]);\n"
        );
        put!(self.out, "impl ::core::default::Default for Interface {{");
        put!(
            self.out,
            "    fn default() -> Self {{\n        Self([glue::Link::NONE; {count}])\n    }}\n}}\n"
        );
        put!(
            self.out,
            "{ALLOW}\nimpl glue::Interface for Interface {{\n    fn declared(&self) -> glue::Declared {{\n        glue::Declared {{"
        );
        put!(self.out, "            names: b\"{}\",\n            fingerprints: &[", names);
        for [in_cells, packed] in fingerprints {
            put!(self.out, "                [{in_cells:#010x}, {packed:#010x}],");
        }
        put!(self.out, "            ],\n            imports: {imports},\n        }}\n    }}\n");
        put!(self.out, "    fn links(&mut self) -> &mut [glue::Link] {{\n        &mut self.0\n    }}\n}}");
        self.serve();
    }
}
