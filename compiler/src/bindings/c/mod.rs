//! Bindings for C: one header, for C99 and C++. This module has its constants, its types and its table.

mod descriptions;
mod exports;
mod image;
mod imports;

use std::collections::{BTreeMap, HashMap};

pub use image::image_as_c;

use super::model::{Constant, Definition, Interface, Item, Ty};
use super::names::{Names, is_among, snake, upper};

/// The words of C and C++, and the lower-case macros and types of their usual headers.
fn is_reserved(name: &str) -> bool {
    let words = "alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char class co_await co_return \
        co_yield compl complex concept const const_cast consteval constexpr constinit continue decltype default delete do \
        double dynamic_cast else enum errno explicit export extern false float for friend goto i386 if imaginary inline int \
        interface linux long mutable namespace new noexcept noreturn not not_eq nullptr offsetof operator or or_eq private \
        protected public register reinterpret_cast requires restrict return short signed sizeof static static_assert \
        static_cast stderr stdin stdout struct switch template this thread_local throw true try typedef typeid typename \
        typeof typeof_unqual union unix unsigned using virtual void volatile while xor xor_eq";
    is_among(words, name) || name.ends_with("_t")
}

/// What the names for a unit or a script begin with. It must not lead to those of the library or of `stdint.h`.
fn prefix(name: &str) -> String {
    let name = snake(name);
    let first = name.split('_').next().unwrap_or_default().trim_end_matches(|c: char| c.is_ascii_digit());
    let is_taken =
        is_among("int intmax intptr pm pmachine ptrdiff sig size uint uintmax uintptr wchar wint", first);
    if is_taken { format!("unit_{name}") } else { name }
}

struct Writer<'a> {
    interface: &'a Interface,
    prefix: String,
    /// All that the header declares.
    names: Names,
    /// The name of each of the interface's types, and those of its values or fields.
    types: Vec<(String, Vec<String>)>,
    /// The struct for each capacity of string.
    strings: BTreeMap<u16, String>,
    /// The table of the parts of each array and record that has been described.
    parts: HashMap<Ty, String>,
    /// How many tables of types there are.
    tables: usize,
    /// What firmware reads, and what follows it.
    out: String,
    glue: String,
}

pub fn bindings(interface: &Interface) -> String {
    let prefix = prefix(&interface.name);
    let big = prefix.to_ascii_uppercase();
    let names = Names::new(is_reserved, &format!("{prefix}_interface {big}_ITEMS {big}_BINDINGS_H"));
    let (types, strings, parts, out, glue) = Default::default();
    let mut writer = Writer { interface, prefix, names, types, strings, parts, tables: 0, out, glue };
    put!(
        writer.out,
        "/* The bindings of the Pascal unit `{}`. Change the unit, and not this file. */\n",
        interface.name
    );
    put!(writer.out, "#ifndef {big}_BINDINGS_H\n#define {big}_BINDINGS_H\n\n#include \"pmachine.h\"\n");
    put!(writer.out, "#ifdef __cplusplus\nextern \"C\" {{\n#endif\n");
    let items = interface.imports.len() + interface.exports.len();
    put!(
        writer.out,
        "/* For PM_MACHINE_BYTES and PM_DEVICE_BYTES. The interface itself is `{}_interface`. */",
        writer.prefix
    );
    put!(writer.out, "#define {big}_ITEMS {items}");
    // The firmware's own functions get the first choice of names.
    let imports = Vec::from_iter(interface.imports.iter().map(|import| writer.name(&import.routine.name)));
    writer.name_types();
    writer.string_types();
    (0..interface.types.len()).for_each(|number| writer.named_type(number));
    writer.constants();
    let serve = writer.imports(&imports);
    writer.exports();
    writer.table(serve);
    let Writer { mut out, glue, .. } = writer;
    put!(out, "\n/* All that follows is glue. */\n{glue}\n#ifdef __cplusplus\n}}\n#endif\n\n#endif");
    out
}

