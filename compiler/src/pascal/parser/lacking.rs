//! Forms that Free Pascal has and this Pascal lacks. They are recognised only so that an error can name them.

use pmachine_assembler::diagnostic::Diagnostic;

use super::{Parse, Parser, Reported};
use crate::pascal::token::Kind;

/// A list of type arguments is looked at for no more than so many tokens.
const LONGEST_ARGUMENTS: usize = 16;

impl Parser<'_> {
    pub(super) fn generics(&mut self) -> Reported {
        self.unsupported("generics", "declare the type or routine once for each type that it is used with")
    }

    /// Whether the next tokens are `word`, a name and `<`.
    fn opens_generic(&self, word: &str) -> bool {
        self.word() == word && matches!(self.ahead(1), Kind::Name(_)) && self.ahead(2) == Kind::Less
    }

    /// `generic T<X>`, `specialize T<X>` and `T<X>`, where a type or a routine is declared or a type is named.
    pub(super) fn refuse_generics(&mut self) -> Parse<()> {
        let has_arguments =
            matches!((self.peek(), self.ahead(1), self.ahead(2)), (Kind::Name(_), Kind::Less, Kind::Name(_)));
        if has_arguments || self.opens_generic("generic") || self.opens_generic("specialize") {
            return Err(self.generics());
        }
        Ok(())
    }

    /// `specialize f<X>`, and `f<X>(…)` or `T<X>.f`, in an expression or a statement.
    pub(super) fn refuse_specialisation(&mut self) -> Parse<()> {
        let has_arguments = self.ahead(1) == Kind::Less
            && (2..LONGEST_ARGUMENTS)
                .step_by(2)
                .take_while(|&at| matches!(self.ahead(at), Kind::Name(_)))
                .find(|&at| self.ahead(at + 1) != Kind::Comma)
                .is_some_and(|at| self.closes_arguments(at));
        if has_arguments || self.opens_generic("specialize") {
            return Err(self.generics());
        }
        Ok(())
    }

    /// Whether `>` and a selector follow the name that is `at` tokens ahead. After a list of names, `(` does not
    /// count: `f(a < b, c > (d))` is two comparisons.
    fn closes_arguments(&self, at: usize) -> bool {
        let next = self.ahead(at + 2);
        self.ahead(at + 1) == Kind::Greater && (next == Kind::Dot || next == Kind::Open && at == 2)
    }

    /// `type T`, which is then read as `T`. With `=` after the name, it is the start of another `type` part.
    pub(super) fn refuse_distinct_type(&mut self) {
        if self.peek() == Kind::Type && self.ahead(2) != Kind::Equal {
            let help = "leave out `type`: the new name is then another name for the same type";
            self.foreign(self.span(), "distinct copies of a type, made with `type`, are not supported", help);
            self.advance();
        }
    }

    /// Takes `packed`, or `bitpacked` with an error, and gives whether there was one.
    pub(super) fn packing(&mut self) -> bool {
        if self.word() == "bitpacked" && matches!(self.ahead(1), Kind::Array | Kind::Record | Kind::Set) {
            let help = "write `packed`; for single bits use a set, or `and`, `or` and `shl`";
            self.foreign(self.span(), "`bitpacked` is not supported", help);
        } else if self.peek() != Kind::Packed {
            return false;
        } else if self.directives.switches_at(self.span().start).packs_bits() {
            self.bit_packed.get_or_insert(self.span());
        }
        self.advance();
        true
    }

    /// Only `sizeof` and the variants of a record could tell bits that are packed from those that are not.
    pub(super) fn refuse_visible_bit_packing(&mut self) {
        if let Some(span) = self.bit_packed
            && (self.has_variants || self.symbols.find("sizeof").is_some())
        {
            let message = "`{$bitpacking on}` is not supported in a program with `sizeof` or variants";
            self.damage.errors.push(Diagnostic::error(span, message).label("this would be `bitpacked`"));
        }
    }

    pub(super) fn refuse_scoped_enumeration(&mut self) {
        if self.directives.switches_at(self.span().start).enumerations_are_scoped() {
            let help = "remove the directive, and name the values without their type";
            self.foreign(self.span(), "`{$scopedenums on}` is not supported", help);
        }
    }

    /// The error for `2.` or `.5`, if the next token is their point. That of `(2.)` begins the token `.)`.
    pub(super) fn bare_point(&self) -> Option<Diagnostic> {
        let (before, point) = (self.tokens[self.at.saturating_sub(1)], self.span());
        if !matches!(self.text(point), "." | ".)") {
            return None;
        }
        let after = self.tokens[self.at + 1];
        let is_digits = |span| self.text(span).starts_with(|first: char| first.is_ascii_digit());
        let (span, side, mended) = match (before.kind, after.kind) {
            (Kind::Integer(_), _) if before.span.end == point.start && is_digits(before.span) => {
                (before.span.to(point), "after", format!("{}.0", self.text(before.span)))
            }
            (_, Kind::Integer(_) | Kind::Real(..))
                if self.peek() == Kind::Dot && point.end == after.span.start && is_digits(after.span) =>
            {
                (point.to(after.span), "before", format!("0.{}", self.text(after.span)))
            }
            _ => return None,
        };
        let error = Diagnostic::error(span, format!("a real number needs a digit {side} its point"));
        Some(error.help(format!("write `{mended}`")))
    }
}
