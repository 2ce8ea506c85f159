//! Statements.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::{Parse, Parser, Reported};
use crate::pascal::fitted;
use crate::pascal::syntax::{Member, Operator, Statement, StatementKind};
use crate::pascal::token::Kind;

fn starts_statement(kind: Kind) -> bool {
    use Kind::{Begin, Case, For, Goto, If, Name, Repeat, While, With};
    matches!(kind, Name(_) | Begin | If | Case | While | Repeat | For | With | Goto)
}

fn ends_statement(kind: Kind) -> bool {
    matches!(kind, Kind::Semicolon | Kind::End | Kind::Until | Kind::Procedure | Kind::Function)
}

impl Parser<'_> {
    /// A sequence, and the word that closes what `opener` opened.
    pub(super) fn statements(&mut self, opener: Span, closer: Kind) -> Vec<Statement> {
        let mut statements = Vec::new();
        loop {
            let start = self.at;
            if self.ends_initialization() {
                return fitted(statements);
            }
            match self.statement() {
                Ok(statement) => statements.push(statement),
                Err(_) => self.skip_to(ends_statement),
            }
            match self.peek() {
                Kind::Semicolon => _ = self.advance(),
                kind if kind == closer => {
                    self.advance();
                    return fitted(statements);
                }
                _ if self.ends_initialization() => {}
                kind if starts_statement(kind) => self.semicolon(),
                Kind::Else if self.tokens[self.at - 1].kind == Kind::Semicolon => {
                    let error = Diagnostic::error(self.previous(), "`;` cannot stand before `else`");
                    self.report(error.label("this ends the `if` statement; remove it"));
                    self.advance();
                }
                kind if ends_statement(kind) || matches!(kind, Kind::EndOfText | Kind::Dot) => {
                    let message = format!("expected `{}`, found {}", closer.spelling(), self.found());
                    self.report(
                        Diagnostic::error(self.span(), message).related(opener, "this is not closed"),
                    );
                    self.abandon();
                    return statements;
                }
                _ => {
                    self.expected(&format!("`;` or `{}`", closer.spelling()));
                    self.skip_to(ends_statement);
                }
            }
            self.end_round(start);
        }
    }

    fn statement(&mut self) -> Parse<Statement> {
        let is_labelled = matches!(self.peek(), Kind::Integer(_) | Kind::Name(_))
            && self.ahead(1) == Kind::Colon
            && self.ahead(2) != Kind::Equal;
        let mut label = None;
        if is_labelled {
            label = Some(self.label()?);
            self.advance();
        }
        let start = self.span();
        let kind = self.nested(Self::unlabelled)?;
        let is_simple =
            matches!(kind, StatementKind::Assign(..) | StatementKind::Call(_) | StatementKind::Goto(_));
        Ok(Statement { label, kind, span: if is_simple { start.to(self.previous()) } else { start } })
    }

    fn body(&mut self) -> Parse<Box<Statement>> {
        self.insist(Kind::Do);
        self.statement().map(Box::new)
    }

    fn unlabelled(&mut self) -> Parse<StatementKind> {
        let first = self.peek();
        if matches!(first, Kind::Name(_)) {
            return self.simple_statement();
        } else if first == Kind::Var {
            return Err(self.inline_variable());
        } else if !starts_statement(first) {
            return Ok(StatementKind::Empty);
        }
        let opener = self.advance();
        Ok(match first {
            Kind::Begin => StatementKind::Compound(self.statements(opener, Kind::End)),
            Kind::If => self.if_statement()?,
            Kind::Case => self.case_statement(opener).inspect_err(|_| {
                self.skip_to(|kind| kind == Kind::End);
                self.advance();
            })?,
            Kind::While => StatementKind::While(self.expression()?, self.body()?),
            Kind::Repeat => StatementKind::Repeat(self.statements(opener, Kind::Until), self.expression()?),
            Kind::For => self.for_statement()?,
            Kind::With => {
                let records = self.separated(Kind::Comma, |p| p.deepen().and_then(|()| p.designator()))?;
                StatementKind::With(records, self.body()?)
            }
            _ => StatementKind::Goto(self.label()?),
        })
    }

    fn inline_variable(&mut self) -> Reported {
        self.foreign(
            self.span(),
            "a variable cannot be declared among statements",
            "declare it under `var`, before the `begin` of the routine or program",
        )
    }

    fn simple_statement(&mut self) -> Parse<StatementKind> {
        if self.word() == "return"
            && matches!(
                self.ahead(1),
                Kind::Name(_) | Kind::Integer(_) | Kind::Real(..) | Kind::String(_) | Kind::Not | Kind::Nil
            )
        {
            return Err(self.foreign(
                self.span(),
                "Pascal has no `return`",
                "assign to the function's name, or use `exit(value)`",
            ));
        }
        if starts_statement(self.ahead(1)) {
            match self.word() {
                "try" | "raise" => return Err(self.unsupported("exceptions", "return a boolean or a code, as `trystrtoint` does; an error traps, and the host learns of it")),
                "asm" => return Err(self.unsupported("assembler statements", "")),
                _ => {}
            }
            let on_same_line = !self.text(self.span().to(self.tokens[self.at + 1].span)).contains('\n');
            let word = self.misspelt_word().filter(|&word| word == "begin" || on_same_line);
            if let Some(kind) = word.and_then(Kind::word).filter(|&kind| starts_statement(kind)) {
                let misspelt = self.at;
                self.expected(&format!("`{}`", kind.spelling()));
                self.tokens[misspelt].kind = kind;
                return self.unlabelled();
            }
        }
        let target = self.designator()?;
        if let Some(span) = self.doubled(Kind::Plus).or(self.doubled(Kind::Minus)) {
            return Err(self.foreign(
                span,
                &format!("Pascal has no `{}`", self.text(span)),
                "use `inc(x)` or `dec(x)`",
            ));
        }
        let operator = match (self.peek(), self.ahead(1)) {
            (Kind::Becomes | Kind::Equal, _) => {
                self.insist(Kind::Becomes);
                return Ok(StatementKind::Assign(target, None, self.expression()?));
            }
            (Kind::Plus, Kind::Equal) => Operator::Add,
            (Kind::Minus, Kind::Equal) => Operator::Subtract,
            (Kind::Star, Kind::Equal) => Operator::Multiply,
            (Kind::Slash, Kind::Equal) => Operator::Divide,
            _ => return Ok(StatementKind::Call(target)),
        };
        let span = self.advance().to(self.advance());
        self.extension(span, &format!("`{}`", self.text(span)));
        Ok(StatementKind::Assign(target, Some(operator), self.expression()?))
    }

    fn if_statement(&mut self) -> Parse<StatementKind> {
        let mut arms = Vec::new();
        loop {
            let condition = self.expression()?;
            self.insist(Kind::Then);
            arms.push((condition, self.statement()?));
            if !self.eat(Kind::Else) {
                return Ok(StatementKind::If(fitted(arms), None));
            } else if !self.eat(Kind::If) {
                return Ok(StatementKind::If(fitted(arms), Some(Box::new(self.statement()?))));
            }
        }
    }

    fn case_statement(&mut self, opener: Span) -> Parse<StatementKind> {
        let selector = self.expression()?;
        self.insist(Kind::Of);
        let mut arms = Vec::new();
        loop {
            let start = self.at;
            arms.push((self.case_labels()?, self.statement()?));
            if self.peek() != Kind::End && !self.at_otherwise() {
                self.semicolon();
            }
            if self.eat(Kind::End) {
                return Ok(StatementKind::Case(selector, arms, None));
            } else if self.at_otherwise() {
                let span = self.advance();
                self.extension(span, &format!("`{}` in a `case`", self.text(span)));
                return Ok(StatementKind::Case(selector, arms, Some(self.statements(opener, Kind::End))));
            }
            self.end_round(start);
        }
    }

    fn at_otherwise(&self) -> bool {
        self.peek() == Kind::Else
            || self.word() == "otherwise" && !matches!(self.ahead(1), Kind::Colon | Kind::Comma)
    }

    pub(super) fn case_labels(&mut self) -> Parse<Vec<Member>> {
        let labels = self.separated(Kind::Comma, Self::member)?;
        if let Some(Member { first, last: Some(last) }) = labels.iter().find(|label| label.last.is_some()) {
            self.extension(first.span.to(last.span), "a range as a `case` label");
        }
        self.expect(Kind::Colon)?;
        Ok(labels)
    }

    fn for_statement(&mut self) -> Parse<StatementKind> {
        if self.peek() == Kind::Var {
            return Err(self.inline_variable());
        }
        let variable = self.qualified_name()?;
        if self.eat(Kind::In) {
            self.extension(self.previous(), "`for … in`");
            return Ok(StatementKind::ForIn(variable, self.expression()?, self.body()?));
        } else if self.peek() == Kind::Equal {
            self.insist(Kind::Becomes);
        } else {
            self.expect(Kind::Becomes)?;
        }
        let first = self.expression()?;
        let upward = self.eat(Kind::To);
        if !upward && !self.eat(Kind::Downto) {
            return Err(self.expected("`to` or `downto`"));
        }
        let last = Box::new(self.expression()?);
        if matches!(self.word(), "step" | "by") {
            return Err(self.foreign(
                self.span(),
                "a `for` loop always counts by one",
                "use `while` for other steps",
            ));
        }
        Ok(StatementKind::For { variable, first, last, upward, body: self.body()? })
    }
}
