//! Type denoters.

use super::{Parse, Parser};
use crate::pascal::syntax::{Bounds, Denoter, DenoterKind, ExpressionKind, Fields, Selector, VariantPart};
use crate::pascal::token::Kind;

impl Parser<'_> {
    pub(super) fn denoter(&mut self) -> Parse<Denoter> {
        self.spanned(Self::denoter_kind)
    }

    fn spanned(&mut self, kind: impl FnOnce(&mut Self) -> Parse<DenoterKind>) -> Parse<Denoter> {
        let start = self.span();
        let kind = self.nested(kind)?;
        Ok(Denoter { kind, span: start.to(self.previous()) })
    }

    fn denoter_kind(&mut self) -> Parse<DenoterKind> {
        self.refuse_generics()?;
        self.refuse_distinct_type();
        let packed = self.packing();
        match self.peek() {
            Kind::Array => {
                if self.ahead(1) == Kind::Of {
                    let help = "give bounds; those of a local array may be variables, as in `array[1..n]`";
                    return Err(self.unsupported("dynamic arrays", help));
                }
                self.advance();
                self.expect(Kind::OpenBracket)?;
                let indices = self.separated(Kind::Comma, |p| p.deepen().and_then(|()| p.denoter()))?;
                self.expect(Kind::CloseBracket)?;
                Ok(DenoterKind::Array { packed, indices, element: self.of_type()? })
            }
            Kind::Record => {
                self.advance();
                let fields = self.fields();
                if fields.is_err() || self.peek() != Kind::End {
                    self.expected("`;` or `end`");
                    self.skip_to(|kind| matches!(kind, Kind::End | Kind::Begin));
                }
                self.expect(Kind::End)?;
                Ok(DenoterKind::Record { packed, fields: fields? })
            }
            Kind::Set => {
                self.advance();
                Ok(DenoterKind::Set { packed, base: self.of_type()? })
            }
            Kind::File if self.ahead(1) == Kind::Semicolon => Err(self.unsupported("untyped files", "")),
            Kind::File => {
                self.advance();
                Ok(DenoterKind::File(self.of_type()?))
            }
            _ if packed => Err(self.expected("`array`, `record`, `set` or `file`")),
            Kind::Arrow => {
                self.advance();
                Ok(DenoterKind::Pointer(self.qualified_name()?))
            }
            Kind::Procedure | Kind::Function => Ok(DenoterKind::Routine(Box::new(self.routine_type()?))),
            Kind::Open if self.ahead(2) == Kind::Equal || self.ahead(2) == Kind::Becomes => {
                Err(self.unsupported("enumerations with assigned values", "declare constants instead"))
            }
            Kind::Open
                if matches!(self.ahead(2), Kind::Comma | Kind::Close) && self.ahead(3) != Kind::DotDot =>
            {
                self.refuse_scoped_enumeration();
                self.advance();
                let names = self.names()?;
                self.expect(Kind::Close)?;
                Ok(DenoterKind::Enumeration(names))
            }
            Kind::Name(_) | Kind::Integer(_) | Kind::Real(..) | Kind::String(_) => self.simple_type(),
            Kind::Plus | Kind::Minus | Kind::Open => self.simple_type(),
            _ => Err(self.expected("a type")),
        }
    }

    fn of_type(&mut self) -> Parse<Box<Denoter>> {
        self.expect(Kind::Of)?;
        self.denoter().map(Box::new)
    }

    /// A type's name, a subrange or `string[N]`.
    fn simple_type(&mut self) -> Parse<DenoterKind> {
        let stands_alone = matches!(
            self.ahead(1),
            Kind::Semicolon | Kind::DotDot | Kind::CloseBracket | Kind::Comma | Kind::Close
        );
        match self.word() {
            "string" if self.ahead(1) == Kind::OpenBracket => {
                let span = self.advance();
                self.extension(span, "`string`");
                self.advance();
                let capacity = self.expression()?;
                self.expect(Kind::CloseBracket)?;
                return Ok(DenoterKind::String(Box::new(capacity)));
            }
            "class" | "object" | "interface" if !stands_alone && !self.defined.contains(self.word()) => {
                return Err(
                    self.unsupported("classes, objects and interfaces", "use a record and procedures")
                );
            }
            _ => {}
        }
        let low = self.simple_expression()?;
        if let (ExpressionKind::Designator(named), false) = (&low.kind, self.peek() == Kind::DotDot) {
            match named.selectors[..] {
                [] => return Ok(DenoterKind::Named(named.name)),
                [(Selector::Field(name), _)] => return Ok(DenoterKind::Named(name.in_unit(named.name))),
                _ => {}
            }
        }
        if self.peek() == Kind::CloseBracket {
            return Err(self.foreign(
                low.span,
                "an array needs both of its bounds",
                "write them as in `array[1..10]`",
            ));
        }
        self.expect(Kind::DotDot)?;
        Ok(DenoterKind::Subrange(Box::new(low), Box::new(self.simple_expression()?)))
    }

    fn fields(&mut self) -> Parse<Fields> {
        let mut fields = Fields { fixed: Vec::new(), variant_part: None };
        while matches!(self.peek(), Kind::Name(_)) {
            let start = self.at;
            let names = self.names()?;
            self.expect(Kind::Colon)?;
            fields.fixed.push((names, self.denoter()?));
            if !matches!(self.peek(), Kind::End | Kind::Close) {
                self.semicolon();
            }
            self.end_round(start);
        }
        if matches!(self.peek(), Kind::Procedure | Kind::Function) {
            return Err(self.unsupported("methods", "declare a procedure that takes the record"));
        }
        if self.eat(Kind::Case) {
            fields.variant_part = Some(self.nested(Self::variant_part)?);
        }
        Ok(fields)
    }

    fn variant_part(&mut self) -> Parse<VariantPart> {
        self.has_variants = true;
        let first = self.name()?;
        let (tag, tag_type) =
            if self.eat(Kind::Colon) { (Some(first), self.qualified_name()?) } else { (None, first) };
        self.expect(Kind::Of)?;
        let mut variants = Vec::new();
        loop {
            let labels = self.case_labels()?;
            self.expect(Kind::Open)?;
            variants.push((labels, self.fields()?));
            self.expect(Kind::Close)?;
            if !self.eat(Kind::Semicolon) || matches!(self.peek(), Kind::End | Kind::Close) {
                return Ok(VariantPart { tag, tag_type, variants });
            }
        }
    }

    pub(super) fn type_name(&mut self) -> Parse<Denoter> {
        if !matches!(self.peek(), Kind::Name(_)) {
            return Err(self.expected("the name of a type"));
        }
        self.refuse_generics()?;
        if self.word() == "string" && self.ahead(1) == Kind::OpenBracket {
            return self.denoter();
        }
        self.spanned(|parser| parser.qualified_name().map(DenoterKind::Named))
    }

    /// A type's name, an open array or a conformant array schema.
    pub(super) fn parameter_type(&mut self) -> Parse<Denoter> {
        if !matches!(self.peek(), Kind::Array | Kind::Packed) {
            return self.type_name();
        }
        self.spanned(|parser| {
            let packed = parser.eat(Kind::Packed);
            let array = parser.expect(Kind::Array)?;
            if parser.eat(Kind::Of) {
                if parser.peek() == Kind::Const {
                    return Err(parser.unsupported(
                        "`array of const` parameters",
                        "take a string, and let the caller make it with `format`",
                    ));
                }
                parser.extension(array, "an open array");
                return Ok(DenoterKind::OpenArray(Box::new(parser.type_name()?)));
            }
            parser.expect(Kind::OpenBracket)?;
            let bounds = if packed {
                vec![parser.bounds()?]
            } else {
                parser.separated(Kind::Semicolon, Self::bounds)?
            };
            parser.expect(Kind::CloseBracket)?;
            parser.expect(Kind::Of)?;
            let open = parser.peek() == Kind::Array && parser.ahead(1) == Kind::Of;
            let element = if packed || open { parser.type_name()? } else { parser.parameter_type()? };
            Ok(DenoterKind::Conformant { packed, bounds, element: Box::new(element) })
        })
    }

    fn bounds(&mut self) -> Parse<Bounds> {
        self.deepen()?;
        if !matches!(self.peek(), Kind::Name(_)) {
            return Err(
                self.expected("a name for the bound (for fixed bounds, declare a type and name it here)")
            );
        }
        let low = self.name()?;
        self.expect(Kind::DotDot)?;
        let high = self.name()?;
        self.expect(Kind::Colon)?;
        Ok(Bounds { low, high, index: self.name()? })
    }
}
