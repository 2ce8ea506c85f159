//! Pascal's expressions, on the variables of a machine that stands still. They change nothing, and call no routine.

mod bits;
mod functions;
mod lexer;
mod operators;
mod parser;

use self::bits::Size;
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
    /// A number with `$`, `%` or `&`.
    Pattern(Datum),
    Name(String),
    Field(Box<Node>, String),
    Index(Box<Node>, Box<Node>),
    Pointee(Box<Node>),
    /// In parentheses.
    Group(Box<Node>),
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
        Ok(self.sized(frame, node)?.0)
    }

    /// A value, with the size that it has if it is an integer.
    fn sized(&self, frame: &Frame, node: &Node) -> Outcome<(Value, Size)> {
        let (value, least) = match node {
            Node::Group(inner) => return self.sized(frame, inner),
            Node::Call(name, argument) => {
                let (argument, size) = self.sized(frame, argument)?;
                match (name.as_str(), self.read(&argument)) {
                    ("not", Ok(Datum::Ordinal(Kind::Integer, number))) => {
                        let (datum, size) = size.inverted(number);
                        return Ok((datum.into(), size));
                    }
                    ("-", _) => (functions::named(name)?.apply(self, &argument)?, Some(size.signed())),
                    _ => (functions::named(name)?.apply(self, &argument)?, None),
                }
            }
            Node::Binary(first, operator, second) => {
                let (left, mut one) = self.sized(frame, first)?;
                let left = self.read(&left)?;
                if matches!(
                    (&left, operator),
                    (Datum::Ordinal(Kind::Boolean, 0), Operator::And)
                        | (Datum::Ordinal(Kind::Boolean, 1), Operator::Or)
                ) {
                    return Ok((left.into(), one));
                }
                let (right, other) = self.sized(frame, second)?;
                let right = self.read(&right)?;
                if let (
                    Node::Literal(Datum::Ordinal(_, number)) | Node::Pattern(Datum::Ordinal(_, number)),
                    Operator::Shl,
                    Node::Literal(_),
                ) = (&**first, operator, &**second)
                {
                    one = bits::of_shifted_constant(*number, &right, one);
                }
                match bits::apply(*operator, (&left, one), (&right, other)) {
                    Some((datum, size)) => return Ok((datum.into(), size)),
                    None => (operator.apply(&left, &right)?, Some(one.with(other))),
                }
            }
            _ => {
                let value = self.factor(frame, node)?;
                let size = Size::of(self, &value);
                return Ok((value, if matches!(node, Node::Pattern(_)) { size.as_pattern() } else { size }));
            }
        };
        let value = value.into();
        let size = Size::of(self, &value);
        Ok((value, least.map_or(size, |least| size.with(least))))
    }

    fn factor(&self, frame: &Frame, node: &Node) -> Outcome<Value> {
        let unknown = |node: &'_ Node| match node {
            Node::Name(name) if self.find(frame, name).is_none() => Some(name.clone()),
            _ => None,
        };
        Ok(match node {
            Node::Literal(datum) | Node::Pattern(datum) => datum.clone().into(),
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
            Node::Set(members) => self.set(frame, members)?.into(),
            Node::Group(_) | Node::Call(..) | Node::Binary(..) => self.value(frame, node)?,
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
