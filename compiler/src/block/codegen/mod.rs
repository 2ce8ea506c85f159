//! Writes the linear code as strict P-code.
//!
//! The display becomes the static chain, and a block's locations lie in the frame of the function
//! around it. The register file is the P-machine's stack, except that what a name denotes is known
//! here, and so is pushed only where an instruction needs it there.

mod consumers;
mod frames;
mod initialized;
mod input;
mod parameters;
mod writer;

use std::collections::HashMap;

use pmachine_assembler::pcode::Instruction::*;
use pmachine_assembler::pcode::{self, Label, Program, TrapKind, Type};

use super::distributed::{Action, Code, FunctionId, Instruction, LabelId};
use super::linear::{Linear, Point, Routine};
use super::syntax::{Mode, Operator};
use consumers::Consumer;
use frames::{Cell, Frames, Location};
use initialized::Initialized;
use writer::{Writer, quoted};

/// `line` is where the program starts.
pub fn generate(source: &str, line: u32, code: &Code, routines: &[Routine]) -> Program {
    let mut out = Writer::new(source, line);
    let entries =
        code.functions.iter().map(|function| out.program.named_label(&function.name.text)).collect();
    let labels = code.labels.iter().map(|label| out.program.named_label(&label.name)).collect();
    let mut generator = Generator {
        code,
        out,
        frames: Frames::new(code),
        entries,
        labels,
        landings: consumers::landings(code, routines),
        points: HashMap::new(),
        reader: None,
        function: None,
        registers: vec![],
        calls: vec![],
        initialized: Initialized::default(),
    };
    routines.iter().for_each(|routine| generator.routine(routine));
    let Generator { mut out, frames, entries, reader, .. } = generator;
    frames.declare(&entries, &mut out.program);
    if let Some(entry) = reader {
        input::routine(&mut out, entry);
    }
    out.program
}

/// What an element of the register file holds.
#[derive(Clone, Copy)]
enum Register {
    /// An integer or a truth value, which is on the stack.
    Value,
    /// The location of a variable, or of a parameter itself.
    Location(Location),
    /// What was passed for a `var`, `fun` or `label` parameter.
    Passed(Location),
    Function(FunctionId),
    Label(LabelId),
}

struct Generator<'a> {
    code: &'a Code,
    out: Writer,
    frames: Frames<'a>,
    entries: Vec<Label>,
    labels: Vec<Label>,
    /// Whether each label can be reached from another activation.
    landings: Vec<bool>,
    points: HashMap<Point, Label>,
    /// The entry of the routine that reads an integer, once a `read` needs it.
    reader: Option<Label>,
    function: Option<FunctionId>,
    registers: Vec<Register>,
    /// The functions whose arguments are being evaluated.
    calls: Vec<Register>,
    initialized: Initialized,
}

