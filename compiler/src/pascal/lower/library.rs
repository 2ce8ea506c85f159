//! The run-time library and our units. A routine or variable of these is lowered when it is first named, so an image holds only
//! what its program uses.

use pmachine_assembler::pcode::{Instruction, TrapKind, Type as Letter};

use super::access::Access;
use super::build::{address, after, apply, boolean, load, node, taken_as, trap};
use super::{Frame, Lowerer};
use crate::pascal::low::{Argument, Callee, Expr, ExprKind, MAIN, RoutineId, Statement, StatementKind};
use crate::pascal::typed::{self, Author, LibraryItem, Parameter, ParameterKind};
use crate::pascal::types::{DOUBLE, INTEGER, REAL, TypeId, UNLIMITED_STRING, VOID};

/// For the library: an instruction that follows its arguments, and whether it leaves a value. Those on
/// characters take byte addresses if characters are `packed`.
fn instruction(name: &str, packed: bool) -> Option<(Instruction, bool)> {
    Some(match name {
        "peek_char" if packed => (Instruction::Ldb(), true),
        "poke_char" if packed => (Instruction::Stb(), false),
        "copy_chars" if packed => (Instruction::Copyb(), false),
        "fill_chars" if packed => (Instruction::Fillb(), false),
        "order_chars" if packed => (Instruction::Cmpb(), true),
        "out_chars" if packed => (Instruction::Outb(), false),
        "peek" | "peek_char" => (Instruction::Ind(Letter::Integer), true),
        "poke" | "poke_char" => (Instruction::Sto(Letter::Integer), false),
        "copy_cells" | "copy_chars" => (Instruction::Copy(), false),
        "fill_cells" | "fill_chars" => (Instruction::Fill(), false),
        "compare_cells" | "order_chars" => (Instruction::Cmp(), true),
        "grow_heap" => (Instruction::New(), false),
        "trim_heap" => (Instruction::Trim(), false),
        "bits_of" => (Instruction::Conv(Letter::Real, Letter::Real), true),
        "in_byte" => (Instruction::Inb(), true),
        "out_char" => (Instruction::Out(Letter::Char), false),
        "out_chars" => (Instruction::Outs(), false),
        _ => return None,
    })
}

/// For the library: a trap with a message and its values.
fn trap_kind(name: &str) -> Option<TrapKind> {
    Some(match name {
        "file_error" => TrapKind::File,
        "input_error" => TrapKind::BadInput,
        "range_error" => TrapKind::OutOfRange,
        "nil_error" => TrapKind::NilPointer,
        "overflow_error" => TrapKind::Overflow,
        "other_error" => TrapKind::Error,
        _ => return None,
    })
}

/// The routines that are named, and yet to be lowered.
#[derive(Default)]
pub struct Waiting {
    supplied: Vec<typed::RoutineId>,
    /// These come last, because they depend on what all else uses.
    library: Vec<typed::RoutineId>,
    /// Whether any of the first has a `string` that must not be cut.
    has_unlimited_strings: bool,
}

