//! Overloading: which of several routines of one name suits a call best.

use std::collections::HashMap;
use std::rc::Rc;

use pmachine_assembler::diagnostic::Diagnostic;

use super::Checker;
use super::access::{Designated, Use};
use super::doubles::{Precision, precision};
use super::names::Required;
use super::scope::Entity;
use super::units::Path;
use crate::pascal::syntax::{Argument, Expression, ExpressionKind, Mode, Name, Selector};
use crate::pascal::typed::{Author, Callee, Parameter, ParameterKind, Signature};
use crate::pascal::types::{
    BYTE, CARDINAL, CHAR, DOUBLE, Extent, INTEGER, INVALID, LITERAL, Longs, REAL, SHORTINT, SMALLINT, TypeId,
    WORD,
};

pub type Candidate = (Callee, Rc<Signature>);

#[derive(Clone)]
pub struct Overloads {
    /// The innermost first.
    pub routines: Vec<Candidate>,
    /// Whether the routines of this name further out belong to it too.
    pub is_open: bool,
    /// What is called if none suits.
    pub built_in: Option<Required>,
}

impl Overloads {
    /// Adds the next meaning of the name.
    pub fn add_outer(&mut self, outer: Option<Entity>) {
        self.is_open = matches!(&outer, Some(Entity::Overloads(set)) if set.is_open);
        match outer {
            Some(Entity::Required(required)) => self.built_in = Some(required),
            outer => self.routines.extend(outer.iter().flat_map(Entity::routines)),
        }
    }
}

/// What the choice needs to know of an argument.
pub struct Shape {
    /// `INVALID` if it is no value.
    ty: TypeId,
    constant: Option<i128>,
    precision: Precision,
    is_variable: bool,
    /// The routines that it may name.
    routines: Vec<Candidate>,
    /// If it is in square brackets.
    elements: Option<Vec<Rc<Shape>>>,
}

pub type Shapes = HashMap<*const Expression, Rc<Shape>>;

/// How ill an argument suits a parameter.
mod cost {
    pub const EXACT: u32 = 0;
    pub const ALIKE: u32 = 1;
    /// Plus 2 for each doubling of a byte, and 1 for a change of sign.
    pub const WIDENED: u32 = 10;
    pub const CONSTANT_FITS: u32 = 18;
    pub const CONVERTED: u32 = 30;
    pub const MADE_DOUBLE: u32 = 40;
    pub const MADE_SINGLE: u32 = 42;
    /// Less 2 for each doubling of a byte.
    pub const NARROWED: u32 = 110;
}

/// How often a byte is doubled to hold these values.
fn rank(values: Longs) -> u32 {
    let holds = |bits: u32| {
        Longs(0, (1 << bits) - 1).contains(values)
            || Longs(-1 << (bits - 1), (1 << (bits - 1)) - 1).contains(values)
    };
    (0..3).find(|rank| holds(8 << rank)).unwrap_or(3)
}

