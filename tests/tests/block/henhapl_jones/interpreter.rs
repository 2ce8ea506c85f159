//! `int-st` and its helpers, which every model has: blocks, calls and `goto`. The paper leaves the other
//! statements open and passes only names; those, and `value` and `result`, are Lao's.

use std::rc::Rc;

use pmachine_compiler::block::syntax::{
    Block, Expression, Function, Mode, Name, Operation, RESULT, Statement,
};

use super::prepass::{BlockName, Prepass, declarations};
use super::stack::{Area, Cell, Denotation, Passed, Stack};
use super::{Entry, Model, NewModel};
use crate::answer::{Answer, Fault, Steps, Tapes, UNINITIALIZED, WRONG_NUMBER, operate};

/// What a run did that makes it a hard test. Under the copy rule no two areas have the same text, so
/// only the other models can tell what is recursive or older.
#[derive(Clone, Copy, Debug, Default)]
pub struct Events {
    /// How often each thing that takes steps was done.
    pub done: Steps,
    pub recursive_calls: usize,
    /// Those that reach an activation of a procedure that has a more recent one.
    pub references_into_older_activations: usize,
    pub calls_into_older_activations: usize,
    pub jumps_into_older_activations: usize,
    pub jumps_out_of_procedures: usize,
    /// References to a name that a block around the declaring one introduces too.
    pub shadowing_references: usize,
}

/// ABN: why statements are left before their end.
enum Abnormal {
    /// To the label in this cell.
    Goto(usize),
    Fault(Fault),
}

impl From<Fault> for Abnormal {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

type Flow<T = ()> = Result<T, Abnormal>;

enum Argument {
    Value(i32),
    Named(Passed),
}

struct Interpreter {
    model: Box<dyn Model>,
    stack: Stack,
    tapes: Tapes,
    steps: Steps,
    events: Events,
}

pub fn run(model: NewModel, program: &Rc<Block>, input: &[i32]) -> (Answer, Steps, Events) {
    let (stack, tapes) = (Stack::new(Prepass::new(program)), Tapes::new(input));
    let mut interpreter =
        Interpreter { model: model(), stack, tapes, steps: Steps::default(), events: Events::default() };
    let fault = match interpreter.block(program) {
        Ok(()) => None,
        Err(Abnormal::Fault(fault)) => Some(fault),
        Err(Abnormal::Goto(_)) => panic!("a label's block is active (property 1-7)"),
    };
    (interpreter.tapes.answer(fault), interpreter.steps, interpreter.events)
}

/// Whether a statement is the label, or an `if` or a `while` around it.
fn leads_to(statement: &Statement, label: &str) -> bool {
    match statement {
        Statement::Label(name) => name.text == label,
        Statement::If(_, yes, no) => leads_to(yes, label) || leads_to(no, label),
        Statement::While(_, body) => leads_to(body, label),
        _ => false,
    }
}

impl Interpreter {
    /// Puts one event, and the steps that the model has just taken, down to a column.
    fn account(&mut self, column: fn(&mut Steps) -> &mut usize) {
        *column(&mut self.steps) += self.stack.take_steps();
        *column(&mut self.events.done) += 1;
    }

    /// `d`: what a name stands for, which for a parameter is its argument.
    fn resolve(&mut self, name: &Name) -> Passed {
        let cell = self.model.find(&self.stack, name);
        self.account(|steps| &mut steps.references);
        self.events.references_into_older_activations +=
            usize::from(self.is_older(self.stack.cells[cell].area));
        self.events.shadowing_references += usize::from(self.stack.prepass.reference(name).shadows);
        match &self.stack.cells[cell].denotation {
            Denotation::Parameter(passed) => passed.clone(),
            _ => Passed { cell, carried: None },
        }
    }

