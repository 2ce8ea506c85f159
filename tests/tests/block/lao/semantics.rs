//! The denotational semantics: section 2, Tables 4 and 5. A label denotes a continuation.
//!
//! A continuation gives the next one back instead of calling it, so the native stack stays flat.

use bumpalo::Bump;
use pmachine_compiler::block::syntax::{
    Block, Expression, Function, Mode, Name, Operation, RESULT, Statement,
};

use crate::answer::{Answer, Fault, Steps, Tapes, UNINITIALIZED, WRONG_NUMBER, operate};

/// V, with 'uninitialized'.
#[derive(Clone, Copy)]
enum Value<'a> {
    Uninitialized,
    Integer(i32),
    Location(usize),
    Function(&'a Function, &'a Env<'a>),
    Label(K<'a>),
}

/// ρ. Since each knows its block, a function or a label can be given the ρ that it is in: the `fix`.
enum Env<'a> {
    Init,
    Block { block: &'a Block, first: usize, exit: K<'a>, outer: &'a Env<'a> },
    Call { function: &'a Function, result: usize, outer: &'a Env<'a> },
}

/// σ. The locations past the end of `store` are 'unused'.
struct State<'a> {
    tapes: Tapes,
    store: Vec<Value<'a>>,
    steps: Steps,
}

/// The next continuation, or the end with its fault, if any.
type Next<'a> = Result<K<'a>, Option<Fault>>;

#[derive(Clone, Copy)]
struct K<'a>(&'a dyn Fn(&mut State<'a>) -> Next<'a>);

/// A continuation that waits for a value.
type Vc<'a> = &'a dyn Fn(Value<'a>) -> K<'a>;

/// A continuation that waits for several.
type Pc<'a> = &'a dyn Fn(&'a [Value<'a>]) -> K<'a>;

/// `P`.
pub fn run(program: &Block, input: &[i32]) -> (Answer, Steps) {
    let closures = Bump::new();
    let meaning = Meaning(&closures);
    let mut state = State { tapes: Tapes::new(input), store: vec![], steps: Steps::default() };
    let mut next = meaning.block(program, &Env::Init, meaning.k(|_| Err(None)));
    loop {
        match next.0(&mut state) {
            Ok(k) => next = k,
            Err(fault) => return (state.tapes.answer(fault), state.steps),
        }
    }
}

impl Value<'_> {
    fn integer(self) -> i32 {
        let Self::Integer(integer) = self else { panic!("an expression has an integer value") };
        integer
    }

    fn location(self) -> usize {
        let Self::Location(location) = self else { panic!("the compiler finds \"not a variable\"") };
        location
    }
}

/// The meaning functions, with the place where their closures live.
#[derive(Clone, Copy)]
struct Meaning<'a>(&'a Bump);

