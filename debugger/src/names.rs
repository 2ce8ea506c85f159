//! The names that can be seen from a frame, and the values that they stand for.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::Path;

use pmachine_assembler::pcode::symbols::{Base, Form, Name, Role, Step};
use pmachine_assembler::variables::Block;
use pmachine_core::Registers;
use pmachine_core::format::section;
use pmachine_core::isa::frame::{MARK, STATIC_LINK};

use crate::datum::{Datum, Kind};
use crate::place::{Held, Place, Value};
use crate::{Frame, Inspector, Outcome};

/// The cells that begin a frame.
const LINKS: [&str; MARK] = ["result", "static link", "dynamic link", "saved EP", "return address"];

/// A value with a name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// As the source has it. An element is named by its index, as `[3]`.
    pub name: String,
    /// An expression for it; or for a part, what to add to that of the whole.
    pub path: String,
    /// What it is.
    pub origin: Origin,
    /// What it holds.
    pub value: Value,
}

impl Variable {
    /// A value of the machine's that cannot be set.
    pub fn fixed(name: String, datum: Datum) -> Self {
        Self { path: name.clone(), name, origin: Origin::Machine, value: datum.into() }
    }
}

/// What a [`Variable`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A variable of its routine.
    Variable,
    /// A parameter. One that is passed by its address is the caller's variable.
    Parameter,
    /// The function's result.
    Result,
    /// A part of another value.
    Part,
    /// A register or a cell.
    Machine,
}

impl<'a> Inspector<'a> {
    /// The blocks around a frame, its own first and the main program's last, each with the address of its frame.
    fn blocks(&self, frame: &Frame) -> Vec<(usize, &'a Block, i32)> {
        let all = &self.debugger.variables.blocks;
        let outer = |&(index, mp): &(usize, i32)| {
            let parent = all.get(index)?.parent.filter(|&parent| parent != 0)?;
            Some((parent as usize, self.cell_at(mp.wrapping_add(STATIC_LINK as i32))?))
        };
        let own = frame.block.filter(|&index| index != 0).map(|index| (index, frame.mp));
        let chain = std::iter::successors(own, outer).take(all.len()).chain([(0, 0)]);
        chain.filter_map(|(index, mp)| Some((index, all.get(index)?, mp))).collect()
    }

