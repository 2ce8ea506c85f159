//! Calls, arguments, and the checks of Table 5 that a function makes of them.
//!
//! A formal function says nothing of its parameters, so every argument has the same three cells:
//!
//! | argument | first | second | tag |
//! | --- | --- | --- | --- |
//! | expression | its value | true | −1 |
//! | variable | its address | true | −2 |
//! | label | code address | frame | −3 |
//! | function | code address | static link | its number of parameters |
//!
//! Once the first holds a value, the first two are a `value` parameter's variable.

use pmachine_assembler::pcode::Instruction::*;
use pmachine_assembler::pcode::{Callee, Instruction, TrapKind, Type};

use super::frames::{ARGUMENT_CELLS, Cell, Location};
use super::writer::quoted;
use super::{Generator, Register};
use crate::block::distributed::FunctionId;
use crate::block::syntax::Mode;

const EXPRESSION: i32 = -1;
const VARIABLE: i32 = -2;
const LABEL: i32 = -3;

const I: Type = Type::Integer;
const TRUE: Instruction = Ldc(Type::Boolean, 1);

impl Generator<'_> {
    /// `function`, which leaves the location of `result` in the register file.
    pub(super) fn prologue(&mut self, function: FunctionId) {
        let result = Location { frame: self.code[function].frame, offset: 0 };
        self.out.program.place(self.entries[function.0]);
        // With no line, a call that overflows STORE is put down to the caller.
        self.out.line = 0;
        self.out.set_sp();
        self.out.line = self.code[function].name.line;
        self.clear(result);
        for offset in 1..=self.code.arity(function) {
            if self.frames.mode(Location { offset, ..result }) == Some(Mode::Result) {
                self.clear(Location { offset, ..result });
            }
        }
        self.registers.push(Register::Location(result));
    }

    /// `check`, and the mark of the call.
    pub(super) fn check(&mut self, given: usize) {
        let message = |name: &str, takes: &str| {
            format!("wrong number of parameters: {} takes {takes}, not {given}", quoted(name))
        };
        let callee = self.pop();
        match callee {
            Register::Function(function) => {
                let (declared, takes) = (&self.code[function], self.code.arity(function));
                if takes != given {
                    self.out.trap(TrapKind::Error, &message(&declared.name.text, &takes.to_string()));
                }
                self.out.emit([Mst(self.frames.links_to(declared.parent))]);
            }
            Register::Passed(parameter) => {
                let cell = self.frames.cell(parameter);
                let links = self.frames.links_to(cell.function);
                self.compare_tag(cell, Equ(I), given as i32);
                let takes = Lod(I, links, cell.tag().offset);
                self.out.trap_showing_if_false(takes, &message(self.frames.name(parameter), "{i}"));
                self.out.emit([Mstf(links, cell.offset)]);
            }
            _ => unreachable!("the symbol table lets only a function be applied"),
        }
        self.calls.push(callee);
    }

    pub(super) fn apply(&mut self, arguments: usize) {
        let cells = arguments as i32 * ARGUMENT_CELLS;
        match self.calls.pop() {
            Some(Register::Function(function)) => self.out.emit([Cup(cells, self.entries[function.0])]),
            Some(Register::Passed(parameter)) => {
                let cell = self.frames.cell(parameter);
                let call = Cupi(self.frames.links_to(cell.function), cell.offset, Callee::Function);
                self.out.emit([Smp(cells), call]);
            }
            _ => unreachable!("`check` comes before `apply`"),
        }
    }

    /// Makes the three cells of the last register. `before_call`: a later argument calls a function.
    pub(super) fn argument(&mut self, position: usize, before_call: bool) {
        match self.pop() {
            Register::Value => self.out.emit([TRUE, Ldc(I, EXPRESSION)]),
            closure @ Register::Function(function) => {
                self.push_closure(closure);
                self.out.emit([Ldc(I, self.code.arity(function) as i32)]);
            }
            closure @ Register::Label(_) => {
                self.push_closure(closure);
                self.out.emit([Ldc(I, LABEL)]);
            }
            closure @ Register::Passed(parameter) if self.frames.mode(parameter) != Some(Mode::Var) => {
                self.push_closure(closure);
                self.load(I, self.frames.cell(parameter).tag());
            }
            // Nothing can change it before the function would read it, so its address need not be taken.
            variable @ (Register::Location(location) | Register::Passed(location))
                if !before_call && self.takes_value(position) && self.initialized.contains(location) =>
            {
                self.push_value_of(variable);
                self.out.emit([TRUE, Ldc(I, EXPRESSION)]);
            }
            Register::Passed(parameter) => {
                self.load(Type::Address, self.frames.cell(parameter));
                self.out.emit([TRUE, Ldc(I, VARIABLE)]);
            }
            Register::Location(location) => {
                let cell = self.frames.take_address(location);
                let address = match cell.function {
                    None => Ldc(Type::Address, cell.offset),
                    function => Lda(self.frames.links_to(function), cell.offset),
                };
                self.out.emit([address, TRUE, Ldc(I, VARIABLE)]);
            }
        }
    }

    /// Whether the function being called is known to have a `value` parameter there.
    fn takes_value(&self, position: usize) -> bool {
        let Some(&Register::Function(function)) = self.calls.last() else { return false };
        matches!(
            self.code[self.code[function].frame].locations.get(position + 1),
            Some((_, Some(Mode::Value)))
        )
    }

    /// Pushes the code address and the frame of a function or a label.
    pub(super) fn push_closure(&mut self, closure: Register) {
        let (code, home) = match closure {
            Register::Function(function) => (self.entries[function.0], self.code[function].parent),
            Register::Label(label) => (self.labels[label.0], self.code[self.code[label].frame].function),
            Register::Passed(parameter) => {
                let cell = self.frames.cell(parameter);
                self.load(Type::Address, cell);
                return self.load(Type::Address, cell.link());
            }
            _ => unreachable!("the symbol table lets only a label be jumped to"),
        };
        self.out.emit([LdcLabel(Type::Address, code), Lda(self.frames.links_to(home), 0)]);
    }

    /// `L-pass`, `E-pass`, `I-pass`, `F-pass` and `G-pass`.
    pub(super) fn pass(&mut self, mode: Mode) {
        let Register::Location(parameter) = self.pop() else { unreachable!("`pass` comes first") };
        let argument = self.frames.argument(parameter);
        let function = &self.code[self.function.expect("only a function passes parameters")].name;
        let takes = format!(
            "{} takes {} as `{}`",
            quoted(&function.text),
            quoted(self.frames.name(parameter)),
            mode.name()
        );
        let require = |this: &mut Self, comparison, tag, words: &str| {
            this.compare_tag(argument, comparison, tag);
            this.out.trap_caller_if_false(&format!("{words}: {takes}"));
        };
        match mode {
            Mode::Var => require(self, Equ(I), VARIABLE, "not a variable passed"),
            Mode::Fun => require(self, Geq(I), 0, "not a function passed"),
            Mode::Label => require(self, Equ(I), LABEL, "not a label passed"),
            Mode::Value => {
                let done = self.out.program.label();
                self.compare_tag(argument, Neq(I), EXPRESSION);
                self.out.emit([Fjp(done)]);
                require(self, Equ(I), VARIABLE, "not an expression passed");
                self.load_flag_through(argument);
                let message =
                    format!("not an expression passed: {takes}, and is given an uninitialized variable");
                self.out.trap_caller_if_false(&message);
                self.load_through(argument);
                self.save(I, argument);
                self.out.program.place(done);
                self.initialized.insert(parameter);
            }
            Mode::Result => {
                require(self, Equ(I), VARIABLE, "not a variable passed for result");
                self.load(Type::Address, argument);
                self.push_value_of(Register::Location(parameter));
                self.out.emit([Sto(I)]);
                self.set_flag_through(argument);
            }
        }
    }

    fn compare_tag(&mut self, argument: Cell, comparison: Instruction, tag: i32) {
        self.load(I, argument.tag());
        self.out.emit([Ldc(I, tag), comparison]);
    }
}
