//! Comments that begin with `$`: switches, conditional text, and those that are passed over.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

/// The switches in force at some place in the text.
#[derive(Clone, Copy, Default)]
pub struct Switches {
    overflow_checks: Option<bool>,
    range_checks: Option<bool>,
    fixed_constants: bool,
    unlimited_strings: bool,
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
}

#[derive(Default)]
pub struct Directives {
    /// Each change, with the offset at which it takes effect.
    changes: Vec<(u32, Switches)>,
    saved: Vec<Switches>,
    defined: std::collections::HashMap<String, bool>,
    /// The open conditionals, and whether the text of each is taken.
    conditionals: Vec<(Span, bool)>,
    untaken: usize,
    /// Whether `{$mode}` names one of Free Pascal's own modes.
    pub is_free_pascal: bool,
}

impl Directives {
    pub fn switches_at(&self, offset: u32) -> Switches {
        let passed = self.changes.partition_point(|&(start, _)| start <= offset);
        self.changes[..passed].last().map_or_else(Switches::default, |&(_, switches)| switches)
    }

    pub fn has_unlimited_strings(&self) -> bool {
        self.changes.iter().any(|(_, switches)| switches.strings_are_unlimited())
    }

    pub fn is_skipping(&self) -> bool {
        self.untaken > 0
    }

    pub fn unclosed(&self) -> Option<Diagnostic> {
        let &(span, _) = self.conditionals.last()?;
        Some(Diagnostic::error(span, "this conditional has no `{$endif}`"))
    }

    /// Obeys the directive whose text after the `$` is `text`.
    pub fn obey(&mut self, text: &str, span: Span) -> Result<(), Diagnostic> {
        let text = text.to_ascii_lowercase();
        let mut words = text.split_whitespace();
        let (name, argument) = (words.next().unwrap_or(""), words.next().unwrap_or(""));
        let mut switches = self.switches_at(span.start);
        let on = matches!(argument, "on" | "+");
        match name {
            "ifdef" | "ifndef" => {
                let predefined = matches!(argument, "fpc" | "pmachine");
                let defined = self.defined.get(argument).copied().unwrap_or(predefined);
                self.open(span, defined == (name == "ifdef"));
            }
            "if" | "ifopt" => {
                self.open(span, false);
                let error = Diagnostic::error(span, format!("`{{${name}}}` is not supported"));
                return Err(error.help("`{$ifdef NAME}` and `{$ifndef NAME}` are"));
            }
            "else" | "endif" | "ifend" => {
                let unopened = || Diagnostic::error(span, format!("`{{${name}}}` has no `{{$ifdef}}`"));
                let (start, taken) = self.conditionals.pop().ok_or_else(unopened)?;
                self.untaken -= usize::from(!taken);
                if name == "else" {
                    self.open(start, !taken);
                }
            }
            _ if self.is_skipping() => {}
            "define" | "undef" => _ = self.defined.insert(argument.to_owned(), name == "define"),
            "i" | "include" if !matches!(argument, "" | "+" | "-") => {
                return Err(Diagnostic::error(span, "include files are not supported"));
            }
            "mode" => {
                self.is_free_pascal = matches!(argument, "fpc" | "objfpc");
                switches.unlimited_strings = argument.starts_with("delphi");
            }
            "longstrings" => switches.unlimited_strings = on,
            "push" => self.saved.push(switches),
            "pop" => switches = self.saved.pop().unwrap_or_default(),
            "overflowchecks" => switches.overflow_checks = Some(on),
            "writeableconst" => switches.fixed_constants = !on,
            "rangechecks" => switches.range_checks = Some(on),
            _ => {
                for switch in text.split(',') {
                    match switch.trim() {
                        "q+" | "q-" => switches.overflow_checks = Some(switch.contains('+')),
                        "h+" | "h-" => switches.unlimited_strings = switch.contains('+'),
                        "j+" | "j-" => switches.fixed_constants = switch.contains('-'),
                        "r+" | "r-" => switches.range_checks = Some(switch.contains('+')),
                        _ => {}
                    }
                }
            }
        }
        self.changes.push((span.start, switches));
        Ok(())
    }

    fn open(&mut self, span: Span, taken: bool) {
        self.conditionals.push((span, taken));
        self.untaken += usize::from(!taken);
    }
}
