//! Areas, pointers and objects (1.3, 1.5).

use std::collections::{BTreeMap, BTreeSet};

use pmachine_core::TrapKind;

use super::statics::Model;

/// A broken requirement that must be a trap, with words that its message must have.
pub struct Broken(pub TrapKind, pub String);

pub type Action<T = ()> = Result<T, Broken>;

pub fn require(condition: bool, kind: TrapKind, words: &str) -> Action {
    if condition { Ok(()) } else { Err(Broken(kind, words.into())) }
}

pub type Key = usize;

pub const C: Key = 0;

/// The locale of the primal process (3.4.a).
pub const FICTITIOUS: Key = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pointer(pub Key, pub i64);

#[derive(Clone, Debug, PartialEq)]
pub enum Process {
    Running,
    Spawned(Object),
    /// With no semaphore, it can go on. `turn` counts the haltings before this one.
    Halted {
        semaphore: Option<Pointer>,
        t: Key,
        s: Key,
        label: Object,
        turn: u64,
    },
    Complete,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Object {
    Integer(i32),
    Answer(bool),
    Label(String),
    Abortive(i32),
    Key(Key),
    Pointer(Pointer),
    /// Also what a site holds before it is first written, which reads as 0 or No too.
    Nix,
    Process(Box<Process>),
    /// The first cell of a parallel action descriptor: its parent, its size, and the locale that it belongs to.
    Parallel {
        parent: Pointer,
        processes: i64,
        locale: Key,
    },
}

impl Object {
    /// The area that it accesses.
    pub fn area(&self) -> Option<Key> {
        match *self {
            Self::Key(key) | Self::Pointer(Pointer(key, _)) => Some(key),
            _ => None,
        }
    }

    pub fn integer(&self) -> i32 {
        match *self {
            Self::Integer(value) => value,
            Self::Nix => 0,
            _ => panic!("{self:?} is not an integer"),
        }
    }

    pub fn proper(&self) -> Action<Pointer> {
        match *self {
            Self::Pointer(pointer) => Ok(pointer),
            Self::Nix => Err(Broken(TrapKind::NilPointer, "Nix".into())),
            _ => panic!("{self:?} is not a pointer"),
        }
    }
}

pub struct Area {
    pub span: i64,
    pub scope: i32,
    pub model: Model,
    pub is_locale: bool,
    pub cells: BTreeMap<i64, Object>,
}

pub struct Store(pub Vec<Area>);

impl Store {
    /// The C-locale and the fictitious one. Both are "sufficiently large".
    pub fn new() -> Self {
        let locale =
            |_| Area { span: i64::MAX, scope: 0, model: Model::new(), is_locale: true, cells: [].into() };
        Self([C, FICTITIOUS].map(locale).into())
    }

    /// `p·j` (1.3.e).
    pub fn dot(&self, Pointer(key, i): Pointer, j: i64) -> Action<Pointer> {
        require((0..self.0[key].span).contains(&(i + j)), TrapKind::OutOfRange, "outside its area")?;
        Ok(Pointer(key, i + j))
    }

    /// 1.3.f.
    pub fn scope(&self, object: &Object) -> i32 {
        object.area().map_or(0, |key| self.0[key].scope)
    }

    /// `*p`.
    pub fn get(&self, Pointer(key, i): Pointer) -> Object {
        self.0[key].cells.get(&i).cloned().unwrap_or(Object::Nix)
    }

    /// `x ⇒ p` (1.3.h, 1.6.c).
    pub fn put(&mut self, object: Object, Pointer(key, i): Pointer) -> Action {
        require(self.scope(&object) <= self.0[key].scope, TrapKind::Error, "scope violation")?;
        require(key != C || object.area().is_none_or(|area| area == C), TrapKind::Error, "scope violation")?;
        self.0[key].cells.insert(i, object);
        Ok(())
    }

    /// Panics unless model conformance (1.3.n) holds in the areas that are reachable from `roots` (1.3.m).
    pub fn assert_conformance(&self, mut roots: Vec<Key>) {
        let mut reached = BTreeSet::from([C, FICTITIOUS]);
        while let Some(key) = roots.pop() {
            if !reached.insert(key) {
                continue;
            }
            let area = &self.0[key];
            for (at, object) in &area.cells {
                let named = area.model.contains(at);
                match object.area() {
                    Some(C) => {}
                    Some(_) => assert!(named, "no model names {object:?} at {at} of area {key}"),
                    None => assert!(!named || *object == Object::Nix, "a model names {object:?}"),
                }
                roots.extend(object.area());
            }
        }
    }
}
