//! The program, blocks, declarations and headings.

use super::units::Part;
use super::{Parse, Parser};
use crate::pascal::syntax::{
    Block, Body, Declaration, Demand, Heading, Label, Manner, Mode, Name, Program, Routine, Section, Task,
};
use crate::pascal::token::{Kind, Symbol};

/// Words after a heading that change nothing here.
const HARMLESS_MODIFIERS: [&str; 7] = ["inline", "cdecl", "stdcall", "register", "pascal", "far", "near"];

fn starts_part(kind: Kind) -> bool {
    use Kind::{Begin, Const, Function, Label, Procedure, Type, Var};
    matches!(kind, Label | Const | Type | Var | Procedure | Function | Begin)
}

impl Parser<'_> {
    pub(super) fn program(&mut self) -> Program {
        let (mut name, mut parameters) = (None, Vec::new());
        if self.eat(Kind::Program) {
            self.declaration(|parser| {
                name = Some(parser.name()?);
                if parser.eat(Kind::Open) {
                    parameters = parser.names()?;
                    parser.expect(Kind::Close)?;
                }
                Ok(())
            });
        } else if self.word() == "unit" {
            return self.unit();
        } else if self.word() == "library" {
            self.unsupported("libraries", "a script is a program, which may have `exports`");
        } else {
            self.extension(self.span(), "a program with no `program` heading");
        }
        let (uses, block) = (self.uses(), self.block());
        self.insist(Kind::Dot);
        Program { name, parameters, uses, block, unit: None }
    }

    fn block(&mut self) -> Block {
        let part_of_unit = self.part_of_unit.take();
        let (declarations, begin) = (self.declarations(), self.span());
        let body =
            if self.expect(Kind::Begin).is_ok() { self.statements(begin, Kind::End) } else { Vec::new() };
        self.part_of_unit = part_of_unit;
        Block { declarations, body, begin, end: self.previous() }
    }

    pub(super) fn declarations(&mut self) -> Vec<Declaration> {
        let (mut declarations, mut last_rank) = (Vec::new(), 0);
        while !matches!(self.peek(), Kind::Begin | Kind::EndOfText) && !self.ends_part_of_unit() {
            let (start, part) = (self.at, self.peek());
            let order = [Kind::Label, Kind::Const, Kind::Type, Kind::Var, Kind::Procedure, Kind::Function];
            if let Some(place) = order.iter().position(|&kind| kind == part) {
                let rank = place.min(4) + 1;
                if rank <= last_rank && rank < 5 {
                    self.extension(
                        self.span(),
                        &format!("a `{}` part out of order or repeated", part.spelling()),
                    );
                }
                last_rank = rank;
            }
            if self.part(&mut declarations).is_err() {
                break;
            }
            self.end_round(start);
        }
        declarations
    }

    fn part(&mut self, declarations: &mut Vec<Declaration>) -> Parse<()> {
        match self.peek() {
            Kind::Label => {
                self.advance();
                declarations.extend(
                    self.declaration(|p| p.separated(Kind::Comma, Self::label).map(Declaration::Labels)),
                );
            }
            Kind::Const => declarations.extend(self.definitions(Self::constant_definition)),
            Kind::Var => declarations.extend(self.definitions(Self::variable_declaration)),
            Kind::Type => declarations.push(Declaration::Types(self.definitions(|parser| {
                parser.refuse_generics()?;
                let name = parser.name()?;
                parser.insist(Kind::Equal);
                Ok((name, parser.denoter()?))
            }))),
            Kind::Procedure | Kind::Function => {
                let start = self.at;
                match self.nested(Self::routine) {
                    Ok(routine) => declarations.push(Declaration::Routine(Box::new(routine))),
                    Err(_) => self.damage.lose(&self.tokens[start..self.at.min(start + 2)]),
                }
            }
            _ => match self.word() {
                "exports" => {
                    let span = self.advance();
                    self.extension(span, "`exports`");
                    declarations.extend(self.declaration(|parser| parser.names().map(Declaration::Exports)));
                }
                "constructor" | "destructor" | "class" => {
                    return Err(self.unsupported("classes", "use a record and procedures"));
                }
                "operator" => return Err(self.unsupported("overloaded operators", "declare a function")),
                "generic" => return Err(self.generics()),
                "threadvar" | "resourcestring" => {
                    return Err(self.unsupported(&format!("`{}` parts", self.word()), ""));
                }
                _ => {
                    self.expected("`begin`, `const`, `type`, `var`, `procedure` or `function`");
                    // Statements whose `begin` is lost cannot be told from what follows them.
                    return Err(self.abandon());
                }
            },
        }
        Ok(())
    }

    /// One item and its `;`.
    pub(super) fn declaration<T>(&mut self, item: impl FnOnce(&mut Self) -> Parse<T>) -> Option<T> {
        let (start, item) = (self.at, item(self).ok());
        if item.is_none()
            || !matches!(self.peek(), Kind::Semicolon | Kind::Name(_)) && !starts_part(self.peek())
        {
            self.expected("`;`");
            self.skip_to(|kind| kind == Kind::Semicolon || starts_part(kind));
            self.damage.lose(&self.tokens[start..self.at]);
        }
        self.semicolon();
        item
    }

    /// The word that opens a part, and the items after it.
    fn definitions<T>(&mut self, item: impl Fn(&mut Self) -> Parse<T>) -> Vec<T> {
        self.advance();
        let mut items = Vec::new();
        loop {
            let start = self.at;
            self.defined.extend((self.ahead(1) == Kind::Equal).then_some(self.word()));
            items.extend(self.declaration(&item));
            let defines = matches!(self.ahead(1), Kind::Equal | Kind::Colon | Kind::Comma | Kind::Less);
            let is_other_part =
                self.misspelt_word().is_some_and(|word| Kind::word(word).is_some_and(starts_part))
                    || matches!(
                        self.word(),
                        "exports" | "constructor" | "destructor" | "class" | "operator" | "generic"
                    );
            if starts_part(self.peek())
                || self.ends_part_of_unit()
                || self.peek() == Kind::EndOfText
                || is_other_part && !defines
            {
                return items;
            }
            self.end_round(start);
        }
    }

    fn constant_definition(&mut self) -> Parse<Declaration> {
        let name = self.name()?;
        let ty = if self.eat(Kind::Colon) {
            self.extension(name.span, "a typed constant");
            Some(self.denoter()?)
        } else {
            None
        };
        self.insist(Kind::Equal);
        Ok(Declaration::Constant(name, ty, self.expression()?))
    }

    fn variable_declaration(&mut self) -> Parse<Declaration> {
        let names = self.names()?;
        if self.peek() == Kind::Becomes {
            self.expected("`:`");
            return Err(self.abandon());
        }
        self.expect(Kind::Colon)?;
        let ty = self.denoter()?;
        if self.word() == "absolute" {
            return Err(
                self.unsupported("`absolute` variables", "use a record with variants, a cast or `move`")
            );
        }
        let mut initial = None;
        if matches!(self.peek(), Kind::Equal | Kind::Becomes) {
            self.extension(self.span(), "an initial value");
            self.insist(Kind::Equal);
            initial = Some(self.expression()?);
        }
        let is_demand =
            |kind| matches!(kind, Kind::Name(it) if matches!(self.symbols.text(it), "expected" | "optional"));
        let has_demand =
            self.peek() == Kind::Semicolon && is_demand(self.ahead(1)) && self.ahead(2) == Kind::Semicolon;
        let demand = (has_demand && self.eat(Kind::Semicolon)).then(|| self.demand());
        Ok(Declaration::Variables(names, ty, initial, demand.flatten()))
    }

    /// `expected` or `optional`.
    fn demand(&mut self) -> Option<Demand> {
        let (word, span) = (self.word(), self.advance());
        if self.part_of_unit != Some(Part::Interface) {
            let message = format!("only the interface of a unit can say `{word}`");
            self.foreign(span, &message, "a program offers its own routines and variables with `exports`");
            return None;
        }
        Some(if word == "expected" { Demand::Expected } else { Demand::Optional })
    }

    /// Any of `waits;` and `fails;`.
    fn manner(&mut self, manner: &mut Manner) {
        while let word @ ("waits" | "fails") = self.word() {
            *(if word == "waits" { &mut manner.waits } else { &mut manner.fails }) = true;
            self.advance();
            self.semicolon();
        }
    }

    pub(super) fn label(&mut self) -> Parse<Label> {
        match self.peek() {
            Kind::Integer(value @ 0..=9999) => Ok(Label { value: value as i64, span: self.advance() }),
            Kind::Name(symbol) => {
                self.extension(self.span(), "a name as a label");
                Ok(Label { value: -1 - i64::from(symbol.number()), span: self.advance() })
            }
            _ => Err(self.expected("a label from 0 to 9999")),
        }
    }

    fn routine(&mut self) -> Parse<Routine> {
        let heading = self.heading();
        if heading.is_err() {
            self.skip_rest_of_heading();
        }
        self.semicolon();
        let (mut overloads, mut task) = (false, None);
        while HARMLESS_MODIFIERS.contains(&self.word()) || matches!(self.word(), "overload" | "task") {
            if self.word() == "task" {
                task = Some(self.task()?);
                continue;
            }
            overloads |= self.word() == "overload";
            let span = self.advance();
            self.extension(span, &format!("`{}`", self.text(span)));
            self.semicolon();
        }
        let (mut manner, manner_at) = (Manner::default(), self.span());
        self.manner(&mut manner);
        if (manner.waits || manner.fails) && self.word() != "external" {
            let help = "write it after `external;`";
            self.foreign(manner_at, "only an `external` routine can say `waits` or `fails`", help);
        }
        let mut body = match self.word() {
            "expected" | "optional" => self.demand().map_or(Body::Forward, Body::Asked),
            "forward" => {
                self.advance();
                Body::Forward
            }
            "external" => Body::External(self.external()?, manner),
            _ if self.part_of_unit == Some(Part::Interface) => {
                return Ok(Routine { heading: heading?, overloads, task, body: Body::Forward });
            }
            "assembler" | "asm" => return Err(self.unsupported("assembler routines", "")),
            _ => Body::Block(self.block()),
        };
        self.semicolon();
        if let Body::External(_, manner) = &mut body {
            self.manner(manner);
        }
        if !matches!(body, Body::Block(_)) && self.word() == "task" {
            task = Some(self.task()?);
        }
        if !matches!(body, Body::Block(_)) && self.word() == "overload" {
            overloads = true;
            self.advance();
            self.semicolon();
        }
        Ok(Routine { heading: heading?, overloads, task, body })
    }

    fn task(&mut self) -> Parse<Task> {
        let (span, mut cells) = (self.advance(), None);
        self.extension(span, "`task`");
        if self.peek() == Kind::Open {
            self.advance();
            cells = Some(self.expression()?);
            self.expect(Kind::Close)?;
        }
        self.semicolon();
        Ok(Task { span, cells })
    }

    fn skip_rest_of_heading(&mut self) {
        let mut rest =
            self.tokens[self.at..].iter().take_while(|t| !matches!(t.kind, Kind::Begin | Kind::Open));
        if let Some(distance) = rest.position(|token| token.kind == Kind::Close) {
            self.at += distance;
        }
        self.skip_to(|kind| kind == Kind::Semicolon || starts_part(kind));
    }

    /// Gives the host's name, if there is one.
    fn external(&mut self) -> Parse<Option<String>> {
        let span = self.advance();
        self.extension(span, "`external`");
        if self.word() != "name" {
            return Ok(None);
        }
        self.advance();
        let Kind::String(index) = self.peek() else {
            return Err(self.expected("the host's name, as a string"));
        };
        self.advance();
        Ok(Some(String::from_utf8_lossy(&self.strings[index as usize]).into_owned()))
    }

    fn heading(&mut self) -> Parse<Heading> {
        let is_function = self.peek() == Kind::Function;
        self.advance();
        self.refuse_generics()?;
        let name = self.name()?;
        if self.peek() == Kind::Dot {
            return Err(self.unsupported("methods and classes", "use a record and procedures"));
        }
        self.rest_of_heading(name, is_function)
    }

    /// A procedural type, whose heading has no name.
    pub(super) fn routine_type(&mut self) -> Parse<Heading> {
        let (is_function, span) = (self.peek() == Kind::Function, self.advance());
        self.extension(span, "a procedural type");
        let heading = self.rest_of_heading(Name { symbol: Symbol::NONE, span, unit: None }, is_function)?;
        if self.peek() == Kind::Of || self.word() == "is" {
            let help = "a procedural type holds a routine of the outermost level";
            return Err(self.unsupported("`of object` and `is nested`", help));
        }
        if self.peek() == Kind::Semicolon && self.ahead(2) == Kind::Semicolon {
            let is_modifier =
                |it| matches!(it, Kind::Name(it) if HARMLESS_MODIFIERS.contains(&self.symbols.text(it)));
            self.at += 2 * usize::from(is_modifier(self.ahead(1)));
        }
        Ok(heading)
    }

    fn rest_of_heading(&mut self, name: Name, is_function: bool) -> Parse<Heading> {
        let mut parameters = None;
        if self.eat(Kind::Open) {
            if self.peek() == Kind::Close {
                self.extension(self.span(), "an empty parameter list");
                parameters = Some(Vec::new());
            } else {
                parameters = Some(self.separated(Kind::Semicolon, Self::section)?);
            }
            if !self.eat(Kind::Close) {
                return Err(self.expected("`;` or `)`"));
            }
        }
        let result = if is_function && self.eat(Kind::Colon) { Some(self.type_name()?) } else { None };
        Ok(Heading { name, is_function, parameters, result })
    }

    fn section(&mut self) -> Parse<Section> {
        let before_name = matches!(self.ahead(1), Kind::Name(_));
        let mode = match (self.peek(), self.word()) {
            (Kind::Procedure | Kind::Function, _) => return self.nested(Self::heading).map(Section::Routine),
            (Kind::Var, _) => Mode::Var,
            (_, "out") if before_name => Mode::Var,
            (Kind::Const, _) => Mode::Const,
            (_, "constref") if before_name => Mode::Const,
            _ => Mode::Value,
        };
        if mode != Mode::Value && !self.eat(Kind::Var) {
            let span = self.advance();
            self.extension(span, &format!("a `{}` parameter", self.text(span)));
        }
        let names = self.names()?;
        if mode != Mode::Value && matches!(self.peek(), Kind::Semicolon | Kind::Close) {
            return Err(self.unsupported("untyped parameters", "write `: TYPE` after the name"));
        }
        self.expect(Kind::Colon)?;
        let ty = self.parameter_type()?;
        if !self.eat(Kind::Equal) {
            return Ok(Section::Data(mode, names, ty, None));
        }
        self.extension(self.previous(), "a default value");
        Ok(Section::Data(mode, names, ty, Some(self.expression()?)))
    }
}
