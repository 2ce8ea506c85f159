//! Pascal's expressions, on the variables of a machine that stands still. They change nothing, and call no routine.

mod functions;
mod lexer;
mod operators;
mod parser;

use self::operators::Operator;
use crate::datum::{Datum, Kind, merged};
use crate::place::{Place, Value};
use crate::{Frame, Inspector, Outcome};

/// An expression that has been read.
#[derive(Clone, Debug)]
pub struct Expression(Node);

#[derive(Clone, Debug)]
enum Node {
    Literal(Datum),
    Name(String),
    Field(Box<Node>, String),
    Index(Box<Node>, Box<Node>),
    Pointee(Box<Node>),
    /// Of a built-in function. `not` and the signs are such too.
    Call(String, Box<Node>),
    Set(Vec<(Node, Option<Node>)>),
    Binary(Box<Node>, Operator, Box<Node>),
}

impl Expression {
    /// Reads one. Its names are looked up only when it is evaluated.
    ///
    /// # Errors
    /// The text is no expression.
    pub fn parse(text: &str) -> Outcome<Self> {
        parser::parse(text).map(Self)
    }
}

impl Inspector<'_> {
    /// The value of an expression in a frame. Beside the program's names it may have the registers, and `store[address]`.
    ///
    /// # Errors
    /// It is no expression, or has no value here.
    pub fn evaluate(&self, frame: &Frame, text: &str) -> Outcome<Value> {
        self.value(frame, &Expression::parse(text)?.0)
    }

    /// Whether a condition holds where the machine is.
    pub(crate) fn holds(&self, condition: &Expression) -> Outcome<bool> {
        let frame = self.innermost(self.machine.task()).unwrap_or_else(Frame::of_globals);
        match self.datum(&frame, &condition.0)? {
            Datum::Ordinal(Kind::Boolean, truth) => Ok(truth != 0),
            other => Err(format!("a condition must be a boolean, not {}", other.sort())),
        }
    }

    fn datum(&self, frame: &Frame, node: &Node) -> Outcome<Datum> {
        self.read(&self.value(frame, node)?)
    }

    fn value(&self, frame: &Frame, node: &Node) -> Outcome<Value> {
        let unknown = |node: &'_ Node| match node {
            Node::Name(name) if self.find(frame, name).is_none() => Some(name.clone()),
            _ => None,
        };
        Ok(match node {
            Node::Literal(datum) => datum.clone().into(),
            Node::Name(name) => self.find(frame, name).ok_or_else(|| self.not_found(name))?,
            Node::Field(unit, name) if let Some(unit) = unknown(unit) => {
                self.find_in_unit(&unit, name).ok_or_else(|| self.not_found(&unit))?
            }
            Node::Field(whole, name) => {
                let whole = self.value(frame, whole)?;
                self.field(&whole, name)
                    .ok_or_else(|| format!("`{}` has no field `{name}`", self.type_name(&whole)))?
            }
            Node::Index(store, address)
                if unknown(store).is_some_and(|name| name.eq_ignore_ascii_case("store")) =>
            {
                match self.datum(frame, address)? {
                    Datum::Ordinal(Kind::Integer, at)
                        if (0..self.machine.store().len() as i128).contains(&at) =>
                    {
                        Place::new(self.debugger.cell_type, at as i32).into()
                    }
                    other => return Err(format!("{} is not an address in STORE", self.datum_text(&other))),
                }
            }
            Node::Index(whole, index) => {
                self.element(&self.value(frame, whole)?, &self.datum(frame, index)?)?
            }
            Node::Pointee(pointer) => self.pointee(&self.value(frame, pointer)?)?,
            Node::Call(name, argument) => {
                let function = functions::named(name)?;
                function.apply(self, &self.value(frame, argument)?)?.into()
            }
            Node::Set(members) => self.set(frame, members)?.into(),
            Node::Binary(left, operator, right) => match (self.datum(frame, left)?, operator) {
                (known @ Datum::Ordinal(Kind::Boolean, 0), Operator::And) => known.into(),
                (known @ Datum::Ordinal(Kind::Boolean, 1), Operator::Or) => known.into(),
                (left, _) => operator.apply(&left, &self.datum(frame, right)?)?.into(),
            },
        })
    }

    fn not_found(&self, name: &str) -> String {
        let note = if self.debugger.is_optimised { "; optimised code keeps only some globals" } else { "" };
        format!("there is no variable or constant `{name}` here{note}")
    }

    fn set(&self, frame: &Frame, members: &[(Node, Option<Node>)]) -> Outcome<Datum> {
        let mut kind = None;
        let mut member = |node| match self.datum(frame, node)? {
            Datum::Ordinal(of, number) if *kind.get_or_insert(of) == of => Ok(number),
            other => Err(format!("{} cannot be a member of this set", self.datum_text(&other))),
        };
        let runs =
            members.iter().map(|(first, last)| Ok((member(first)?, member(last.as_ref().unwrap_or(first))?)));
        let runs = merged(runs.collect::<Outcome<_>>()?);
        Ok(Datum::Set(kind, runs))
    }
}