impl Generator<'_> {
    fn routine(&mut self, routine: &Routine) {
        (self.function, self.initialized) = (routine.function, Initialized::default());
        self.frames.open_routine(routine.function);
        match routine.function {
            Some(function) => self.prologue(function),
            None => self.out.set_sp(),
        }
        for (&linear, consumer) in routine.code.iter().zip(consumers::of(&routine.code)) {
            self.linear(linear);
            match (consumer, self.registers.last()) {
                (Consumer::Argument { position, before_call }, _) => self.argument(position, before_call),
                // `sto` wants the address under the value.
                (Consumer::Target, Some(&Register::Passed(parameter))) => {
                    self.load(Type::Address, self.frames.cell(parameter));
                }
                _ => {}
            }
        }
        if routine.function.is_none() {
            self.out.emit([Stp()]);
        }
        self.out.end_routine(self.frames.size());
    }

    fn linear(&mut self, linear: Linear) {
        match linear {
            Linear::Do(Instruction::Act(action, line)) => {
                self.out.line = line;
                self.action(action);
            }
            Linear::Do(Instruction::Selec(frame, offset)) => {
                self.registers.push(Register::Location(Location { frame, offset }));
            }
            Linear::Do(Instruction::MkFun(function)) => self.registers.push(Register::Function(function)),
            Linear::Do(Instruction::MkLabel(label)) => self.registers.push(Register::Label(label)),
            Linear::Do(Instruction::Label(label)) => {
                self.initialized.arrive_at_label();
                self.out.program.place(self.labels[label.0]);
                if self.landings[label.0] {
                    self.out.set_sp();
                }
            }
            Linear::Pass(offset) => {
                let frame = self.code[self.function.expect("only a function passes parameters")].frame;
                self.registers.push(Register::Location(Location { frame, offset }));
            }
            Linear::Place(point) => {
                self.initialized.arrive(point);
                let label = self.point(point);
                self.out.program.place(label);
            }
            Linear::Test(point) => {
                self.pop();
                self.jump(Fjp, point);
            }
            Linear::Cont(point) => self.jump(Ujp, point),
            Linear::Block(frame) => {
                self.out.line = self.code[frame].line;
                self.frames.open_block(frame, &mut self.out.program);
                self.initialized.open_block(self.code[frame].has_labels);
                (0..self.code[frame].locations.len())
                    .for_each(|offset| self.clear(Location { frame, offset }));
            }
            Linear::ReleaseBlock => {
                self.frames.close_block(&mut self.out.program);
                self.initialized.close_block();
            }
            Linear::ReleaseFun => {
                self.pop();
                self.out.emit([Str(Type::Integer, 0, 0), Retf()]);
            }
        }
    }

    fn action(&mut self, action: Action) {
        match action {
            Action::Const(value) => self.out.emit([Ldc(Type::Integer, value)]),
            Action::Fetch => return self.fetch(),
            Action::Store => return self.store(),
            Action::Read => {
                let reader = *self.reader.get_or_insert_with(|| self.out.program.named_label("do-read"));
                self.out.emit([Mst(self.frames.links_to(None)), Cup(0, reader)]);
            }
            Action::Print => {
                self.pop();
                return self.out.emit([Out(Type::Integer), Ldc(Type::Char, b'\n'.into()), Out(Type::Char)]);
            }
            Action::Operate(operator) => self.operate(operator),
            Action::Check(n) => return self.check(n),
            Action::Apply(n) => self.apply(n),
            Action::Pass(mode) => return self.pass(mode),
            Action::Goto => return self.goto(),
        }
        self.registers.push(Register::Value);
    }

    fn pop(&mut self) -> Register {
        self.registers.pop().expect("the combinators give each instruction its operands")
    }

    fn point(&mut self, point: Point) -> Label {
        *self.points.entry(point).or_insert_with(|| self.out.program.label())
    }

    fn jump(&mut self, jump: fn(Label) -> pcode::Instruction, point: Point) {
        self.initialized.jump(point);
        let label = self.point(point);
        self.out.emit([jump(label)]);
    }

    fn operate(&mut self, operator: Operator) {
        const I: Type = Type::Integer;
        self.registers.truncate(self.registers.len() - operator.operands());
        if operator.is_predicate() && operator.operands() == 1 {
            self.out.emit([Ldc(I, 0)]);
        }
        self.out.emit([match operator {
            Operator::Plus => Add(I),
            Operator::Minus => Sub(I),
            Operator::Times => Mul(I),
            Operator::Quotient => Div(I),
            Operator::Remainder => Mod(I),
            Operator::Plus1 => Inc(I, 1),
            Operator::Minus1 => Dec(I, 1),
            Operator::Negate => Neg(I),
            Operator::Equal | Operator::Zero => Equ(I),
            Operator::Less | Operator::Negative => Les(I),
            Operator::Greater | Operator::Positive => Grt(I),
        }]);
    }

    fn fetch(&mut self) {
        let register = match self.pop() {
            Register::Location(location)
                if let Some(Mode::Var | Mode::Fun | Mode::Label) = self.frames.mode(location) =>
            {
                Register::Passed(location)
            }
            variable => {
                self.push_value_of(variable);
                Register::Value
            }
        };
        self.registers.push(register);
    }

    /// Pushes the value of a variable, after a check that it has one unless that is certain.
    fn push_value_of(&mut self, variable: Register) {
        let (Register::Location(location) | Register::Passed(location)) = variable else {
            unreachable!("the symbol table lets only a variable be read");
        };
        let (cell, is_passed) = (self.frames.cell(location), matches!(variable, Register::Passed(_)));
        if self.initialized.insert(location) {
            if is_passed {
                self.load_flag_through(cell)
            } else {
                self.load(Type::Boolean, cell.flag())
            }
            let message = format!("uninitialized variable {}", quoted(self.frames.name(location)));
            self.out.trap_if_false(TrapKind::Error, &message);
        }
        if is_passed { self.load_through(cell) } else { self.load(Type::Integer, cell) }
    }

    fn store(&mut self) {
        self.pop();
        match self.pop() {
            Register::Location(location) => {
                let cell = self.frames.cell(location);
                self.save(Type::Integer, cell);
                if self.initialized.insert(location) {
                    self.out.emit([Ldc(Type::Boolean, 1)]);
                    self.save(Type::Boolean, cell.flag());
                }
            }
            Register::Passed(parameter) => {
                self.out.emit([Sto(Type::Integer)]);
                if self.initialized.insert(parameter) {
                    self.set_flag_through(self.frames.cell(parameter));
                }
            }
            _ => unreachable!("the symbol table lets only a variable be assigned"),
        }
    }

    /// Marks a variable 'uninitialized'.
    fn clear(&mut self, location: Location) {
        self.out.emit([Ldc(Type::Boolean, 0)]);
        self.save(Type::Boolean, self.frames.cell(location).flag());
    }

    fn goto(&mut self) {
        match self.pop() {
            Register::Label(label) if self.code[self.code[label].frame].function == self.function => {
                self.out.emit([Ujp(self.labels[label.0])]);
            }
            label => {
                self.push_closure(label);
                self.out.emit([Ljp()]);
            }
        }
    }

    fn load(&mut self, ty: Type, cell: Cell) {
        self.out.emit([match cell.function {
            None => Ldo(ty, cell.offset),
            function => Lod(ty, self.frames.links_to(function), cell.offset),
        }]);
    }

    fn save(&mut self, ty: Type, cell: Cell) {
        self.out.emit([match cell.function {
            None => Sro(ty, cell.offset),
            function => Str(ty, self.frames.links_to(function), cell.offset),
        }]);
    }

    /// Pushes the value of the variable whose address is in `cell`.
    fn load_through(&mut self, cell: Cell) {
        self.load(Type::Address, cell);
        self.out.emit([Ind(Type::Integer)]);
    }

    fn load_flag_through(&mut self, cell: Cell) {
        self.load(Type::Address, cell);
        self.out.emit([Inc(Type::Address, frames::FLAG), Ind(Type::Boolean)]);
    }

    fn set_flag_through(&mut self, cell: Cell) {
        self.load(Type::Address, cell);
        self.out.emit([Inc(Type::Address, frames::FLAG), Ldc(Type::Boolean, 1), Sto(Type::Boolean)]);
    }
}
