//! What each instruction and each procedure may read and write.

use std::ops::{BitOr, BitOrAssign};

use crate::code::Code;
use crate::flow::MAIN;
use crate::optimise::ir::{Function, Inst, Op, Place};
use crate::optimise::variables::{VariableId, Variables};
use crate::pcode::Instruction;

/// Parts of STORE, a bit for each. Variables share bits when there are too few, which only loses precision.
pub type Areas = u128;

/// The bits from this one up are for the heap, and the variables whose address got out.
const FIRST_REACHABLE: u32 = 96;

/// All that an address of unknown origin may reach.
const REACHABLE: Areas = Areas::MAX << FIRST_REACHABLE;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Effect {
    pub reads: Areas,
    pub writes: Areas,
}

impl Effect {
    pub const ANY: Self = Self { reads: Areas::MAX, writes: Areas::MAX };
    const ON_REACHABLE: Self = Self { reads: REACHABLE, writes: REACHABLE };
}

impl BitOr for Effect {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { reads: self.reads | other.reads, writes: self.writes | other.writes }
    }
}

impl BitOrAssign for Effect {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

pub struct Effects<'a> {
    code: &'a Code<'a>,
    /// For each variable, its area; none if the host may change it at any pause.
    areas: Vec<Option<Areas>>,
    /// Whether the address of a variable of that kind got out.
    exported_is_reachable: bool,
    procedures: Vec<Effect>,
    /// Whether the host can run code that sees the globals after a trap, or after it abandons a call.
    has_exported_code: bool,
}

impl<'a> Effects<'a> {
    /// A procedure with no function, or for which `is_opaque` holds, may do anything.
    pub fn new(
        code: &'a Code<'a>,
        variables: &Variables,
        functions: &[Option<Function>],
        is_opaque: impl Fn(usize) -> bool,
    ) -> Self {
        let (mut private, mut reachable) =
            ((0..FIRST_REACHABLE).cycle(), (FIRST_REACHABLE + 1..Areas::BITS).cycle());
        let areas = variables.iter().map(|(_, variable)| match variable.usage {
            usage if usage.exported => None,
            usage if !usage.used => Some(0),
            usage if usage.escaped => reachable.next().map(|bit| 1 << bit),
            _ => private.next().map(|bit| 1 << bit),
        });
        let mut this = Self {
            code,
            areas: areas.collect(),
            exported_is_reachable: variables
                .iter()
                .any(|(_, variable)| variable.usage.exported && variable.usage.escaped),
            procedures: vec![Effect::default(); functions.len()],
            has_exported_code: code.program.outlives_main(),
        };
        let mut callers = vec![vec![]; functions.len()];
        for (id, function) in functions.iter().enumerate() {
            this.procedures[id] = match function {
                Some(f) if !is_opaque(id) => {
                    f.callees().for_each(|callee| callers[callee].push(id));
                    f.placed().fold(Effect::default(), |effect, value| effect | this.of(&f[value]))
                }
                _ => Effect::ANY,
            };
        }
        let mut work = Vec::from_iter(0..functions.len());
        while let Some(callee) = work.pop() {
            for &caller in &callers[callee] {
                let effect = this.procedures[caller] | this.procedures[callee];
                if std::mem::replace(&mut this.procedures[caller], effect) != effect {
                    work.push(caller);
                }
            }
        }
        this
    }

    /// The areas that an access may reach; none if what it finds there can change at any time.
    pub fn areas(&self, place: Place) -> Option<Areas> {
        match place.variable {
            Some(VariableId::CONSTANTS) => Some(0),
            // Those that were made since are temporaries, which nothing else reaches.
            Some(variable) => self.areas.get(variable.index()).copied().unwrap_or(Some(0)),
            None => (!self.exported_is_reachable).then_some(REACHABLE),
        }
    }

    /// Whether anything can read a variable after a trap.
    pub fn outlives_traps(&self, place: Place, variables: &Variables) -> bool {
        place.variable.is_none_or(|id| {
            variables[id].usage.exported || self.has_exported_code && variables[id].owner == MAIN
        })
    }

    pub fn of(&self, inst: &Inst) -> Effect {
        use Instruction::*;
        match inst.op {
            Op::Load(place) | Op::LoadByte(place) => {
                Effect { reads: self.areas(place).unwrap_or(REACHABLE), writes: 0 }
            }
            Op::Store(place) | Op::StoreByte(place) => {
                Effect { reads: 0, writes: self.areas(place).unwrap_or(REACHABLE) }
            }
            Op::Copy => Effect::ON_REACHABLE,
            Op::Call { callee, .. } => callee.map_or(Effect::ANY, |callee| self.procedures[callee]),
            Op::Stack(at) => match self.code.instructions[at] {
                Chku(..) | Raise(..) | Stp() | Lnp() | In(_) | Inb() | Out(_) | OutFixed(..) | Ixb()
                | Wide(..) => Effect::default(),
                Cmp() | Outs() | Cmpb() | Outb() => Effect { reads: REACHABLE, writes: 0 },
                Fill() | New() | Trim() | Copyb() | Fillb() => Effect::ON_REACHABLE,
                // Other tasks and the exports may run before the import answers.
                Host(_) if !self.code.program.tasks.is_empty() => Effect::ANY,
                Host(import) => {
                    let signature = &self.code.program.imports[import.0 as usize].signature;
                    let by_value = signature
                        .parameters
                        .iter()
                        .all(|parameter| !parameter.var && parameter.ty.is_scalar())
                        && signature.result.as_ref().is_none_or(|ty| ty.is_scalar());
                    if by_value { Effect::default() } else { Effect::ON_REACHABLE }
                }
                _ => Effect::ANY,
            },
            _ => Effect::default(),
        }
    }

    /// The areas that each block may write.
    pub fn writes_of_blocks(&self, f: &Function) -> Vec<Areas> {
        let writes = |insts: &[_]| insts.iter().fold(0, |areas, &value| areas | self.of(&f[value]).writes);
        f.blocks.iter().map(|block| writes(&block.insts)).collect()
    }
}