impl<'a> Meaning<'a> {
    fn k(self, k: impl Fn(&mut State<'a>) -> Next<'a> + 'a) -> K<'a> {
        K(self.0.alloc(k))
    }

    /// `λv σ. …`
    fn vc(self, body: impl Fn(Value<'a>, &mut State<'a>) -> Next<'a> + Copy + 'a) -> Vc<'a> {
        self.0.alloc(move |value| self.k(move |state| body(value, state)))
    }

    fn store(self, k: K<'a>, location: usize) -> Vc<'a> {
        self.vc(move |value, state| {
            state.store[location] = value;
            Ok(k)
        })
    }

    fn fetch(self, eta: Vc<'a>, location: usize, line: u32) -> K<'a> {
        self.k(move |state| match state.store[location] {
            Value::Uninitialized => Err(Some(Fault::new(UNINITIALIZED, line))),
            value => Ok(eta(value)),
        })
    }

    /// Releases the locations from `first` on.
    fn release(self, first: usize, k: K<'a>) -> K<'a> {
        self.k(move |state| {
            state.store.truncate(first);
            Ok(k)
        })
    }

    /// `ρ id`.
    fn find(self, name: &str, rho: &'a Env<'a>, steps: &mut Steps) -> Value<'a> {
        steps.references += 1;
        match *rho {
            Env::Init => panic!("the compiler finds \"undeclared identifier\""),
            Env::Block { block, first, exit, outer } => {
                if let Some(at) = block.variables.iter().position(|variable| variable.text == name) {
                    Value::Location(first + at)
                } else if let Some(function) = block.function.as_ref().filter(|f| f.name.text == name) {
                    Value::Function(function, rho)
                } else if let Some(k) = self.at_label(name, &block.statements, rho, exit) {
                    Value::Label(self.release(first + block.variables.len(), k))
                } else {
                    self.find(name, outer, steps)
                }
            }
            Env::Call { function, result, outer } => {
                match function.parameters.iter().position(|(parameter, _)| parameter.text == name) {
                    Some(at) => Value::Location(result + 1 + at),
                    None if name == RESULT => Value::Location(result),
                    None => self.find(name, outer, steps),
                }
            }
        }
    }

    fn lookup(self, name: &'a Name, rho: &'a Env<'a>, eta: Vc<'a>) -> K<'a> {
        self.k(move |state| match self.find(&name.text, rho, &mut state.steps) {
            Value::Location(location) => match state.store[location] {
                passed @ (Value::Function(..) | Value::Location(_) | Value::Label(_)) => Ok(eta(passed)),
                _ => Ok(eta(Value::Location(location))),
            },
            denoted => Ok(eta(denoted)),
        })
    }

    /// The continuation at a label, if it is among these statements.
    fn at_label(self, label: &str, statements: &'a [Statement], rho: &'a Env<'a>, k: K<'a>) -> Option<K<'a>> {
        let (first, rest) = statements.split_first()?;
        let after = self.statements(rest, rho, k);
        let inside = |statement, k| self.at_label(label, std::slice::from_ref(statement), rho, k);
        let found = match first {
            Statement::Label(name) if name.text == label => Some(after),
            Statement::If(_, yes, no) => inside(&**yes, after).or_else(|| inside(&**no, after)),
            Statement::While(_, body) => inside(&**body, self.statements(statements, rho, k)),
            _ => None,
        };
        found.or_else(|| self.at_label(label, rest, rho, k))
    }

    /// `Bl`, with `D`.
    fn block(self, block: &'a Block, outer: &'a Env<'a>, k: K<'a>) -> K<'a> {
        self.k(move |state| {
            let first = state.store.len();
            state.store.resize(first + block.variables.len(), Value::Uninitialized);
            state.steps.calls += 1;
            let exit = self.release(first, k);
            Ok(self.statements(
                &block.statements,
                self.0.alloc(Env::Block { block, first, exit, outer }),
                exit,
            ))
        })
    }