impl Checker<'_> {
    pub(super) fn declare_routine(&mut self, name: Name, new: Candidate, says_overload: bool) {
        let earlier = self.scope().names.get(&name.symbol).map(|(entity, _)| entity.clone());
        let mut routines = earlier.iter().flat_map(Entity::routines).collect::<Vec<_>>();
        let clashes = |(callee, signature): &Candidate| {
            matches!(callee, Callee::Formal(_)) || self.same_types(signature, &new.1)
        };
        if self.is_iso()
            || routines.iter().any(clashes)
            || routines.is_empty() && (earlier.is_some() || !says_overload)
        {
            return self.declare(name, Entity::Routine(new.0, new.1));
        }
        routines.push(new);
        let is_open = says_overload || matches!(earlier, Some(Entity::Overloads(set)) if set.is_open);
        let set = Entity::Overloads(Rc::new(Overloads { routines, is_open, built_in: None }));
        self.scope().names.entry(name.symbol).or_insert((Entity::Invalid, name.span)).0 = set;
    }

    /// What a call with these arguments means. Any entity that is not overloaded stays as it is.
    pub(super) fn resolved(&mut self, entity: Entity, name: Name, arguments: &[Argument]) -> Option<Entity> {
        let Entity::Overloads(set) = &entity else { return Some(entity) };
        let shapes: Vec<_> = arguments.iter().map(|argument| self.shape(&argument.value)).collect();
        let mut suiting: Vec<_> =
            set.routines.iter().filter_map(|it| Some((self.cost_of_call(it, &shapes)?, it))).collect();
        suiting.sort_by_key(|(cost, _)| *cost);
        let text = self.text(name.span);
        match suiting[..] {
            [(best, one), (next, other), ..]
                if best == next
                    && self.is_users(one.0)
                    && self.is_users(other.0)
                    && !self.same_types(&one.1, &other.1) =>
            {
                let error = Diagnostic::error(
                    name.span,
                    format!("two routines named `{text}` suit these arguments equally"),
                );
                let places = [one, other].into_iter().filter_map(|(_, signature)| signature.declared);
                let error = places.fold(error, |error, span| error.related(span, "this is one"));
                self.report(error.help("cast an argument to the type that you mean"))
            }
            [(_, (callee, signature)), ..] => Some(Entity::Routine(*callee, signature.clone())),
            [] if let Some(required) = set.built_in => Some(Entity::Required(required)),
            [] => self.none_suits(name, &set.routines, arguments, &shapes),
        }
    }

    fn is_users(&self, callee: Callee) -> bool {
        !matches!(callee, Callee::Routine(id) if self.tree.routines[id.0].author != Author::User)
    }

    fn none_suits<T>(
        &mut self,
        name: Name,
        routines: &[Candidate],
        arguments: &[Argument],
        shapes: &[Rc<Shape>],
    ) -> Option<T> {
        let mut given = Vec::new();
        for (argument, shape) in arguments.iter().zip(shapes) {
            given.push(match shape.ty {
                _ if shape.elements.is_some() => "[…]".into(),
                INVALID if shape.routines.is_empty() => {
                    self.expression(&argument.value).map(|_| "?".to_owned())?
                }
                INVALID => "a routine".into(),
                ty => self.types.show(ty),
            });
        }
        let show = |parameter: &Parameter| match parameter.kind {
            ParameterKind::Data(Mode::Var, ty) => format!("var {}", self.types.show(ty)),
            ParameterKind::Data(_, ty) => self.types.show(ty),
            ParameterKind::Routine(_) => "a routine".into(),
        };
        let list = |(_, signature): &Candidate| {
            format!("({})", Vec::from_iter(signature.parameters.iter().map(show)).join(", "))
        };
        let message = format!("no routine named `{}` takes ({})", self.text(name.span), given.join(", "));
        let help = format!("there are {}", Vec::from_iter(routines.iter().map(list)).join(", "));
        self.report(Diagnostic::error(name.span, message).help(help))
    }

    fn shape(&mut self, argument: &Expression) -> Rc<Shape> {
        if !self.shapes.contains_key(&std::ptr::from_ref(argument)) {
            let shape = self.quietly(|checker| checker.new_shape(argument));
            self.shapes.insert(argument, Rc::new(shape));
        }
        self.shapes[&std::ptr::from_ref(argument)].clone()
    }

    fn new_shape(&mut self, argument: &Expression) -> Shape {
        let routines = self.routines_named(argument).map_or(Vec::new(), |(_, routines)| routines);
        let mut shape = Shape {
            ty: INVALID,
            constant: None,
            precision: Precision::Exact,
            is_variable: false,
            routines,
            elements: None,
        };
        match &argument.kind {
            ExpressionKind::Set(members) => {
                shape.elements = Some(members.iter().map(|it| self.shape(&it.first)).collect())
            }
            ExpressionKind::Designator(designator) => {
                let mut path = self.path(designator);
                if let [selectors @ .., (Selector::Slice(_), _)] = path.selectors {
                    path = Path { selectors, ..path };
                }
                let designated = self.designated(path, Use::Variable);
                shape.is_variable =
                    matches!(&designated, Some(Designated::Variable(place)) if place.read_only.is_none());
                shape.ty = designated.map_or(INVALID, |it| it.ty());
            }
            _ => {}
        }
        if let Some(value) = self.expression(argument) {
            (shape.constant, shape.precision) = (value.as_whole(), precision(&value));
            shape.ty = if self.types.is_routine(shape.ty) { shape.ty } else { value.ty() };
        }
        shape
    }

    fn cost_of_call(&self, (callee, signature): &Candidate, shapes: &[Rc<Shape>]) -> Option<u32> {
        let missing = signature.parameters.get(shapes.len()..)?;
        let costs = signature.parameters.iter().zip(shapes).map(|(parameter, shape)| match &parameter.kind {
            ParameterKind::Routine(wanted) => self.cost_of_routine(wanted, shape),
            &ParameterKind::Data(mode, ty) => self.cost(shape, mode, ty, self.is_users(*callee)),
        });
        costs.sum::<Option<u32>>().filter(|_| missing.iter().all(|parameter| parameter.default.is_some()))
    }

    fn cost_of_routine(&self, wanted: &Signature, shape: &Shape) -> Option<u32> {
        shape.routines.iter().any(|(_, signature)| self.congruent(wanted, signature)).then_some(cost::ALIKE)
    }

    fn cost(&self, shape: &Shape, mode: Mode, ty: TypeId, is_users: bool) -> Option<u32> {
        let (types, found) = (&self.types, shape.ty);
        let open = types.array(ty).filter(|array| array.extent != Extent::Fixed);
        if let Some((array, elements)) = open.zip(shape.elements.as_ref()).filter(|_| mode != Mode::Var) {
            let worst = |worst: u32, element: &Rc<Shape>| {
                Some(worst.max(self.cost(element, mode, array.element, is_users)?))
            };
            return elements.iter().try_fold(cost::ALIKE, worst).map(|worst| worst + cost::ALIKE);
        } else if let Some(wanted) =
            self.tree.routine_type(ty).filter(|_| !shape.routines.is_empty() && found != ty)
        {
            return self.cost_of_routine(&wanted.signature, shape);
        } else if found == INVALID || mode == Mode::Var && !shape.is_variable {
            return None;
        }
        match open {
            Some(_) if types.array(found).is_none() => {
                (open?.element == CHAR && types.is_text(found)).then_some(cost::CONVERTED)
            }
            Some(array) => {
                let parts = if array.extent == Extent::Open {
                    (array.element, types.array(found)?.element)
                } else {
                    (types.innermost(ty), types.innermost(found))
                };
                self.equivalent(parts.0, parts.1).then_some(cost::EXACT)
            }
            None if mode == Mode::Var => self.equivalent(ty, found).then_some(cost::EXACT),
            None if types.is_real(ty) && types.is_number(found)
                || types.is_whole(ty) && types.is_whole(found) =>
            {
                Some(self.cost_of_number(shape, ty, is_users))
            }
            None if ty == found => Some(cost::EXACT),
            None if types.capacity(ty).is_some() && types.is_text(found) => {
                Some(match types.capacity(found) {
                    None if found != LITERAL => cost::WIDENED,
                    capacity if capacity > types.capacity(ty) => cost::CONVERTED,
                    _ => cost::ALIKE,
                })
            }
            None if types.ordinals_agree(ty, found)
                || self.sets_agree(ty, found)
                || self.pointers_agree(ty, found)
                || self.equivalent(ty, found) =>
            {
                Some(cost::ALIKE)
            }
            None => (types.is_char_array(ty) && types.is_text(found)).then_some(cost::CONVERTED),
        }
    }

    fn cost_of_number(&self, shape: &Shape, ty: TypeId, is_users: bool) -> u32 {
        let is_double = ty == DOUBLE;
        match (shape.ty, shape.precision) {
            (DOUBLE, _) => {
                if is_double {
                    cost::EXACT
                } else {
                    cost::NARROWED
                }
            }
            (REAL, Precision::Firm) => {
                if is_double {
                    cost::CONVERTED
                } else {
                    cost::EXACT
                }
            }
            // Free Pascal gives a constant the smallest type that holds it.
            (REAL, Precision::Exact) if is_users => u32::from(is_double),
            (REAL, _) => u32::from(!is_double),
            _ if self.types.is_real(ty) => {
                if is_double {
                    cost::MADE_DOUBLE
                } else {
                    cost::MADE_SINGLE
                }
            }
            _ => self.cost_of_integer(shape, ty, is_users),
        }
    }

    fn cost_of_integer(&self, shape: &Shape, ty: TypeId, is_users: bool) -> u32 {
        let smallest = |value| {
            [SHORTINT, BYTE, SMALLINT, WORD, INTEGER, CARDINAL]
                .into_iter()
                .find(|&ty| self.types.longs(ty).has(value))
        };
        let found = shape.constant.filter(|_| shape.ty == INTEGER).and_then(smallest).unwrap_or(shape.ty);
        let (values, room) = (self.types.longs(found), self.types.longs(ty));
        // What our own routines give for a byte or a word should be free to go below zero.
        let is_signed = values.0 < 0 || !is_users && rank(values) < 2;
        let size = 2 * rank(room);
        match () {
            _ if values == room => cost::EXACT,
            _ if room.contains(values) => cost::WIDENED + size + u32::from(is_signed != (room.0 < 0)),
            _ if shape.constant.is_some_and(|value| room.has(value)) => cost::CONSTANT_FITS + size / 2,
            _ => cost::NARROWED - size + u32::from(is_signed != (room.0 < 0)),
        }
    }
}