/// Bytes as a string literal. An octal escape has at most three digits, and `?` could begin a trigraph.
fn literal(bytes: &[u8]) -> String {
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~') && !b"\"\\?".contains(&byte);
    let escaped = bytes
        .iter()
        .map(|&byte| if is_plain(byte) { char::from(byte).into() } else { format!("\\{byte:03o}") });
    format!("\"{}\"", String::from_iter(escaped))
}

/// A cell, whose least value is not a literal in C.
fn cell(value: i64) -> String {
    if value as i32 == i32::MIN { "INT32_MIN".into() } else { (value as i32).to_string() }
}

impl Writer<'_> {
    fn name(&mut self, name: &str) -> String {
        self.names.take(format!("{}_{}", self.prefix, snake(name)))
    }

    fn macro_name(&mut self, name: &str) -> String {
        self.names.take(format!("{}_{}", upper(&self.prefix), upper(name)))
    }

    /// A name for a parameter or a field, which hides none of the library's.
    fn local(names: &mut Names, name: &str) -> String {
        let name = snake(name);
        names.take(if name.starts_with("pm_") { name + "_" } else { name })
    }

    /// Declares `name`, which may be empty or begin with a star, as a value that is copied.
    fn declare(&self, ty: &Ty, name: &str) -> String {
        let base = match ty {
            Ty::Array(length, element) => return self.declare(element, &format!("{name}[{length}]")),
            Ty::Open(ty) | Ty::Packed(ty) => return self.declare(ty, name),
            Ty::Char(..) => "char".into(),
            _ if let Some((bits, is_signed)) = ty.width() => {
                format!("{}int{bits}_t", if is_signed { "" } else { "u" })
            }
            Ty::Integer(..) | Ty::Boolean => "bool".into(),
            Ty::Real => "float".into(),
            Ty::Int64 => "int64_t".into(),
            Ty::Qword => "uint64_t".into(),
            Ty::Double => "double".into(),
            Ty::Enumeration(number, ..) | Ty::Record(number) => self.types[*number].0.clone(),
            Ty::String(capacity) => self.strings[capacity].clone(),
        };
        format!("{base} {name}").trim_end().into()
    }

    /// Declares a parameter that leads to such a value, or to the elements of an open array.
    fn pointer(&self, ty: &Ty, name: &str, is_written: bool) -> String {
        let declarator = match ty.unpacked() {
            Ty::Array(..) => name.into(),
            Ty::Open(element) if matches!(**element, Ty::Array(..)) => format!("{name}[]"),
            _ => format!("*{name}"),
        };
        format!("{}{}", if is_written { "" } else { "const " }, self.declare(ty, &declarator))
    }

    fn name_types(&mut self) {
        for named in &self.interface.types {
            let name = self.name(&named.name);
            let values =
                if let Definition::Enumeration(values) = &named.definition { &values[..] } else { &[] };
            let values = values.iter().map(|value| self.macro_name(value)).collect();
            self.types.push((name, values));
        }
    }

    /// Declares the struct for each string that is copied.
    fn string_types(&mut self) {
        fn visit(ty: &Ty, is_copied: bool, capacities: &mut Vec<u16>) {
            match ty {
                Ty::String(capacity) if is_copied => capacities.push(*capacity),
                Ty::Array(_, element) | Ty::Open(element) => visit(element, true, capacities),
                Ty::Packed(ty) => visit(ty, is_copied, capacities),
                _ => {}
            }
        }
        let (interface, mut capacities) = (self.interface, Vec::new());
        let fields = (0..interface.types.len()).flat_map(|number| interface.fields(number));
        fields.for_each(|(_, ty)| visit(ty, true, &mut capacities));
        let mut routines = Vec::from_iter(interface.imports.iter().map(|import| (&import.routine, false)));
        for export in &interface.exports {
            match &export.item {
                Item::Routine(routine) => routines.push((routine, true)),
                Item::Variable(variable) => visit(&variable.ty, false, &mut capacities),
            }
        }
        for (routine, is_export) in routines {
            routine.parameters.iter().for_each(|it| visit(&it.ty, is_export && it.is_var, &mut capacities));
            routine.result.iter().for_each(|ty| visit(ty, false, &mut capacities));
        }
        for capacity in std::collections::BTreeSet::from_iter(capacities) {
            let name = self.name(&format!("string_{capacity}"));
            put!(
                self.out,
                "\n/* A `string[{capacity}]`. One from the script also ends in a NUL; one for it needs only its length. */"
            );
            put!(
                self.out,
                "typedef struct {name} {{\n    uint16_t length;\n    char text[{}];\n}} {name};",
                u32::from(capacity) + 1
            );
            self.strings.insert(capacity, name);
        }
    }

    fn named_type(&mut self, number: usize) {
        let name = self.types[number].0.clone();
        let Definition::Record(fields) = &self.interface.types[number].definition else {
            return put!(
                self.out,
                "\ntypedef enum {name} {{\n    {}\n}} {name};",
                self.types[number].1.join(",\n    ")
            );
        };
        put!(self.out, "\ntypedef struct {name} {{");
        let mut names = self.names.clone();
        for (field, ty) in fields {
            let field = Self::local(&mut names, field);
            put!(self.out, "    {};", self.declare(ty, &field));
            self.types[number].1.push(field);
        }
        self.out.extend(fields.is_empty().then_some("    char unused;\n"));
        put!(self.out, "}} {name};");
    }

    fn constants(&mut self) {
        self.out.extend(self.interface.constants.first().map(|_| "\n"));
        for (name, constant) in &self.interface.constants {
            let value = match constant {
                Constant::Integer(integer) => match *integer {
                    integer if let Ok(small) = i32::try_from(integer) => format!("({})", cell(small.into())),
                    integer if integer == i64::MIN.into() => "INT64_MIN".into(),
                    integer if integer < 0 => format!("(-INT64_C({}))", -integer),
                    integer if integer <= u32::MAX.into() => format!("UINT32_C({integer})"),
                    integer => {
                        format!("{}INT64_C({integer})", if integer > i64::MAX.into() { "U" } else { "" })
                    }
                },
                Constant::Boolean(boolean) => boolean.to_string(),
                Constant::Char(byte) if byte.is_ascii_alphanumeric() => format!("'{}'", char::from(*byte)),
                Constant::Char(byte) => format!("'\\{byte:03o}'"),
                Constant::Real(real) => format!("({real:?}f)"),
                Constant::Double(double) => format!("({double:?})"),
                Constant::Text(text) => literal(text),
                Constant::Member(number, value) => self.types[*number].1[*value].clone(),
            };
            let name = self.macro_name(name);
            put!(self.out, "#define {name} {value}");
        }
    }

    /// `serve` are the two functions that call the imports.
    fn table(&mut self, [by_value, by_address]: [String; 2]) {
        let (interface, table) = (self.interface, self.name("glue_fingerprints"));
        let names =
            interface.names().into_iter().flat_map(|(length, name)| [length].into_iter().chain(name.bytes()));
        let (names, fingerprints) = (Vec::from_iter(names), interface.fingerprints());
        put!(self.glue, "\nstatic const uint32_t {table}[][2] = {{");
        // C has no array without elements.
        for [in_cells, packed] in fingerprints.iter().chain(fingerprints.is_empty().then_some(&[0, 0])) {
            put!(self.glue, "    {{{in_cells:#010x}u, {packed:#010x}u}},");
        }
        put!(
            self.glue,
            "}};\n\nstatic const pm_interface {}_interface = {{\n    1,\n    {},",
            self.prefix,
            literal(&names)
        );
        put!(
            self.glue,
            "    {},\n    {table},\n    {},\n    {},",
            names.len(),
            interface.imports.len(),
            fingerprints.len()
        );
        put!(self.glue, "    {by_value},\n    {by_address},\n}};");
    }
}
