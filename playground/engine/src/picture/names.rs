//! The names that the debugger has for cells.

use std::collections::HashMap;
use std::ops::Range;

use pmachine_assembler::pcode::symbols::{Base, Role};
use pmachine_assembler::variables::Block;
use pmachine_compiler::Language;
use pmachine_debugger::{Datum, Frame as Call, Inspector, Shape, Value, Variable};

use super::heap::{self, Blocks};
use super::layout::{Frame, Layout};
use crate::loaded::Loaded;

/// A cell has so many bytes, and so no more packed parts.
const LANES: usize = 4;

/// The type of what a program names without giving it one.
const UNTYPED: &str = "cell";

/// The heap is named from the variables of so many frames of each stack.
const ROOT_FRAMES: usize = 32;

pub struct Named {
    pub name: String,
    pub type_name: String,
    /// None if the cell is best shown as it is.
    pub text: Option<String>,
    pub is_pointer: bool,
    /// Whether the value began in a lower cell.
    pub continues: bool,
}

pub struct Names<'s> {
    loaded: &'s Loaded<'s>,
    inspector: Inspector<'s>,
    /// By their MP. The run-time library's are not among them.
    calls: HashMap<i32, Call>,
    pub heap: Blocks,
}

impl<'s> Names<'s> {
    pub fn new(loaded: &'s Loaded<'s>, layout: &Layout) -> Self {
        let inspector = loaded.inspector();
        let (mut calls, mut roots) = (HashMap::new(), Vec::new());
        for stack in layout.stacks.iter().rev() {
            for (depth, call) in inspector.each_frame(stack.task).enumerate().filter(|(_, it)| !it.is_main())
            {
                roots.extend(if depth < ROOT_FRAMES { inspector.locals(&call) } else { Vec::new() });
                calls.insert(call.mp, call);
            }
        }
        let main = inspector.each_frame(None).find(Call::is_main).unwrap_or_else(Call::of_globals);
        roots.extend(inspector.locals(&main));
        calls.entry(0).or_insert(main);
        Self { loaded, inspector, calls, heap: heap::blocks(inspector, roots, &layout.heap) }
    }

    /// The variables that lie in a frame, with their cells. A `var` parameter lies in its caller's.
    fn locals(&self, frame: &Frame) -> Vec<(Range<i32>, Variable)> {
        let all =
            self.calls.get(&frame.cells.start).map(|call| self.inspector.locals(call)).unwrap_or_default();
        let placed =
            all.into_iter().filter_map(|variable| Some((cells(self.inspector, &variable.value)?, variable)));
        placed.filter(|(cells, _)| frame.cells.contains(&cells.start)).collect()
    }

    /// The cells of each variable of a frame, in order.
    pub fn variables(&self, frame: &Frame) -> Vec<Range<i32>> {
        let mut all = Vec::from_iter(self.locals(frame).into_iter().map(|(cells, _)| cells));
        all.sort_by_key(|cells| cells.start);
        all
    }

    /// Whether all that the program declares in a frame has a name by now, so that any other cell is the compiler's own.
    pub fn knows_all(&self, frame: &Frame) -> bool {
        let is_ready =
            |call: &Call| call.is_main() || self.block(call).is_some_and(|block| call.offset >= block.from);
        self.loaded.language == Language::Pascal && self.calls.get(&frame.cells.start).is_some_and(is_ready)
    }

    fn block(&self, call: &Call) -> Option<&Block> {
        self.loaded.variables.blocks.get(if call.is_main() {
            0
        } else {
            self.loaded.debug.scope(call.offset)?
        })
    }

    /// A cell of that frame, or else of the heap.
    pub fn cell(&self, frame: Option<&Frame>, address: i32) -> Option<Named> {
        let variables = match frame {
            Some(frame) => Vec::from_iter(self.locals(frame).into_iter().map(|(_, variable)| variable)),
            None => self.heap.range(..=address).next_back()?.1.parts.clone(),
        };
        let mut leaves = Vec::new();
        variables.into_iter().for_each(|it| self.descend(it.name, it.value, address, &mut leaves));
        let Some((name, value)) = leaves.first() else { return self.reference(frame?, address) };
        if self.loaded.language != Language::Pascal && self.inspector.type_name(value) == UNTYPED {
            let (name, type_name) = (name.clone(), UNTYPED.into());
            return Some(Named { name, type_name, text: None, is_pointer: false, continues: false });
        }
        let (inspector, datum) = (self.inspector, self.inspector.read(value));
        let continues = cells(inspector, value)?.start < address;
        let bytes = self.loaded.run.now().machine.store()[address as usize].to_le_bytes();
        let text = match datum {
            Ok(Datum::Text(_)) if continues => Some(bytes.escape_ascii().to_string().replace("\\x00", "·")),
            _ if continues => None,
            _ => Some(Vec::from_iter(leaves.iter().map(|(_, value)| inspector.text(value))).join(" ")),
        };
        let name = if leaves.len() > 1 { format!("{name}…") } else { name.clone() };
        let is_pointer = matches!(datum, Ok(Datum::Pointer(..)));
        Some(Named { name, type_name: inspector.type_name(value), text, is_pointer, continues })
    }

    /// Adds the smallest parts of a value that touch a cell, each with its path.
    fn descend(&self, path: String, value: Value, address: i32, leaves: &mut Vec<(String, Value)>) {
        let inspector = self.inspector;
        if !cells(inspector, &value).is_some_and(|cells| cells.contains(&address)) {
            return;
        }
        let parts = match inspector.shape(&value) {
            Shape::Record => inspector.parts(&value, 0, usize::MAX),
            Shape::Array(length) => {
                let element = |index| cells(inspector, &inspector.parts(&value, index, 1).first()?.value);
                let (mut low, mut high) = (0, length);
                while low < high {
                    let middle = low.midpoint(high);
                    let is_below = element(middle).is_some_and(|cells| cells.end <= address);
                    (low, high) = if is_below { (middle + 1, high) } else { (low, middle) };
                }
                inspector.parts(&value, low, LANES)
            }
            _ => return leaves.push((path, value)),
        };
        parts
            .into_iter()
            .for_each(|it| self.descend(format!("{path}{}", it.path), it.value, address, leaves));
    }

    /// The cell through which a parameter is reached that lies elsewhere.
    fn reference(&self, frame: &Frame, address: i32) -> Option<Named> {
        let own = Base::Frame(0, (address - frame.cells.start) as _);
        let mut names = self.block(self.calls.get(&frame.cells.start)?)?.names.iter();
        let name = &names.find(|name| name.role == Role::Parameter && name.base == own)?.name;
        let (name, type_name) = (format!("@{name}"), format!("the address of {name}"));
        Some(Named { name, type_name, text: None, is_pointer: false, continues: false })
    }
}

pub fn cells(inspector: Inspector<'_>, value: &Value) -> Option<Range<i32>> {
    inspector.cells(value).map(|(first, count)| first as i32..(first + count) as i32)
}