    /// `inst-bl` and `inst-proc`. Gives the text to run.
    fn open(
        &mut self,
        block: BlockName,
        cells: Vec<(&str, Denotation)>,
        entry: Entry<'_>,
        text: &Rc<Block>,
    ) -> Rc<Block> {
        let (area, base) = (self.stack.areas.len(), self.stack.cells.len());
        let is_procedure = matches!(entry, Entry::Procedure(..));
        let via_parameter = matches!(entry, Entry::Procedure(_, Some(_)));
        self.stack.areas.push(Area {
            block,
            base,
            text: text.clone(),
            is_procedure,
            via_parameter,
            link: 0,
            saved: vec![],
        });
        self.stack.cells.extend(cells.into_iter().map(|(name, denotation)| Cell {
            name: name.into(),
            area,
            denotation,
        }));
        self.model.open(&mut self.stack, entry);
        let text = self.model.rewrite(&self.stack, text.clone());
        self.stack.newest().text = text.clone();
        self.account(|steps| &mut steps.calls);
        text
    }

    fn epilogue(&mut self) {
        let closed = self.stack.pop();
        self.model.close(&self.stack, closed);
        self.account(|steps| &mut steps.returns);
    }

    fn is_older(&self, area: usize) -> bool {
        let procedure = self.stack.procedure_of(area);
        self.stack.most_recent(self.stack.areas[procedure].block) != procedure
    }

    /// `inst-bl`, `int-next-st`, `epilogue`.
    fn block(&mut self, block: &Rc<Block>) -> Flow {
        let denotations = (block.variables.iter().map(|_| Denotation::Variable(None)))
            .chain(block.function.iter().map(|_| Denotation::Procedure))
            .chain(block.labels.iter().map(|_| Denotation::Label));
        let cells = declarations(block).map(|name| &*name.text).zip(denotations).collect();
        let text = self.open(BlockName::of(&**block), cells, Entry::Block, block);
        let area = self.stack.top();
        let mut flow = self.statements(&text.statements, None);
        while let Err(Abnormal::Goto(cell)) = flow
            && self.stack.cells[cell].area == area
        {
            self.events.jumps_into_older_activations += usize::from(self.is_older(area));
            self.events.jumps_out_of_procedures +=
                usize::from(self.stack.areas[area..].iter().any(|area| area.is_procedure));
            self.model.jump(&mut self.stack, area);
            self.account(|steps| &mut steps.jumps);
            let label = self.stack.cells[cell].name.clone();
            flow = self.statements(&text.statements, Some(&label));
        }
        flow.map(|()| self.epilogue())
    }

    /// Runs statements from their start, or from a label among them.
    fn statements(&mut self, statements: &[Statement], mut from: Option<&str>) -> Flow {
        let skipped =
            from.and_then(|label| statements.iter().position(|statement| leads_to(statement, label)));
        statements[skipped.unwrap_or(0)..]
            .iter()
            .try_for_each(|statement| self.statement(statement, from.take()))
    }

    fn statement(&mut self, statement: &Statement, mut from: Option<&str>) -> Flow {
        match statement {
            Statement::Skip | Statement::Label(_) => {}
            Statement::Assign(name, value) => {
                let (cell, value) = (self.resolve(name).cell, self.expression(value)?);
                self.assign(cell, value);
            }
            Statement::If(condition, yes, no) => {
                let holds = match from {
                    Some(label) => leads_to(yes, label),
                    None => self.operation(condition)? != 0,
                };
                self.statement(if holds { yes } else { no }, from)?;
            }
            Statement::While(condition, body) => {
                while from.is_some() || self.operation(condition)? != 0 {
                    self.statement(body, from.take())?;
                }
            }
            Statement::Read(name) => {
                let (cell, value) = (self.resolve(name).cell, self.tapes.read(name.line)?);
                self.assign(cell, value);
            }
            Statement::Print(value, _) => {
                let value = self.expression(value)?;
                self.tapes.print(value);
            }
            Statement::Block(block) => self.block(block)?,
            Statement::Goto(name) => return Err(Abnormal::Goto(self.resolve(name).cell)),
        }
        Ok(())
    }

    fn assign(&mut self, cell: usize, value: i32) {
        self.stack.cells[cell].denotation = Denotation::Variable(Some(value));
    }

    fn value(&self, cell: usize, line: u32) -> Result<i32, Fault> {
        match self.stack.cells[cell].denotation {
            Denotation::Variable(Some(value)) => Ok(value),
            _ => Err(Fault::new(UNINITIALIZED, line)),
        }
    }

