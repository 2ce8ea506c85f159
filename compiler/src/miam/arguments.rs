//! Takes the arguments of an instruction in order, and does the static part of their valuation (2.2).

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::labels::Labels;
use super::lexer::{Field, Statement};
use super::models::Model;
use super::program::{Kind, LabelId, Locale, Operand, POINTER_CELLS, Site};
use super::syntax::{self, Arg, Dec, Jtp, Lit, Rec, Tok, Typ};
use super::types::{Meaning, Member, Types};

pub type Checked<T> = Result<T, Diagnostic>;

/// What the arguments of all instructions refer to.
pub struct Names {
    pub types: Types,
    pub labels: Labels,
    /// The C-locale holds every site that the text names in it.
    pub constant_span: i32,
}

/// How an instruction is written, and where it is defined.
pub struct Format {
    pub mnemonic: &'static str,
    pub arguments: &'static str,
    /// None for our additions.
    pub section: Option<&'static str>,
}

pub struct Arguments<'a> {
    pub names: &'a mut Names,
    format: &'static Format,
    rest: &'a [Field],
    /// The argument that was taken last or, before the first, the mnemonic.
    last: &'a Field,
}

/// The error for a field that runs on into the next instruction, if this one does.
pub fn missing_semicolon(field: &Field) -> Option<Diagnostic> {
    field.line_break.map(|span| Diagnostic::error(span, "a `;` or `,` is missing after this (section 3)"))
}

impl<'a> Arguments<'a> {
    pub fn new(statement: &'a Statement, format: &'static Format, names: &'a mut Names) -> Self {
        Self { names, format, rest: &statement.arguments, last: &statement.mnemonic }
    }

    pub fn span(&self) -> Span {
        self.last.span
    }

    pub fn left(&self) -> usize {
        self.rest.len()
    }

    /// An error at the last argument that cites the instruction's section.
    pub fn error(&self, message: impl std::fmt::Display) -> Diagnostic {
        let section = self.format.section.map(|section| format!(" (section {section})")).unwrap_or_default();
        Diagnostic::error(self.span(), format!("{message}{section}"))
    }

    pub fn format_error(&self, message: impl std::fmt::Display) -> Diagnostic {
        let Format { mnemonic, arguments, .. } = self.format;
        self.error(message).help(format!("it is written `{mnemonic}{arguments};`"))
    }

    /// Puts a failed valuation down to the last argument.
    pub fn meaning<T>(&self, meaning: Meaning<T>) -> Checked<T> {
        meaning.map_err(|message| Diagnostic::error(self.span(), message))
    }

    pub fn end(&mut self) -> Checked<()> {
        let Some(extra) = self.rest.first() else { return Ok(()) };
        self.last = extra;
        Err(self.format_error(format_args!("`{}` has too many arguments", self.format.mnemonic)))
    }

    /// Reads the next argument by a rule of 2.1, which `wanted` puts into words.
    fn take<T>(&mut self, wanted: &str, read: impl FnOnce(&'a str) -> Option<T>) -> Checked<T> {
        let Some((field, rest)) = self.rest.split_first() else {
            return Err(self.format_error(format_args!("`{}` has too few arguments", self.format.mnemonic)));
        };
        (self.last, self.rest) = (field, rest);
        read(&field.text).ok_or_else(|| {
            let found = if field.text.is_empty() { "nothing".into() } else { format!("`{}`", field.text) };
            missing_semicolon(field)
                .unwrap_or_else(|| self.format_error(format_args!("found {found}, but expected {wanted}")))
        })
    }

    pub fn dec(&mut self) -> Checked<Dec<'a>> {
        self.take("digits, by 2.1.m", syntax::dec)
    }

    pub fn number(&mut self) -> Checked<i32> {
        let dec = self.dec()?;
        self.integer(false, dec)
    }

    fn integer(&self, negative: bool, Dec(digits): Dec<'_>) -> Checked<i32> {
        let value = digits.parse::<i64>().ok().map(|value| if negative { -value } else { value });
        let fitting = value.and_then(|value| i32::try_from(value).ok());
        self.meaning(fitting.ok_or_else(|| format!("an integer must lie in {}..{}", i32::MIN, i32::MAX)))
    }

