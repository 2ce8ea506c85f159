//! The grammar of an expression, with Pascal's three levels of operators.

use std::iter::Peekable;
use std::vec::IntoIter;

use super::Node;
use super::lexer::{Token, tokens};
use super::operators::{LEVELS, Operator};
use crate::Outcome;

/// These bound the depth of the tree, and so the native stack.
const MAX_TOKENS: usize = 256;
const MAX_NESTING: usize = 32;

struct Parser<'a> {
    tokens: Peekable<IntoIter<Token<'a>>>,
    depth: usize,
}

pub fn parse(text: &str) -> Outcome<Node> {
    let tokens = tokens(text)?;
    if tokens.len() > MAX_TOKENS {
        return Err(format!("an expression may have at most {MAX_TOKENS} words and symbols"));
    }
    let mut parser = Parser { tokens: tokens.into_iter().peekable(), depth: 0 };
    let node = parser.expression(0)?;
    if parser.tokens.peek().is_some() { Err(parser.expected("an operator")) } else { Ok(node) }
}

/// A sign covers the whole term, so `-7 mod 3` is −1. In a term that works on bits it covers the first factor alone.
fn signed(sign: &str, mut term: Node) -> Node {
    let (mut first, mut is_bitwise) = (&mut term, false);
    while let Node::Binary(left, operator, _) = first {
        is_bitwise |= matches!(operator, Operator::And | Operator::Shl | Operator::Shr);
        first = left;
    }
    if !is_bitwise {
        return Node::Call(sign.into(), term.into());
    }
    *first = Node::Call(sign.into(), first.clone().into());
    term
}

impl Parser<'_> {
    fn eat(&mut self, text: &str) -> bool {
        self.tokens.next_if(|token| token.text.eq_ignore_ascii_case(text)).is_some()
    }

    fn expected(&mut self, what: &str) -> String {
        format!(
            "expected {what}, found {}",
            self.tokens.peek().map_or("the end".into(), |it| format!("`{}`", it.text))
        )
    }

    fn expect(&mut self, text: &str) -> Outcome {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn name(&mut self, what: &str) -> Outcome<String> {
        let name = self
            .tokens
            .next_if(|token| token.text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_'));
        name.map(|token| token.text.into()).ok_or_else(|| self.expected(what))
    }

    fn expression(&mut self, level: usize) -> Outcome<Node> {
        let Some(operators) = LEVELS.get(level) else { return self.factor() };
        let sign = ["-", "+"].into_iter().find(|sign| level == 1 && self.eat(sign));
        let mut left = self.expression(level + 1)?;
        left = sign.into_iter().fold(left, |term, sign| signed(sign, term));
        while let Some(&(_, operator)) = operators.iter().find(|(text, _)| self.eat(text)) {
            left = Node::Binary(left.into(), operator, self.expression(level + 1)?.into());
        }
        Ok(left)
    }

    fn factor(&mut self) -> Outcome<Node> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(format!("an expression may nest at most {MAX_NESTING} deep"));
        }
        let node = match ["not", "-", "+"].into_iter().find(|prefix| self.eat(prefix)) {
            Some(prefix) => Node::Call(prefix.into(), self.factor()?.into()),
            None => self.primary().and_then(|whole| self.selectors(whole))?,
        };
        self.depth -= 1;
        Ok(node)
    }

    fn primary(&mut self) -> Outcome<Node> {
        if let Some(Token { text, constant: Some(constant) }) =
            self.tokens.next_if(|token| token.constant.is_some())
        {
            return Ok(if text.starts_with(['$', '%', '&']) {
                Node::Pattern(constant)
            } else {
                Node::Literal(constant)
            });
        } else if self.eat("(") {
            return self.expression(0).and_then(|inner| self.expect(")").map(|()| Node::Group(inner.into())));
        } else if self.eat("[") {
            let mut members = Vec::new();
            while !self.eat("]") {
                if !members.is_empty() && !self.eat(",") {
                    return Err(self.expected("`,` or `]`"));
                }
                members.push((self.expression(0)?, self.eat("..").then(|| self.expression(0)).transpose()?));
            }
            return Ok(Node::Set(members));
        }
        let name = self.name("a value")?;
        if !self.eat("(") {
            return Ok(Node::Name(name));
        }
        super::functions::named(&name)?;
        let argument = self.expression(0)?;
        self.expect(")").map(|()| Node::Call(name, argument.into()))
    }

    fn selectors(&mut self, mut node: Node) -> Outcome<Node> {
        loop {
            if self.eat("^") {
                node = Node::Pointee(node.into());
            } else if self.eat(".") {
                node = Node::Field(node.into(), self.name("a field")?);
            } else if self.eat("[") {
                node = Node::Index(node.into(), self.expression(0)?.into());
                while self.eat(",") {
                    node = Node::Index(node.into(), self.expression(0)?.into());
                }
                self.expect("]")?;
            } else {
                return Ok(node);
            }
        }
    }
}