    /// `Sl`.
    fn statements(self, statements: &'a [Statement], rho: &'a Env<'a>, k: K<'a>) -> K<'a> {
        let Some((first, rest)) = statements.split_first() else { return k };
        self.k(move |_| Ok(self.statement(first, rho, self.statements(rest, rho, k))))
    }

    /// `S`.
    fn statement(self, statement: &'a Statement, rho: &'a Env<'a>, k: K<'a>) -> K<'a> {
        match statement {
            Statement::Skip | Statement::Label(_) => k,
            Statement::Assign(name, value) => {
                let assign =
                    self.vc(move |l, _| Ok(self.expression(value, rho, self.store(k, l.location()))));
                self.lookup(name, rho, assign)
            }
            Statement::If(condition, yes, no) => {
                let test =
                    move |b: Value<'_>| self.statement(if b.integer() != 0 { yes } else { no }, rho, k);
                self.operation(condition, rho, self.0.alloc(test))
            }
            Statement::While(condition, body) => {
                let theta = move || self.statement(statement, rho, k);
                let test =
                    move |b: Value<'_>| if b.integer() != 0 { self.statement(body, rho, theta()) } else { k };
                self.operation(condition, rho, self.0.alloc(test))
            }
            Statement::Read(name) => {
                let read = self.vc(move |l, state| {
                    Ok(self.store(k, l.location())(Value::Integer(state.tapes.read(name.line)?)))
                });
                self.lookup(name, rho, read)
            }
            Statement::Print(value, _) => {
                let print = self.vc(move |value, state| {
                    state.tapes.print(value.integer());
                    Ok(k)
                });
                self.expression(value, rho, print)
            }
            Statement::Block(block) => self.block(block, rho, k),
            Statement::Goto(name) => {
                let jump = self.vc(|label, _| match label {
                    Value::Label(k) => Ok(k),
                    _ => panic!("the compiler finds \"not a label\""),
                });
                self.lookup(name, rho, jump)
            }
        }
    }

    /// `R`.
    fn expression(self, expression: &'a Expression, rho: &'a Env<'a>, eta: Vc<'a>) -> K<'a> {
        match expression {
            Expression::Name(name) => {
                self.lookup(name, rho, self.vc(move |l, _| Ok(self.fetch(eta, l.location(), name.line))))
            }
            Expression::Constant(value, _) => eta(Value::Integer(*value)),
            Expression::Operation(operation) => self.operation(operation, rho, eta),
            Expression::Call(name, arguments) => {
                let check = self.vc(move |f, _| match f {
                    Value::Function(function, outer) if function.parameters.len() == arguments.len() => {
                        let apply = move |values| self.function(function, outer, eta, values, name.line);
                        Ok(self.each(Self::argument, arguments, rho, &[], self.0.alloc(apply)))
                    }
                    _ => Err(Some(Fault::new(WRONG_NUMBER, name.line))),
                });
                self.lookup(name, rho, check)
            }
        }
    }

    /// `R` of an operator, and `B`.
    fn operation(self, operation: &'a Operation, rho: &'a Env<'a>, eta: Vc<'a>) -> K<'a> {
        let apply = move |values: &'a [Value<'a>]| {
            self.k(move |_| {
                let operands: Vec<i32> = values.iter().map(|value| value.integer()).collect();
                Ok(eta(Value::Integer(operate(operation.operator, &operands, operation.line)?)))
            })
        };
        self.each(Self::expression, &operation.operands, rho, &[], self.0.alloc(apply))
    }

    /// `A`.
    fn argument(self, argument: &'a Expression, rho: &'a Env<'a>, eta: Vc<'a>) -> K<'a> {
        match argument {
            Expression::Name(name) => self.lookup(name, rho, eta),
            _ => self.expression(argument, rho, eta),
        }
    }

    /// `Al`, for arguments or operands: their values from left to right, after those that are `done`.
    fn each(
        self,
        meaning: fn(Self, &'a Expression, &'a Env<'a>, Vc<'a>) -> K<'a>,
        items: &'a [Expression],
        rho: &'a Env<'a>,
        done: &'a [Value<'a>],
        eta: Pc<'a>,
    ) -> K<'a> {
        let Some((first, rest)) = items.split_first() else { return eta(done) };
        let more = move |value| self.0.alloc_slice_copy(&[done, &[value]].concat());
        meaning(
            self,
            first,
            rho,
            self.vc(move |value, _| Ok(self.each(meaning, rest, rho, more(value), eta))),
        )
    }

    /// The `f` of a function declaration, called on `line`.
    fn function(
        self,
        function: &'a Function,
        outer: &'a Env<'a>,
        eta: Vc<'a>,
        values: &'a [Value<'a>],
        line: u32,
    ) -> K<'a> {
        self.k(move |state| {
            let result = state.store.len();
            state.store.extend([Value::Uninitialized].iter().chain(values));
            state.steps.calls += 1;
            let rho = self.0.alloc(Env::Call { function, result, outer });
            let release = self.vc(move |value, _| Ok(self.release(result, eta(value))));
            Ok(self.modes(
                function,
                0,
                rho,
                result + 1,
                self.fetch(release, result, function.name.line),
                line,
            ))
        })
    }

    /// `Ml`, from the parameter `at`, whose location is `l`.
    fn modes(
        self,
        function: &'a Function,
        at: usize,
        rho: &'a Env<'a>,
        l: usize,
        k: K<'a>,
        line: u32,
    ) -> K<'a> {
        let Some(&(_, mode)) = function.parameters.get(at) else { return self.block(&function.body, rho, k) };
        let rest = move |k| self.modes(function, at + 1, rho, l + 1, k, line);
        self.k(move |state| {
            let passed = std::mem::replace(&mut state.store[l], Value::Uninitialized);
            let terminate = move || Err(Some(Fault::passing(mode, line)));
            let passed = match (mode, passed) {
                // I-pass, after the body.
                (Mode::Result, Value::Location(to)) => {
                    return Ok(rest(self.fetch(self.store(k, to), l, function.name.line)));
                }
                (Mode::Result, _) => return Ok(rest(self.k(move |_| terminate()))),
                // The `dereff?` of E-pass.
                (Mode::Value, Value::Location(from)) => state.store[from],
                _ => passed,
            };
            match (mode, passed) {
                (Mode::Var, Value::Location(_))
                | (Mode::Value, Value::Integer(_))
                | (Mode::Fun, Value::Function(..))
                | (Mode::Label, Value::Label(_)) => Ok(self.store(rest(k), l)(passed)),
                _ => terminate(),
            }
        })
    }
}