    pub fn jtp(&mut self) -> Checked<Jtp<'a>> {
        self.take("`U`, `A` or the number of a joined type, by 2.1.j", syntax::jtp)
    }

    pub fn typ(&mut self) -> Checked<Typ<'a>> {
        self.take("a type such as `INT0`, `PTR`, `G`, `A` or `4`, by 2.1.g", syntax::typ)
    }

    /// The span and the model of a `typ`.
    pub fn layout(&mut self) -> Checked<(i32, Model)> {
        let (typ, types) = (self.typ()?, &self.names.types);
        self.meaning(types.span(typ).and_then(|span| Ok((span, types.model(typ)?))))
    }

    /// A `tok` that is the type of an object which can be copied.
    pub fn kind(&mut self) -> Checked<Kind> {
        match self.take("`INT0`, `ANS`, `LAB`, `KEY` or `PTR`, by 2.1.h", syntax::tok)? {
            Tok::Int => Ok(Kind::Integer),
            Tok::Ans => Ok(Kind::Answer),
            Tok::Lab => Ok(Kind::Label),
            Tok::Key => Ok(Kind::Key),
            Tok::Ptr => Ok(Kind::Pointer),
            Tok::G | Tok::E | Tok::Par(_) => Err(self
                .error(format_args!("`{}` cannot take the type `{}`", self.format.mnemonic, self.last.text))),
        }
    }

    pub fn label(&mut self) -> Checked<LabelId> {
        let dec = self.take("a label such as `L1`", syntax::label)?;
        Ok(self.names.labels.mention(dec, self.last.span))
    }

    /// The label of this instruction.
    pub fn own_label(&mut self) -> Checked<LabelId> {
        let label = self.label()?;
        self.names.labels.define(label, self.last.span).map(|()| label)
    }

    /// The offset of `cells` cells in the C-locale.
    pub fn constant_offset(&mut self, cells: i32) -> Checked<i32> {
        let off = self.take("an offset such as `4` or `4+7`, by 2.1.l", syntax::off)?;
        Ok(self.in_locale(Locale::C, &off, cells)?.offset)
    }

    /// The site that a `rec` appoints, for an object of `cells` cells.
    pub fn recipient(&mut self, cells: i32) -> Checked<Site> {
        let rec = self.take("a recipient such as `&T4`, `T4` or `I4.7`, by 2.1.f", syntax::rec)?;
        self.appointed(&rec, cells)
    }

    pub fn literal(&mut self, kind: Kind) -> Checked<Operand> {
        let wanted = format!("a literal of the type `{}`, by 2.1.b", self.last.text);
        let lit =
            self.take(&wanted, |text| syntax::lit(text).filter(|&lit| stands_for(&Arg::Lit(lit), kind)))?;
        self.valuate(&Arg::Lit(lit), kind)
    }

    pub fn operand(&mut self, kind: Kind) -> Checked<Operand> {
        let wanted = match kind {
            Kind::Integer => "an integer such as `-3`, `HINT0`, `T4`, `*T4` or `*I4.7`, by 2.1.o",
            Kind::Answer => "an answer such as `Y`, `N`, `T4`, `*T4` or `*I4.7`, by 2.1.p",
            Kind::Label => "a label such as `L1`, `A1`, `T4`, `*T4` or `*I4.7`, by 2.1.q",
            Kind::Pointer => "a pointer such as `X`, `&T4`, `T4`, `*T4` or `I4.7`, by 2.1.r",
            Kind::Key => "a key such as `TU`, `SA`, `T4` or `*I4.7`, by 2.1.a",
        };
        let arg = self.take(wanted, |text| syntax::arg(text).filter(|arg| stands_for(arg, kind)))?;
        self.valuate(&arg, kind)
    }

    /// Any `arg`, as a key with the same scope.
    pub fn scope(&mut self) -> Checked<Operand> {
        let arg =
            self.take("a key such as `TU`, or a pointer such as `&TU` or `X`, by 2.1.a", syntax::arg)?;
        let operand = self.valuate(&arg, Kind::Key)?;
        Ok(if let Arg::Lit(_) = arg { Operand::Nix } else { operand })
    }

    fn valuate(&mut self, arg: &Arg<'_>, kind: Kind) -> Checked<Operand> {
        Ok(match *arg {
            Arg::Lit(Lit::Sin { negative, dec }) => Operand::Plain(self.integer(negative, dec)?),
            Arg::Lit(Lit::Answer(yes)) => Operand::Plain(yes.into()),
            Arg::Lit(Lit::Label(dec)) => Operand::Label(self.names.labels.mention(dec, self.last.span)),
            Arg::Lit(Lit::Abortive(dec)) => Operand::Abortive(self.integer(false, dec)?),
            Arg::Lit(Lit::Nix) => Operand::Nix,
            Arg::Lit(Lit::Shift(typ)) => Operand::Plain(self.meaning(self.names.types.span(typ))?),
            Arg::Ins(ref rec) => Operand::Content(self.appointed(rec, kind.cells())?),
            Arg::Rec(Rec::Resident(locale, ref off)) => {
                Operand::Content(self.in_locale(locale, off, kind.cells())?)
            }
            Arg::Rec(ref rec) => Operand::Address(self.appointed(rec, 1)?),
        })
    }

    fn appointed(&mut self, rec: &Rec<'_>, cells: i32) -> Checked<Site> {
        let (locale, pointer, field) = match rec {
            Rec::Address(locale, off) => return self.in_locale(*locale, off, cells),
            Rec::Resident(locale, off) => (*locale, off, &[][..]),
            Rec::Indirect(pointer, field) => (Locale::T, pointer, &field[..]),
        };
        let site = self.in_locale(locale, pointer, POINTER_CELLS)?;
        Ok(Site { beyond: Some(self.meaning(self.names.types.member(field))?.offset), ..site })
    }

    fn in_locale(&mut self, locale: Locale, off: &[Jtp<'_>], cells: i32) -> Checked<Site> {
        let Member { offset, span } = self.meaning(self.names.types.member(off))?;
        if locale == Locale::C {
            self.names.constant_span = self.names.constant_span.max(offset + span.max(cells));
        }
        Ok(Site { locale, offset, beyond: None })
    }
}

/// Whether an argument can stand for an object of this kind. What lies at a site is not known.
fn stands_for(arg: &Arg<'_>, kind: Kind) -> bool {
    match arg {
        Arg::Ins(_) | Arg::Rec(Rec::Resident(..)) => true,
        Arg::Lit(Lit::Sin { .. } | Lit::Shift(_)) => kind == Kind::Integer,
        Arg::Lit(Lit::Answer(_)) => kind == Kind::Answer,
        Arg::Lit(Lit::Label(_) | Lit::Abortive(_)) => kind == Kind::Label,
        // No argument of the paper's gives the key in T or S, so a pointer into a locale may stand for it.
        Arg::Lit(Lit::Nix) | Arg::Rec(Rec::Address(..)) => matches!(kind, Kind::Pointer | Kind::Key),
        Arg::Rec(Rec::Indirect(..)) => kind == Kind::Pointer,
    }
}
