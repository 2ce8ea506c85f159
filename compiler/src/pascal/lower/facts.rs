//! What the library asks about the program. An answer is a constant, so what it rules out is not linked.

use super::Lowerer;
use crate::pascal::Dialect;

impl Lowerer<'_> {
    pub(super) fn fact(&self, name: &str) -> bool {
        match name {
            "is_iso" => self.dialect == Dialect::Iso,
            "uses_files" => self.program.uses.files,
            "has_text_variables" => {
                self.program.uses.text_variables
                    || self.is_linked("standard_output")
                    || self.fact("uses_errors")
            }
            "uses_errors" => self.is_linked("standard_error"),
            "uses_input" => self.is_linked("standard_input"),
            "reads_host" => self.fact("uses_input") || self.fact("uses_files"),
            "reads_numbers" => {
                ["read_integer", "read_real", "read_long", "read_double"].iter().any(|it| self.is_linked(it))
            }
            "has_free_pascal_input" => self.program.uses.free_pascal_input,
            "uses_str" => self.is_linked("open_writer"),
            "uses_val" => self.is_linked("open_reader"),
            "has_unlimited_strings" => self.program.uses.unlimited_strings,
            _ => unreachable!("the library has no `{name}`"),
        }
    }
}
