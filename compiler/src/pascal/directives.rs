//! Comments that begin with `$`: switches, conditional text, and those that are passed over.

mod conditionals;
mod conditions;

use std::collections::{BTreeMap, HashMap};

use pmachine_assembler::diagnostic::{Diagnostic, printable};
use pmachine_assembler::source::Span;

use self::conditionals::Conditionals;
pub use self::conditions::{Names, evaluate};

/// The switches in force at some place in the text.
#[derive(Clone, Copy, Default)]
pub struct Switches {
    overflow_checks: Option<bool>,
    range_checks: Option<bool>,
    fixed_constants: bool,
    unlimited_strings: bool,
    zero_based_strings: bool,
    complete_booleans: bool,
    no_assertions: bool,
    bit_packing: bool,
    scoped_enumerations: bool,
    enumeration_bytes: Option<u8>,
}

impl Switches {
    /// Whether a typed constant may be assigned to.
    pub fn constants_are_writable(self) -> bool {
        !self.fixed_constants
    }

    /// Whether `string` has no limit in Free Pascal, so that nothing may be cut from one.
    pub fn strings_are_unlimited(self) -> bool {
        self.unlimited_strings
    }

    /// Whether `+`, `-` and `*` wrap.
    pub fn arithmetic_wraps(self) -> bool {
        self.overflow_checks == Some(false)
    }

    /// Whether a value wraps when it is stored in a `byte`, a `word` and so on.
    pub fn storing_wraps(self) -> bool {
        self.range_checks.map_or(self.arithmetic_wraps(), |on| !on)
    }

    /// Whether `and` and `or` always evaluate both operands.
    pub fn booleans_are_complete(self) -> bool {
        self.complete_booleans
    }

    /// Whether `assert` evaluates its condition.
    pub fn has_assertions(self) -> bool {
        !self.no_assertions
    }

    /// Whether `packed` means `bitpacked`.
    pub fn packs_bits(self) -> bool {
        self.bit_packing
    }

    /// Whether the values of an enumeration are named only through their type.
    pub fn enumerations_are_scoped(self) -> bool {
        self.scoped_enumerations
    }

    /// The fewest bytes that an enumeration has in Free Pascal.
    pub fn least_enumeration_bytes(self) -> i64 {
        self.enumeration_bytes.map_or(4, i64::from)
    }

    fn counts_characters_from_zero(self) -> bool {
        self.zero_based_strings && self.unlimited_strings
    }

    /// Obeys one switch, such as `q+` or `booleval on`. Those that change no meaning here are passed over.
    fn set(&mut self, switch: &str) {
        let (name, rest) = split_word(switch);
        match (name, setting(rest)) {
            ("b" | "booleval", Some(on)) => self.complete_booleans = on,
            ("c" | "assertions", Some(on)) => self.no_assertions = !on,
            ("h" | "longstrings", Some(on)) => self.unlimited_strings = on,
            ("j" | "writeableconst", Some(on)) => self.fixed_constants = !on,
            ("q" | "ov" | "overflowchecks", Some(on)) => self.overflow_checks = Some(on),
            ("r" | "rangechecks", Some(on)) => self.range_checks = Some(on),
            ("bitpacking", Some(on)) => self.bit_packing = on,
            ("scopedenums", Some(on)) => self.scoped_enumerations = on,
            ("zerobasedstrings", Some(on)) => self.zero_based_strings = on,
            ("z", Some(on)) => self.enumeration_bytes = (!on).then_some(1),
            ("z1" | "z2" | "z4", _) => self.enumeration_bytes = name[1..].parse().ok(),
            ("packenum" | "minenumsize" | "z", _) => {
                self.enumeration_bytes = split_word(rest).0.parse().ok().filter(|n| matches!(n, 1 | 2));
            }
            _ => {}
        }
    }
}

#[derive(Default)]
pub struct Directives {
    /// Each change, with the offset at which it takes effect.
    changes: BTreeMap<u32, Switches>,
    current: Switches,
    saved: Vec<Switches>,
    conditionals: Conditionals,
    expands_macros: bool,
    /// The symbols that were given a text, with the directive that gave it.
    macros: HashMap<String, Span>,
    /// Whether `{$mode}` is `fpc` or `objfpc`, in which a function's bare name is its result.
    pub is_free_pascal: bool,
    /// Whether it is `delphi` or `tp`, in which a procedural variable is called by its bare name.
    pub is_borland: bool,
    /// Whether there is a `{$mode}`, and not one for a standard. A `case` then needs no label for its value.
    pub departs_from_standard: bool,
    /// Whether text is read as Free Pascal reads it.
    pub has_free_pascal_input: bool,
}

/// The word at the start of `text`, and what follows it.
fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len()))
}

/// What `on`, `off`, `+` or `-` at the start of `text` says.
fn setting(text: &str) -> Option<bool> {
    match split_word(text) {
        ("on", _) => Some(true),
        ("off", _) => Some(false),
        ("", sign) if sign.starts_with(['+', '-']) => Some(sign.starts_with('+')),
        _ => None,
    }
}

