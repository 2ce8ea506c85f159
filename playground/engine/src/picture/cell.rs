//! One cell as it is drawn: what it is called, what it holds, and where it points.

use pmachine_assembler::diagnostic::printable;
use pmachine_core::Task;
use pmachine_core::isa::frame::{DYNAMIC_LINK, MARK, RESULT, RETURN_ADDRESS, STATIC_LINK};
use pmachine_core::isa::wide::{Numeric, join};
use pmachine_core::isa::{BYTES, Type};
use serde::Serialize;

use super::Scene;
use super::layout::Frame;
use crate::run::Kind;

const LINKS: [&str; MARK] = ["result", "static link", "dynamic link", "saved EP", "return address"];

const RECORD: [&str; Task::OWN_CELLS] =
    ["waits for", "saved PC", "turn ended at", "saved SP", "saved MP", "saved window", "saved EP"];

/// So many characters of a constant text are shown for its address.
const QUOTED: usize = 7;

#[derive(Clone, Copy, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Role {
    #[default]
    Free,
    /// One of the five cells that begin a frame.
    Link,
    /// A task's registers between its turns.
    Record,
    Variable,
    /// Any other cell of a stack.
    Operand,
    Heap,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Arrow {
    Static,
    Dynamic,
    Pointer,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Cell {
    address: i32,
    role: Role,
    name: String,
    /// The name of its variable's type.
    type_name: String,
    text: String,
    bits: i32,
    /// Whether it begins a frame or a block of the heap.
    begins: bool,
    /// Whether it holds nothing of use yet.
    is_idle: bool,
    is_changed: bool,
    /// It points to the address that it holds.
    arrow: Option<Arrow>,
}

impl Cell {
    pub fn at(scene: &Scene<'_>, address: i32) -> Self {
        let (kinds, bits) = (&scene.state.kinds, scene.memory.cells[address as usize]);
        let mut cell = Self { address, bits, text: text(scene, address), ..Self::default() };
        cell.is_idle = kinds.of(address) == Kind::Unwritten && bits == 0;
        if kinds.of(address) == Kind::Cell(Type::Address) {
            cell.point(scene);
        }
        let stack = scene.layout.stack_at(address);
        let frame = stack.and_then(|stack| stack.frame_at(address));
        match (stack, frame) {
            (Some(_), Some(frame)) => cell.place_in(scene, frame),
            (Some(stack), None) => {
                let name = RECORD.get((address - stack.cells.start) as usize).copied();
                (cell.role, cell.name) = (Role::Record, name.unwrap_or_default().into());
            }
            _ if scene.layout.heap.contains(&address) => {
                (cell.role, cell.begins) = (Role::Heap, kinds.begins_block(address));
            }
            _ if kinds.strays().contains(&address) => {}
            _ => return Self { address, bits, ..Self::default() },
        }
        if cell.role != Role::Free {
            cell.name_variable(scene, frame);
        }
        if cell.role == Role::Operand
            && cell.name.is_empty()
            && frame.is_some_and(|frame| scene.names.knows_all(frame))
        {
            cell.name = "internal".into();
        }
        cell.is_changed =
            scene.before.is_some_and(|before| before.differs(address, bits, cell.role != Role::Free));
        cell
    }

    /// An address of 0 is taken for nil.
    fn point(&mut self, scene: &Scene<'_>) {
        let is_live = scene.layout.heap.contains(&self.bits) || scene.layout.stack_at(self.bits).is_some();
        self.arrow = (is_live && self.bits != 0).then_some(Arrow::Pointer);
    }

    fn place_in(&mut self, scene: &Scene<'_>, frame: &Frame) {
        let start = frame.cells.start;
        let is_marked = |&mark: &i32| {
            if mark == start {
                frame.has_mark
            } else {
                scene.state.kinds.of(mark + STATIC_LINK as i32) == Kind::Mark
            }
        };
        self.role = Role::Operand;
        let Some(mark) = (start.max(self.address + 1 - MARK as i32)..=self.address).rfind(is_marked) else {
            let size = frame.offset.and_then(|offset| scene.loaded.frame_size(offset));
            if size.is_some_and(|size| self.address - start >= size) && !self.is_idle {
                self.name = "operand".into();
            }
            return;
        };
        let link = (self.address - mark) as usize;
        (self.role, self.name, self.begins) = (Role::Link, LINKS[link].into(), link == RESULT);
        // The main program was not called, and the return address waits for the call.
        let is_main = mark == 0 && scene.state.kinds.of(STATIC_LINK as i32) != Kind::Mark;
        self.is_idle = match link {
            RESULT => scene.state.kinds.of(self.address) == Kind::Unwritten,
            RETURN_ADDRESS => is_main || mark != start,
            _ => is_main,
        };
        self.arrow = match link {
            RESULT => self.arrow,
            STATIC_LINK if !is_main => Some(Arrow::Static),
            DYNAMIC_LINK if !is_main => Some(Arrow::Dynamic),
            _ => None,
        };
    }

    fn name_variable(&mut self, scene: &Scene<'_>, frame: Option<&Frame>) {
        let Some(named) = scene.names.cell(frame, self.address) else { return };
        if self.role == Role::Operand {
            self.role = Role::Variable;
        }
        if self.role != Role::Link {
            (self.name, self.is_idle) = (printable(&named.name), named.continues);
        }
        if named.is_pointer {
            self.point(scene);
        }
        self.type_name = printable(&named.type_name);
        self.text = named.text.map_or(std::mem::take(&mut self.text), |text| printable(&text));
    }
}

/// What a cell holds, read as what it was written as.
fn text(scene: &Scene<'_>, address: i32) -> String {
    let (machine, kinds) = (&scene.state.machine, &scene.state.kinds);
    if scene.loaded.author.has_tags() {
        let cell = scene.loaded.author.listing.cell(machine.store(), address);
        return cell.map(|cell| cell.to_string()).unwrap_or_default();
    }
    let bits = machine.store()[address as usize];
    let high = machine.store().get(address as usize + 1).filter(|_| kinds.of(address + 1) == Kind::High);
    match (kinds.of(address), high.map(|&high| join(bits, high))) {
        (Kind::Cell(Type::Real), _) => format!("{:?}", f32::from_bits(bits as u32)),
        (Kind::Cell(Type::Unsigned), _) => (bits as u32).to_string(),
        (Kind::Cell(Type::Boolean), _) if matches!(bits, 0 | 1) => (bits == 1).to_string(),
        (Kind::Cell(Type::Char), _) if let Ok(byte) = u8::try_from(bits) => {
            format!("'{}'", byte.escape_ascii())
        }
        (Kind::Cell(Type::Address), _) if bits >= BYTES => {
            let bytes = machine.program().map_or(&[][..], |program| program.constants_from(bits));
            format!("\"{}…", bytes[..bytes.len().min(QUOTED)].escape_ascii())
        }
        (Kind::Low(Numeric::Double), Some(whole)) => format!("{:?}", f64::from_bits(whole as u64)),
        (Kind::Low(Numeric::Quad), Some(whole)) => (whole as u64).to_string(),
        (Kind::Low(_), Some(whole)) => whole.to_string(),
        (Kind::High, _) if matches!(kinds.of(address - 1), Kind::Low(_)) => "(high half)".into(),
        _ => bits.to_string(),
    }
}