impl Lowerer<'_> {
    /// Runs `lower` as if at the outermost level of what is not the user's.
    fn written_by<T>(&mut self, author: Author, lower: impl FnOnce(&mut Self) -> T) -> T {
        let frames = std::mem::replace(&mut self.frames, vec![Frame::new(MAIN)]);
        let outer = std::mem::replace(&mut self.author, author);
        let result = lower(self);
        (self.frames, self.author) = (frames, outer);
        result
    }

    /// Whether it is a routine of the library or of one of our units. These change only what they are lent.
    pub(super) fn is_ours(&self, callee: typed::Callee) -> bool {
        matches!(callee, typed::Callee::Routine(id) if self.program.routines[id.0].author != Author::User)
    }

    /// Only one of the library's can be named before it is declared.
    pub(super) fn variable(&mut self, id: typed::VariableId) -> Access {
        self.variables[id.0]
            .clone()
            .unwrap_or_else(|| self.written_by(Author::Library, |lowerer| lowerer.declare(id)))
    }

    /// Likewise one of ours. Its body waits for the end of the user's program.
    pub(super) fn routine_id(&mut self, id: typed::RoutineId) -> RoutineId {
        if !self.routines.contains_key(&id) {
            let typed::Routine { author, signature, .. } = &self.program.routines[id.0];
            self.written_by(*author, |lowerer| lowerer.declare_routine(id));
            let is_unlimited = |it: &Parameter| matches!(it.kind, ParameterKind::Data(_, UNLIMITED_STRING));
            self.waiting.has_unlimited_strings |= signature.parameters.iter().any(is_unlimited);
            if *author == Author::Supplied { &mut self.waiting.supplied } else { &mut self.waiting.library }
                .push(id);
        }
        self.routines[&id]
    }

    pub(super) fn is_linked(&self, name: &str) -> bool {
        match self.program.library[name] {
            LibraryItem::Routine(id) => self.routines.contains_key(&id),
            LibraryItem::Variable(id) => self.variables[id.0].is_some(),
            LibraryItem::Import(index) => self.imports.contains_key(&index),
        }
    }

    /// What only the library can name.
    pub(super) fn intrinsic(&mut self, name: &str, operands: Option<&[typed::Expr]>) -> Expr {
        let Some(operands) = operands else {
            return boolean(match name {
                "has_long_strings" => self.program.has_long_strings,
                "may_refuse_text" => {
                    self.program.has_long_strings
                        || self.program.uses.unlimited_strings
                        || self.waiting.has_unlimited_strings
                }
                "has_file_maps" => !self.file_maps.is_empty(),
                _ => self.fact(name),
            });
        };
        let mut operands: Vec<_> = operands.iter().map(|operand| self.value(operand)).collect();
        // The length of a string, given with its capacity.
        let name = match (name, self.program.has_long_strings) {
            ("length_at", true) => return self.library_function("long_length", operands),
            ("set_length_at", true) => return self.library_function("set_long_length", operands),
            ("length_at" | "set_length_at", false) => {
                operands.remove(1);
                if name == "length_at" { "peek_char" } else { "poke_char" }
            }
            _ => name,
        };
        if let Some((instruction, gives_value)) = instruction(name, self.has_bytes.get()) {
            return apply(operands, instruction, if gives_value { INTEGER } else { VOID });
        }
        if let Some(ty) =
            [("single_of_bits", REAL), ("double_of_bits", DOUBLE)].iter().find(|it| it.0 == name)
        {
            return taken_as(operands, ty.1);
        }
        let value = operands.remove(0);
        match name {
            "low_bits" => self.half(value, 0),
            "high_bits" => self.half(value, 1),
            "address_of" => address(self.place_of(value)),
            "characters_of" => self.characters(value)[0].clone(),
            _ => unreachable!("the library has no `{name}`"),
        }
    }

    /// The trap that a statement of the library is, if it is one.
    pub(super) fn library_trap(&mut self, call: &typed::Expr) -> Option<Statement> {
        let typed::ExprKind::Intrinsic(name, Some(operands)) = &call.kind else { return None };
        let (kind, message) = (trap_kind(name)?, operands[0].as_literal()?);
        Some(trap(
            kind,
            String::from_utf8_lossy(message),
            operands[1..].iter().map(|value| self.value(value)).collect(),
        ))
    }

    pub(super) fn library_variable(&mut self, name: &str) -> Access {
        let LibraryItem::Variable(id) = self.program.library[name] else {
            unreachable!("`{name}` is a variable")
        };
        self.variable(id)
    }

    pub(super) fn library_routine(&mut self, name: &str) -> typed::RoutineId {
        let LibraryItem::Routine(id) = self.program.library[name] else {
            unreachable!("`{name}` is a routine")
        };
        self.routine_id(id);
        id
    }

    /// A call of a function of the library. The arguments are cells, two for a wide one, and are not checked.
    pub(super) fn library_function(&mut self, name: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        let id = self.library_routine(name);
        let (callee, signature) =
            (Callee::Routine(self.routines[&id]), &self.program.routines[id.0].signature);
        let ty = signature.result.unwrap_or(VOID);
        if self.types.is_wide(ty) {
            return self.filled_by(name, arguments, ty);
        }
        node(ExprKind::Call(callee, arguments.into_iter().map(Argument::Cell).collect()), ty)
            .known(self.types.range(ty))
    }

    /// The wide value that a routine of the library puts at the address which it is given last.
    pub(super) fn filled_by(
        &mut self,
        name: &str,
        arguments: impl IntoIterator<Item = Expr>,
        ty: TypeId,
    ) -> Expr {
        let (id, result) = (self.library_routine(name), self.temporary(ty));
        let arguments = arguments.into_iter().chain([address(result.clone())]).map(Argument::Cell).collect();
        let call = node(ExprKind::Call(Callee::Routine(self.routines[&id]), arguments), VOID);
        after(vec![StatementKind::Do(call).into()], load(result, ty).known(self.types.range(ty)))
    }

    pub(super) fn library_procedure(
        &mut self,
        name: &str,
        arguments: impl IntoIterator<Item = Expr>,
    ) -> Statement {
        StatementKind::Do(self.library_function(name, arguments)).into()
    }

    pub(super) fn link_library(&mut self) {
        for (ty, routine) in self.dispatchers.clone() {
            let ty = self.program.routine_type(ty).expect("it was called");
            self.written_by(Author::Library, |lowerer| lowerer.dispatch(ty, routine));
        }
        while let Some(routine) = self.waiting.supplied.pop() {
            self.written_by(Author::Supplied, |lowerer| lowerer.routine_block(routine));
        }
        let openers = [
            ("standard_input", "open_input"),
            ("standard_output", "open_output"),
            ("standard_error", "open_error"),
            ("allocate", "open_heap"),
        ];
        for (name, opener) in openers {
            if self.is_linked(name) {
                let open = self.library_procedure(opener, []);
                self.tree.routines[MAIN.0].prologue.push(open);
            }
        }
        while let Some(routine) = self.waiting.library.pop() {
            self.written_by(Author::Library, |lowerer| lowerer.routine_block(routine));
        }
    }
}
