//! The rows of `pm_type`, by which the library copies a value.

use super::{Writer, cell};
use crate::bindings::model::{Form, Ty};

impl Writer<'_> {
    /// The initialiser of a row. An open array has that of its elements. `offset` is that of a field.
    pub(super) fn row(&mut self, whole: &Ty, is_var: bool, offset: &str) -> String {
        let (element, extent) = (whole.open_element(), self.interface.extent(whole));
        let ty = element.as_ref().unwrap_or(whole).unpacked();
        let (kind, low, high) = match (ty, ty.bounds()) {
            (Ty::Boolean, _) => ("BOOLEAN", 0, 1),
            (_, Some((low, high))) => (if low < 0 { "SIGNED" } else { "UNSIGNED" }, low, high),
            (Ty::Real, _) => ("REAL", 0, 0),
            (Ty::Double, _) => ("DOUBLE", 0, 0),
            (Ty::String(capacity), _) => ("STRING", 0, (*capacity).into()),
            (Ty::Array(length, _), _) => {
                (if ty.form(false) == Form::Copy { "ARRAY" } else { "BYTES" }, 0, (*length).into())
            }
            (Ty::Record(number), _) => ("RECORD", 0, self.interface.fields(*number).len() as i64),
            _ => ("LONG", 0, 0),
        };
        // A string that is only ever a slice has no struct.
        let has_type = !matches!(ty, Ty::String(capacity) if !self.strings.contains_key(capacity));
        let size = if has_type { format!("sizeof({})", self.declare(ty, "")) } else { "0".into() };
        let (flags, parts) =
            (format!("{}, {}, {is_var}", extent.is_packed, element.is_some()), self.parts(ty));
        let (units, cells, low, high) = (extent.units, extent.cells, cell(low), cell(high));
        format!("{{PM_GLUE_{kind}, {flags}, {units}, {cells}, {low}, {high}, {size}, {offset}, {parts}}}")
    }

    /// Declares a table of rows, and gives its name.
    pub(super) fn rows(&mut self, rows: &[String]) -> String {
        if rows.is_empty() {
            return "NULL".into();
        }
        self.tables += 1;
        let name = self.name(&format!("glue_types_{}", self.tables));
        put!(self.glue, "\nstatic const pm_type {name}[] = {{\n    {},\n}};", rows.join(",\n    "));
        name
    }

    /// The name of a table that has only this type.
    pub(super) fn described(&mut self, ty: &Ty, is_var: bool) -> String {
        let row = self.row(ty, is_var, "0");
        self.rows(&[row])
    }

    fn parts(&mut self, ty: &Ty) -> String {
        if !self.parts.contains_key(ty) {
            let rows = match ty {
                Ty::Array(_, element) => vec![self.row(element, false, "0")],
                Ty::Record(number) => {
                    let ((record, names), fields) =
                        (self.types[*number].clone(), self.interface.fields(*number));
                    let row = |(name, (_, ty)): (&String, &(_, Ty))| {
                        self.row(ty, false, &format!("offsetof({record}, {name})"))
                    };
                    names.iter().zip(fields).map(row).collect()
                }
                _ => Vec::new(),
            };
            let table = self.rows(&rows);
            self.parts.insert(ty.clone(), table);
        }
        self.parts[ty].clone()
    }
}