/// Whether a directive is one whose condition may name what is declared.
pub fn asks_about_names(text: &str) -> bool {
    ["if", "elseif", "ifc", "elifc"].iter().any(|name| split_word(text).0.eq_ignore_ascii_case(name))
}

impl Directives {
    pub fn switches_at(&self, offset: u32) -> Switches {
        self.changes.range(..=offset).next_back().map_or_else(Switches::default, |(_, &switches)| switches)
    }

    /// The text goes on at another offset, in or after an included file.
    pub fn continue_at(&mut self, offset: u32) {
        self.changes.insert(offset, self.current);
    }

    pub fn has_unlimited_strings(&self) -> bool {
        self.changes.iter().any(|(_, switches)| switches.strings_are_unlimited())
    }

    pub fn is_skipping(&self) -> bool {
        self.conditionals.is_skipping()
    }

    pub fn unclosed(&self) -> Option<Diagnostic> {
        self.conditionals.unclosed()
    }

    /// Where a name is defined, if Free Pascal would now put other text in its place.
    pub fn macro_named(&self, lowercase: &str) -> Option<Span> {
        self.expands_macros.then(|| self.macros.get(lowercase).copied())?
    }

    /// Obeys the directive whose text after the `$` is `text`. Gives the name of a file if it includes one.
    pub fn obey<'t>(
        &mut self,
        text: &'t str,
        span: Span,
        names: &dyn Names,
    ) -> Result<Option<&'t str>, Diagnostic> {
        let lowercase = text.to_ascii_lowercase();
        let (name, rest) = split_word(&lowercase);
        if self.conditionals.obey(name, rest, span, names)? || self.is_skipping() {
            return Ok(None);
        }
        let (argument, after_argument) = split_word(rest);
        let stop = |rest: &str| {
            let words = printable(text[text.len() - rest.len()..].trim().trim_matches('\''));
            Err(Diagnostic::error(span, format!("the program stops its own compilation: {words}")))
        };
        let before = self.current;
        let mut switches = before;
        match name {
            "define" | "definec" | "undef" | "undefc" => {
                self.define(argument, name.starts_with("define"), after_argument, span);
            }
            "macro" => self.expands_macros = setting(rest) == Some(true),
            "i" | "include" if !rest.trim().is_empty() && !rest.trim_start().starts_with(['+', '-']) => {
                let name = text[text.len() - rest.len()..].trim();
                if name.starts_with('%') {
                    let error = Diagnostic::error(span, format!("`{{$i {name}}}` is not supported"));
                    return Err(error.help("an image depends only on its source: declare a constant"));
                }
                return Ok(Some(name.trim_matches(['\'', '"'])));
            }
            "error" | "errorc" | "fatal" | "stop" => return stop(rest),
            "message" if matches!(argument, "error" | "fatal") => return stop(after_argument),
            "mode" => self.set_mode(argument, &mut switches),
            "modeswitch" => {
                let on = setting(after_argument).unwrap_or(true);
                match argument {
                    "ansistrings" | "unicodestrings" => switches.unlimited_strings = on,
                    "isoio" => self.has_free_pascal_input = self.departs_from_standard && !on,
                    _ => {}
                }
            }
            "push" => self.saved.push(switches),
            "pop" => switches = self.saved.pop().unwrap_or_default(),
            // A list, such as `{$Q+,R+}`, has only names of one or two characters.
            _ if name.len() <= 2 => lowercase.split(',').for_each(|switch| switches.set(switch)),
            _ => switches.set(&lowercase),
        }
        self.current = switches;
        self.continue_at(span.start);
        if switches.counts_characters_from_zero() && !before.counts_characters_from_zero() {
            let error = Diagnostic::error(span, "`{$zerobasedstrings on}` is not supported for long strings");
            return Err(error.help("the first character of a string is `s[1]`"));
        }
        Ok(None)
    }

    fn define(&mut self, name: &str, is_defined: bool, rest: &str, span: Span) {
        let value = rest.trim_start().strip_prefix(":=").and_then(|value| value.trim().parse().ok());
        self.conditionals.define(name, is_defined, value);
        if is_defined && self.expands_macros && rest.trim_start().starts_with(":=") {
            self.macros.insert(name.to_owned(), span);
        } else {
            self.macros.remove(name);
        }
    }

    fn set_mode(&mut self, mode: &str, switches: &mut Switches) {
        let is_delphi = matches!(mode, "delphi" | "delphiunicode");
        self.is_free_pascal = matches!(mode, "fpc" | "objfpc");
        self.is_borland = is_delphi || mode == "tp";
        self.departs_from_standard =
            self.is_free_pascal || is_delphi || matches!(mode, "default" | "tp" | "macpas");
        self.has_free_pascal_input = self.departs_from_standard;
        switches.unlimited_strings = is_delphi;
        if self.is_borland {
            switches.enumeration_bytes = Some(1);
        } else if mode == "macpas" {
            switches.enumeration_bytes = Some(2);
        }
    }
}
