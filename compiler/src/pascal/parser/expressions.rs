//! Expressions and designators.

use pmachine_assembler::diagnostic::Diagnostic;

use super::{Parse, Parser};
use crate::pascal::fitted;
use crate::pascal::syntax::{
    Argument, Designator, Expression, ExpressionKind, Member, Operator, Relation, Selector,
};
use crate::pascal::token::Kind;

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parse<Expression> {
        let left = self.simple_expression()?;
        let Some(operator) = self.relational_operator() else { return Ok(left) };
        if let Some(span) = self.doubled(Kind::Equal) {
            return Err(self.foreign(span, "Pascal has no `==`", "compare with `=`"));
        }
        let (at, right) = (self.advance(), self.simple_expression()?);
        if self.relational_operator().is_some() {
            let error = Diagnostic::error(self.span(), "comparisons cannot be chained");
            return Err(self.report(error.help("put each in parentheses: `(a < b) and (b < c)`")));
        }
        let span = left.span.to(right.span);
        Ok(Expression { kind: ExpressionKind::Chain(Box::new(left), vec![(operator, at, right)]), span })
    }

    fn relational_operator(&self) -> Option<Operator> {
        Some(Operator::Compare(match self.peek() {
            Kind::In => return Some(Operator::In),
            Kind::Equal => Relation::Equal,
            Kind::NotEqual => Relation::NotEqual,
            Kind::Less => Relation::Less,
            Kind::LessEqual => Relation::LessEqual,
            Kind::Greater => Relation::Greater,
            Kind::GreaterEqual => Relation::GreaterEqual,
            _ => return None,
        }))
    }

    pub(super) fn simple_expression(&mut self) -> Parse<Expression> {
        let first = if matches!(self.peek(), Kind::Plus | Kind::Minus) {
            self.signed(Self::term)?
        } else {
            self.term()?
        };
        self.chain(first, Self::term, |kind, word| match (kind, word) {
            (Kind::Plus, _) => Some(Operator::Add),
            (Kind::Minus, _) => Some(Operator::Subtract),
            (Kind::Or, _) => Some(Operator::Or),
            (_, "xor") => Some(Operator::Xor),
            _ => None,
        })
    }

    fn signed(&mut self, operand: fn(&mut Self) -> Parse<Expression>) -> Parse<Expression> {
        let (negative, start) = (self.peek() == Kind::Minus, self.advance());
        let sign = |operand: Box<Expression>| Expression {
            span: start.to(operand.span),
            kind: ExpressionKind::Signed { negative, operand },
        };
        let is_bitwise =
            |operator| matches!(operator, Operator::And | Operator::ShiftLeft | Operator::ShiftRight);
        Ok(match operand(self)? {
            // The standard's sign covers the term. It has no `-x and 1`, which Free Pascal reads as `(-x) and 1`.
            Expression { kind: ExpressionKind::Chain(first, rest), span }
                if rest.iter().any(|link| is_bitwise(link.0)) =>
            {
                Expression { kind: ExpressionKind::Chain(Box::new(sign(first)), rest), span: start.to(span) }
            }
            operand => sign(Box::new(operand)),
        })
    }

    fn term(&mut self) -> Parse<Expression> {
        let first = self.power()?;
        self.chain(first, Self::power, |kind, word| match (kind, word) {
            (Kind::Star, _) => Some(Operator::Multiply),
            (Kind::Slash, _) => Some(Operator::Divide),
            (_, "><") => Some(Operator::SymmetricDifference),
            (Kind::Div, _) => Some(Operator::Div),
            (Kind::Mod, _) => Some(Operator::Mod),
            (Kind::And, _) => Some(Operator::And),
            (_, "shl" | "<<") => Some(Operator::ShiftLeft),
            (_, "shr" | ">>") => Some(Operator::ShiftRight),
            _ => None,
        })
    }

    fn power(&mut self) -> Parse<Expression> {
        let (first, depth) = (self.factor()?, self.depth);
        let power = self.chain(first, Self::factor, |_, word| (word == "**").then_some(Operator::Power));
        self.depth = depth;
        power
    }

    fn chain(
        &mut self,
        first: Expression,
        operand: fn(&mut Self) -> Parse<Expression>,
        operator: fn(Kind, &str) -> Option<Operator>,
    ) -> Parse<Expression> {
        let mut rest = Vec::new();
        loop {
            // The lexer leaves `<<`, `>>`, `><` and `**` as two tokens each.
            let is_pair = matches!(
                (self.peek(), self.ahead(1)),
                (Kind::Less | Kind::Greater, Kind::Less)
                    | (Kind::Greater, Kind::Greater)
                    | (Kind::Star, Kind::Star)
            );
            let pair = is_pair.then(|| self.span().to(self.tokens[self.at + 1].span));
            let Some(operator) = operator(self.peek(), pair.map_or(self.word(), |pair| self.text(pair)))
            else {
                break;
            };
            let mut at = self.advance();
            if pair.is_some() {
                at = at.to(self.advance());
            }
            if is_pair || matches!(operator, Operator::Xor | Operator::ShiftLeft | Operator::ShiftRight) {
                self.extension(at, &format!("`{}`", self.text(at)));
            }
            // Each `**` is a call in the checked tree.
            if operator == Operator::Power {
                self.deepen()?;
            }
            rest.push((operator, at, operand(self)?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        let span = first.span.to(self.previous());
        Ok(Expression { kind: ExpressionKind::Chain(Box::new(first), fitted(rest)), span })
    }

    fn factor(&mut self) -> Parse<Expression> {
        let start = self.span();
        let literal = |parser: &mut Self, kind| {
            parser.advance();
            kind
        };
        let kind = match self.peek() {
            Kind::Integer(_) if self.ahead(1) == Kind::Dot => {
                self.advance();
                return Err(self.expected("an operator"));
            }
            Kind::Integer(value) => literal(self, ExpressionKind::Integer(value)),
            Kind::Real(single, double) => literal(self, ExpressionKind::Real(single, double)),
            Kind::Nil => literal(self, ExpressionKind::Nil),
            Kind::String(_) if self.ahead(1) == Kind::OpenBracket => {
                return Err(self.foreign(
                    start,
                    "indexing a string literal is not supported",
                    "give it a name under `const`, and index that",
                ));
            }
            Kind::String(index) => {
                let bytes = std::mem::take(&mut self.strings[index as usize]);
                literal(self, ExpressionKind::String(bytes))
            }
            Kind::Name(_) => ExpressionKind::Designator(self.designator()?),
            Kind::Not => {
                self.advance();
                ExpressionKind::Not(Box::new(self.nested(Self::factor)?))
            }
            Kind::Plus | Kind::Minus => {
                self.extension(start, "a sign right after an operator");
                self.nested(|parser| parser.signed(Self::factor))?.kind
            }
            Kind::Open => self.nested(Self::parenthesised)?,
            Kind::OpenBracket => self.nested(Self::set_constructor)?,
            Kind::Arrow if self.text(start) == "@" => {
                self.extension(start, "the operator `@`");
                self.advance();
                ExpressionKind::Address(self.designator()?)
            }
            _ => return Err(self.expected("an expression")),
        };
        Ok(Expression { kind, span: start.to(self.previous()) })
    }

    fn parenthesised(&mut self) -> Parse<ExpressionKind> {
        self.advance();
        let kind = if matches!(self.peek(), Kind::Name(_)) && self.ahead(1) == Kind::Colon {
            let mut fields = Vec::new();
            while self.peek() != Kind::Close && (fields.is_empty() || self.eat(Kind::Semicolon)) {
                if self.peek() != Kind::Close {
                    let name = self.name()?;
                    self.expect(Kind::Colon)?;
                    fields.push((name, self.expression()?));
                }
            }
            ExpressionKind::Record(fields)
        } else {
            ExpressionKind::List(self.separated(Kind::Comma, Self::expression)?)
        };
        self.expect(Kind::Close)?;
        Ok(kind)
    }

    fn set_constructor(&mut self) -> Parse<ExpressionKind> {
        self.advance();
        let is_empty = self.peek() == Kind::CloseBracket;
        let members = if is_empty { Vec::new() } else { self.separated(Kind::Comma, Self::member)? };
        self.expect(Kind::CloseBracket)?;
        Ok(ExpressionKind::Set(members))
    }

    pub(super) fn member(&mut self) -> Parse<Member> {
        let first = self.expression()?;
        let last = if self.eat(Kind::DotDot) { Some(self.expression()?) } else { None };
        Ok(Member { first, last })
    }

    /// Each selector counts as a level of nesting, as it is one in the checked tree.
    pub(super) fn designator(&mut self) -> Parse<Designator> {
        self.refuse_specialisation()?;
        let (name, depth) = (self.name()?, self.depth);
        let mut selectors = Vec::new();
        while matches!(self.peek(), Kind::OpenBracket | Kind::Dot | Kind::Arrow | Kind::Open) {
            let (opener, start) = (self.peek(), self.advance());
            self.deepen()?;
            let selector = match opener {
                Kind::Dot => Selector::Field(self.name()?),
                Kind::Arrow => Selector::Dereference,
                Kind::Open => Selector::Arguments(self.arguments()?),
                _ => {
                    let mut index = self.expression()?;
                    while self.eat(Kind::Comma) {
                        self.deepen()?;
                        let span = index.span;
                        selectors.push((Selector::Index(index), span));
                        index = self.expression()?;
                    }
                    let selector = if self.eat(Kind::DotDot) {
                        self.extension(self.previous(), "a slice");
                        Selector::Slice(Box::new([index, self.expression()?]))
                    } else {
                        Selector::Index(index)
                    };
                    self.expect(Kind::CloseBracket)?;
                    selector
                }
            };
            selectors.push((selector, start.to(self.previous())));
        }
        self.depth = depth;
        Ok(Designator { name, selectors: fitted(selectors) })
    }

    fn arguments(&mut self) -> Parse<Vec<Argument>> {
        if self.eat(Kind::Close) {
            self.extension(self.previous(), "an empty argument list");
            return Ok(Vec::new());
        }
        let arguments = self.separated(Kind::Comma, |parser| {
            let mut argument = Argument { value: parser.expression()?, format: Vec::new() };
            while argument.format.len() < 2 && parser.eat(Kind::Colon) {
                argument.format.push(parser.expression()?);
            }
            Ok(argument)
        })?;
        if self.eat(Kind::Close) { Ok(arguments) } else { Err(self.expected("`,` or `)`")) }
    }
}
