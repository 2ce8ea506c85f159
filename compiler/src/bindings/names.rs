//! Pascal's names as those of another language: in its usual case, never one of its words, and never twice.

use std::collections::HashSet;

/// The words of a name, in lower case. There is always one, and it begins with a letter.
fn words(name: &str) -> Vec<String> {
    let mut words = Vec::new();
    for part in name.split(|c: char| !c.is_ascii_alphanumeric()).map(str::as_bytes) {
        let is_lower = |at: usize| part.get(at).is_some_and(u8::is_ascii_lowercase);
        for (at, byte) in part.iter().enumerate() {
            if at == 0 || byte.is_ascii_uppercase() && (is_lower(at - 1) || is_lower(at + 1)) {
                words.push(String::new());
            }
            words.last_mut().expect("one begins at 0").push(byte.to_ascii_lowercase().into());
        }
    }
    if !words.first().is_some_and(|word| word.starts_with(|c: char| c.is_ascii_alphabetic())) {
        words.insert(0, "n".into());
    }
    words
}

pub fn snake(name: &str) -> String {
    words(name).join("_")
}

pub fn upper(name: &str) -> String {
    snake(name).to_ascii_uppercase()
}

pub fn camel(name: &str) -> String {
    words(name).iter().map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect()
}

/// The names that are taken in one scope.
#[derive(Clone)]
pub struct Names {
    taken: HashSet<String>,
    is_reserved: fn(&str) -> bool,
}

impl Names {
    /// `own` are those that the generated code uses, with spaces between them.
    pub fn new(is_reserved: fn(&str) -> bool, own: &str) -> Self {
        Self { taken: own.split_whitespace().map(String::from).collect(), is_reserved }
    }

    /// The same, with more of the code's own.
    pub fn and(&self, own: &str) -> Self {
        let mut names = self.clone();
        names.taken.extend(own.split_whitespace().map(String::from));
        names
    }

    /// Takes `wanted`. If that is not free it gets an underscore, and then a number too.
    pub fn take(&mut self, wanted: String) -> String {
        let later = (2..).map(|number| format!("{wanted}_{number}"));
        let mut choices = [wanted.clone(), format!("{wanted}_")].into_iter().chain(later);
        let name = choices.find(|name| !self.taken.contains(name) && !(self.is_reserved)(name));
        self.taken.extend(name.clone());
        name.expect("no reserved word ends in a number")
    }
}

/// Whether `name` is among `words`, which have spaces between them.
pub fn is_among(words: &str, name: &str) -> bool {
    words.split_whitespace().any(|word| word == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_take_the_usual_case() {
        for (name, expected) in [
            ("ReadByte", ["read_byte", "ReadByte"]),
            ("HTTPGet", ["http_get", "HttpGet"]),
            ("board.log", ["board_log", "BoardLog"]),
            ("__a__b_", ["a_b", "AB"]),
            ("I2C", ["i2c", "I2c"]),
            ("_1", ["n_1", "N1"]),
            ("_", ["n", "N"]),
        ] {
            assert_eq!([snake(name), camel(name)], expected);
        }
    }

    #[test]
    fn a_name_is_given_once() {
        let mut names = Names::new(|name| name == "type", "fuel");
        let given = ["type", "type", "fuel", "a", "a", "a"].map(|name| names.take(name.into()));
        assert_eq!(given, ["type_", "type_2", "fuel_", "a", "a_", "a_2"]);
    }
}