    fn operation(&mut self, operation: &Operation) -> Flow<i32> {
        let operands = operation.operands.iter().map(|operand| self.expression(operand));
        Ok(operate(operation.operator, &operands.collect::<Flow<Vec<_>>>()?, operation.line)?)
    }

    fn expression(&mut self, expression: &Expression) -> Flow<i32> {
        match expression {
            Expression::Name(name) => {
                let cell = self.resolve(name).cell;
                Ok(self.value(cell, name.line)?)
            }
            Expression::Constant(value, _) => Ok(*value),
            Expression::Operation(operation) => self.operation(operation),
            Expression::Call(name, arguments) => {
                let Passed { cell, carried } = self.resolve(name);
                let declared_in = self.stack.cells[cell].area;
                let text = self.stack.areas[declared_in].text.clone();
                let function = text.function.as_deref().expect("only a procedure is called");
                if function.parameters.len() != arguments.len() {
                    return Err(Fault::new(WRONG_NUMBER, name.line).into());
                }
                let arguments =
                    arguments.iter().map(|argument| self.argument(argument)).collect::<Flow<Vec<_>>>()?;
                self.events.calls_into_older_activations += usize::from(self.is_older(declared_in));
                self.call(function, &arguments, Entry::Procedure(declared_in, carried.as_deref()), name.line)
            }
        }
    }

    /// With `m-p`.
    fn argument(&mut self, argument: &Expression) -> Flow<Argument> {
        let Expression::Name(name) = argument else { return self.expression(argument).map(Argument::Value) };
        let mut passed = self.resolve(name);
        if let (Cell { denotation: Denotation::Procedure, area, .. }, None) =
            (&self.stack.cells[passed.cell], &passed.carried)
        {
            let carried = self.model.carry(&self.stack, *area);
            self.steps.calls += carried.len();
            passed.carried = Some(carried.into());
        }
        Ok(Argument::Named(passed))
    }

    /// The first denotation of a parameter, unless the argument does not suit it.
    fn bind(&self, mode: Mode, argument: &Argument) -> Option<Denotation> {
        match (mode, argument) {
            (Mode::Result, _) => Some(Denotation::Variable(None)),
            (_, Argument::Value(value)) => {
                (mode == Mode::Value).then_some(Denotation::Variable(Some(*value)))
            }
            (_, Argument::Named(passed)) => match (mode, &self.stack.cells[passed.cell].denotation) {
                (Mode::Value, variable @ Denotation::Variable(Some(_))) => Some(variable.clone()),
                (Mode::Var, Denotation::Variable(_))
                | (Mode::Fun, Denotation::Procedure)
                | (Mode::Label, Denotation::Label) => Some(Denotation::Parameter(passed.clone())),
                _ => None,
            },
        }
    }

    /// `inst-proc`, the body, `epilogue`.
    fn call(
        &mut self,
        function: &Function,
        arguments: &[Argument],
        entry: Entry<'_>,
        line: u32,
    ) -> Flow<i32> {
        let (block, result) = (BlockName::of(function), self.stack.cells.len());
        let mut cells = vec![(RESULT, Denotation::Variable(None))];
        for ((name, mode), argument) in function.parameters.iter().zip(arguments) {
            cells.push((&name.text, self.bind(*mode, argument).ok_or_else(|| Fault::passing(*mode, line))?));
        }
        self.events.recursive_calls += usize::from(self.stack.areas.iter().any(|area| area.block == block));
        let body = self.open(block, cells, entry, &function.body);
        self.block(&body)?;
        for (at, argument) in arguments.iter().enumerate().rev() {
            if function.parameters[at].1 == Mode::Result {
                let (Argument::Named(to), Some(_)) = (argument, self.bind(Mode::Var, argument)) else {
                    return Err(Fault::passing(Mode::Result, line).into());
                };
                self.assign(to.cell, self.value(result + 1 + at, function.name.line)?);
            }
        }
        let value = self.value(result, function.name.line)?;
        self.epilogue();
        Ok(value)
    }
}
