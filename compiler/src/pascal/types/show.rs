//! Types and their values in messages.

use super::{BOOLEAN, CHAR, Extent, Longs, Range, Set, Type, TypeId, Types};

impl Types {
    /// A value of an ordinal type, as the user would write it.
    pub fn show_value(&self, id: TypeId, value: i64) -> String {
        let host = self.host(id);
        match (host, self.get(host)) {
            (BOOLEAN, _) => (value != 0).to_string(),
            (CHAR, _) if (32..127).contains(&value) => format!("'{}'", char::from(value as u8)),
            (CHAR, _) => format!("#{value}"),
            (_, Type::Enumeration(names)) if self.range(host).has(value) => names[value as usize].clone(),
            _ => value.to_string(),
        }
    }

    /// The user's name for a type, or else its structure.
    pub fn show(&self, id: TypeId) -> String {
        if let Some(name) = &self.entry(id).name {
            return name.clone();
        }
        let packed = |packed: bool| if packed { "packed " } else { "" };
        match self.get(id) {
            Type::Basic => String::new(),
            Type::Enumeration(names) if names.len() > 4 => format!("({}, …)", names[..3].join(", ")),
            Type::Enumeration(names) => format!("({})", names.join(", ")),
            Type::Subrange(_, Range(low, high)) => {
                format!("{}..{}", self.show_value(id, *low), self.show_value(id, *high))
            }
            Type::LongSubrange(_, Longs(low, high)) => format!("{low}..{high}"),
            Type::Routine { is_function } => if *is_function { "function(…)" } else { "procedure(…)" }.into(),
            Type::Pointer(domain) => format!("^{}", self.show(*domain)),
            Type::Array(array) => {
                let bounds = match array.extent {
                    Extent::Fixed => format!("[{}]", self.show(array.index)),
                    Extent::Described { .. } => format!("[…: {}]", self.show(array.index)),
                    Extent::Open => String::new(),
                };
                format!("{}array{bounds} of {}", packed(array.packed), self.show(array.element))
            }
            Type::Record(_) => "record … end".into(),
            Type::Set(Set { base: None, .. }) => "[]".into(),
            Type::Set(Set { base: Some(base), packed: is, .. }) => {
                format!("{}set of {}", packed(*is == Some(true)), self.show(*base))
            }
            Type::File(component) => format!("file of {}", self.show(*component)),
            Type::String(capacity) => format!("string[{capacity}]"),
        }
    }
}