    /// The names of a block that hold where a frame is. `mp` is the address of the block's own frame.
    fn holding(&self, frame: &Frame, (index, block, mp): (usize, &'a Block, i32)) -> Vec<&'a Name<u32>> {
        let is_own = frame.block == Some(index) && frame.place.is_some();
        let (is_ready, call) = (index == 0 || !is_own || frame.offset >= block.from, OnceCell::new());
        // What an outer routine has declared in an inner block holds while it stands in that block.
        let call = || {
            *call.get_or_init(|| self.calls(self.machine.task()).find(|call| call.1 == mp).map(|call| call.0))
        };
        let holds = |name: &&Name<u32>| match name.range {
            Some((from, to)) if is_own || name.role == Role::With => (from..to).contains(&frame.offset),
            Some((from, to)) => call().is_some_and(|offset| (from..to).contains(&offset)),
            None => is_ready || matches!(name.role, Role::Parameter | Role::Constant),
        };
        block.names.iter().filter(holds).collect()
    }

    fn variables(&self, frame: &Frame, (index, block, mp): (usize, &'a Block, i32)) -> Vec<Variable> {
        let variable = |name: &Name<u32>| {
            let origin = match name.role {
                Role::Variable => Origin::Variable,
                Role::Parameter => Origin::Parameter,
                Role::Result => Origin::Result,
                Role::Constant | Role::With | Role::Hidden => return None,
            };
            Some(Variable {
                name: name.name.clone(),
                path: name.name.clone(),
                origin,
                value: self.value_of(name, mp),
            })
        };
        let all = Vec::from_iter(
            self.holding(frame, (index, block, mp))
                .into_iter()
                .filter_map(|name| Some((name, variable(name)?))),
        );
        // Units may give one name to several globals, and an inner block hides an outer one's.
        let mut namesakes = HashMap::<_, Vec<_>>::new();
        all.iter().enumerate().for_each(|(at, (name, _))| {
            namesakes.entry(name.name.to_ascii_lowercase()).or_default().push(at)
        });
        let shown = all.into_iter().enumerate().filter_map(|(at, (name, mut variable))| {
            match &namesakes[&name.name.to_ascii_lowercase()][..] {
                [_] => {}
                [.., last] if name.line == 0 => (*last == at).then_some(())?,
                _ => variable.name = format!("{}.{}", self.unit_of(name), name.name),
            }
            Some(Variable { path: variable.name.clone(), ..variable })
        });
        shown.collect()
    }

    /// A frame's own parameters and variables. Those of the main program are the globals.
    pub fn locals(&self, frame: &Frame) -> Vec<Variable> {
        let own = self.blocks(frame).into_iter().find(|&(index, ..)| Some(index) == frame.block);
        own.map(|block| self.variables(frame, block)).unwrap_or_default()
    }

    /// Those of each routine around it, innermost first, with the routine's name.
    pub fn outer(&self, frame: &Frame) -> Vec<(String, Vec<Variable>)> {
        let around =
            self.blocks(frame).into_iter().filter(|&(index, ..)| index != 0 && Some(index) != frame.block);
        let name = |block: &Block| self.debugger.info.procedure(block.from).unwrap_or("?").into();
        around.map(|block| (name(block.1), self.variables(frame, block))).collect()
    }

    /// The variables of the main program and its units.
    pub fn globals(&self) -> Vec<Variable> {
        self.locals(&Frame::of_globals())
    }

    /// The registers. In stack form PC counts instructions, as in the book. Optimised code keeps no SP or EP.
    pub fn registers(&self) -> Vec<Variable> {
        let Registers { pc, sp, mp, ep, np, .. } = self.machine.registers();
        let is_numbered =
            self.machine.program().is_some_and(|program| program.section(section::NUMBERS).is_some());
        let pc = if is_numbered {
            self.debugger.map.starts.partition_point(|&start| start < pc) as i32
        } else {
            pc as i32
        };
        let all = [("PC", pc), ("SP", sp), ("MP", mp), ("EP", ep), ("NP", np)];
        let kept = all.into_iter().filter(|(name, _)| is_numbered || !matches!(*name, "SP" | "EP"));
        kept.map(|(name, number)| Variable::fixed(name.into(), Datum::integer(number))).collect()
    }

    /// The addresses of the cells of a frame in stack form, up to the frame above it or to SP.
    pub fn extent(&self, task: Option<usize>, frame: &Frame) -> std::ops::Range<usize> {
        let above = self.calls(task).map(|(_, mp)| mp).take_while(|&mp| mp > frame.mp).last();
        let end = above.or(self.stack_top(task).map(|sp| sp.saturating_add(1))).unwrap_or(0);
        let within = |address: i32| (address.max(0) as usize).min(self.machine.store().len());
        within(frame.mp)..within(end.max(frame.mp))
    }

    /// A cell of a frame, named by its address, and by its place if it is a link.
    pub fn cell(&self, frame: &Frame, address: usize) -> Variable {
        let link = LINKS.get(address.wrapping_sub(frame.mp as usize)).filter(|_| !frame.is_main());
        Variable {
            name: link.map_or(format!("[{address}]"), |link| format!("[{address}] {link}")),
            path: format!("store[{address}]"),
            origin: Origin::Machine,
            value: Place::new(self.debugger.cell_type, address as i32).into(),
        }
    }

    fn value_of(&self, name: &Name<u32>, mp: i32) -> Value {
        self.follow(name, mp).map_or_else(|cause| Value(Held::Lost(name.ty, cause)), Value::from)
    }

    fn follow(&self, name: &Name<u32>, mp: i32) -> Outcome<Place> {
        let at = |address| Place::new(name.ty, address);
        let mut place = match &name.base {
            Base::Frame(links, cell) => {
                let frame = (0..*links).try_fold(mp, |frame, _| self.unit(&at(frame), STATIC_LINK as i64))?;
                at(frame.wrapping_add(*cell as i32))
            }
            Base::Data(address) => at(*address as i32),
            Base::Literal(cells) => Place { literal: Some(cells[..].into()), ..at(0) },
        };
        for step in &name.steps {
            place = match *step {
                Step::Follow => at(self.unit(&place, 0)?),
                Step::FollowToByte => Place { in_bytes: true, ..at(self.unit(&place, 0)?) },
                Step::Bytes => place.bytes_if(true),
                Step::Add(distance) => {
                    Place { address: place.address.wrapping_add(distance as i32), ..place }
                }
            };
        }
        self.settled(place)
    }

    /// The name of the file that declares a name, without its folder and extension.
    fn unit_of(&self, name: &Name<u32>) -> &'a str {
        Path::new(self.debugger.info.locate(name.line).0)
            .file_stem()
            .and_then(|stem| stem.to_str())
            .unwrap_or_default()
    }

    /// A global of a unit, as `meter.total` names it.
    pub(crate) fn find_in_unit(&self, unit: &str, wanted: &str) -> Option<Value> {
        let is_it = |name: &&Name<u32>| {
            name.name.eq_ignore_ascii_case(wanted) && self.unit_of(name).eq_ignore_ascii_case(unit)
        };
        Some(self.value_of(self.debugger.variables.blocks.first()?.names.iter().find(is_it)?, 0))
    }

    /// What a name stands for in a frame, by Pascal's rules. After the program's names come those of the machine.
    pub(crate) fn find(&self, frame: &Frame, wanted: &str) -> Option<Value> {
        let (is_named, file) =
            (|name: &str| name.eq_ignore_ascii_case(wanted), frame.place.as_ref().map(|place| &place.0[..]));
        for (index, block, mp) in self.blocks(frame) {
            let holding = self.holding(frame, (index, block, mp));
            let names = || holding.iter().copied();
            let mut records = names().rev().filter(|name| name.role == Role::With);
            if let Some(field) = records.find_map(|record| self.field(&self.value_of(record, mp), wanted)) {
                return Some(field);
            }
            // Of several globals, that of the file at hand, or else the last.
            let named = names().filter(|name| is_named(&name.name));
            let found = named.max_by_key(|name| Some(self.debugger.info.locate(name.line).0) == file);
            if let Some(name) =
                found.or_else(|| names().find(|name| name.role == Role::Result && is_named("result")))
            {
                return Some(self.value_of(name, mp));
            }
        }
        let enumerated =
            self.debugger.variables.types.iter().zip(0..).find_map(|(ty, number)| match &ty.form {
                Form::Enumeration(names) => Some(Datum::Ordinal(
                    Kind::Enumeration(number),
                    names.iter().position(|it| is_named(it))? as i128,
                )),
                _ => None,
            });
        let required = || match wanted.to_ascii_lowercase().as_str() {
            truth @ ("true" | "false") => Some(Datum::boolean(truth == "true")),
            "maxint" => Some(Datum::integer(i32::MAX)),
            "pi" => Some(Datum::Real(std::f64::consts::PI, false)),
            "nil" => Some(Datum::Pointer(None, 0)),
            _ => None,
        };
        let register = || self.registers().into_iter().find(|it| is_named(&it.name)).map(|it| it.value);
        enumerated.or_else(required).map(Value::from).or_else(register)
    }
}
