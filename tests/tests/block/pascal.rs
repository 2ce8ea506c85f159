//! Writes one of the generator's programs as standard Pascal. A block becomes a procedure, and names
//! stay as they are, so that they hide each other in the same way.

use pmachine_compiler::block::syntax::{
    Block, Expression, Function, Mode, Name, Operation, Operator, RESULT, Statement,
};

use crate::generator::SIGNATURES;

/// Pascal's `mod` is never negative.
const REMAINDER: &str = "function rem(x, y: integer): integer; begin rem := x - x div y * y end;";

pub fn program(block: &Block) -> String {
    let mut writer = Writer::default();
    let main = writer.call_of(block);
    format!("program generated(output);\n{REMAINDER}\n{}begin {main} end.\n", writer.procedures)
}

#[derive(Default)]
struct Writer {
    /// The declarations of the blocks met so far in the current one.
    procedures: String,
    blocks: usize,
}

impl Writer {
    fn call_of(&mut self, block: &Block) -> String {
        let list = |keyword: &str, items: Vec<String>, end: &str| match items.is_empty() {
            true => String::new(),
            false => format!("{keyword} {}{end}\n", items.join(", ")),
        };
        let outer = std::mem::take(&mut self.procedures);
        let labels = list("label", block.labels.iter().map(label).collect(), ";");
        let variables = list("var", block.variables.iter().map(variable).collect(), ": integer;");
        let function = block.function.as_ref().map(|function| self.function(function)).unwrap_or_default();
        let statements: Vec<_> = block.statements.iter().map(|statement| self.statement(statement)).collect();
        let inner = std::mem::replace(&mut self.procedures, outer);
        self.blocks += 1;
        let (name, statements) = (format!("block{}", self.blocks), statements.join(";\n"));
        self.procedures +=
            &format!("procedure {name};\n{labels}{variables}{function}{inner}begin\n{statements}\nend;\n");
        name
    }

    fn function(&mut self, function: &Function) -> String {
        let parameters = function.parameters.iter().map(|(name, mode)| {
            let signature = name.text.trim_start_matches(char::is_alphabetic).parse().unwrap_or(0);
            parameter(&name.text, *mode, signature)
        });
        let (heading, name) = (heading(&function.name.text, parameters), &function.name.text);
        let call = self.call_of(&function.body);
        let body = std::mem::take(&mut self.procedures);
        format!("{heading};\nvar answer: integer;\n{body}begin {call}; {name} := answer end;\n")
    }

    fn statement(&mut self, statement: &Statement) -> String {
        match statement {
            Statement::Skip => String::new(),
            Statement::Assign(name, value) => format!("{} := {}", variable(name), expression(value)),
            Statement::If(condition, yes, no) => {
                format!(
                    "if {} then begin {} end else {}",
                    operation(condition),
                    self.statement(yes),
                    self.statement(no)
                )
            }
            Statement::While(condition, body) => {
                format!("while {} do {}", operation(condition), self.statement(body))
            }
            Statement::Read(name) => format!("read({})", variable(name)),
            Statement::Print(value, _) => format!("begin write({}:1); writeln end", expression(value)),
            Statement::Block(block) => self.call_of(block),
            Statement::Label(name) => format!("{}:", label(name)),
            Statement::Goto(name) => format!("goto {}", label(name)),
        }
    }
}

fn heading(name: &str, parameters: impl Iterator<Item = String>) -> String {
    format!("function {name}{}: integer", in_parentheses(parameters, "; "))
}

fn parameter(name: &str, mode: Mode, signature: usize) -> String {
    match mode {
        Mode::Var => format!("var {name}: integer"),
        Mode::Value => format!("{name}: integer"),
        Mode::Fun => {
            let inner = SIGNATURES[signature].iter().zip(1..);
            heading(name, inner.map(|(&(mode, signature), n)| parameter(&format!("y{n}"), mode, signature)))
        }
        Mode::Result | Mode::Label => panic!("Pascal has no `{}` parameters", mode.name()),
    }
}

/// Nothing, if there are no items.
fn in_parentheses(items: impl Iterator<Item = String>, separator: &str) -> String {
    let items: Vec<_> = items.collect();
    if items.is_empty() { String::new() } else { format!("({})", items.join(separator)) }
}

/// The generator's labels differ in their last letter or in their length.
fn label(name: &Name) -> String {
    format!("{}{}", name.text.len(), name.text.as_bytes()[name.text.len() - 1])
}

fn variable(name: &Name) -> String {
    if name.text == RESULT { "answer".into() } else { name.text.clone() }
}

fn expression(value: &Expression) -> String {
    match value {
        Expression::Name(name) => variable(name),
        Expression::Constant(value, _) => format!("({value})"),
        Expression::Operation(inner) => format!("({})", operation(inner)),
        Expression::Call(name, arguments) => {
            name.text.clone() + &in_parentheses(arguments.iter().map(expression), ", ")
        }
    }
}

fn operation(operation: &Operation) -> String {
    let (x, y) =
        (expression(&operation.operands[0]), operation.operands.get(1).map_or("0".into(), expression));
    match operation.operator {
        Operator::Plus => format!("{x} + {y}"),
        Operator::Minus => format!("{x} - {y}"),
        Operator::Times => format!("{x} * {y}"),
        Operator::Quotient => format!("{x} div {y}"),
        Operator::Remainder => format!("rem({x}, {y})"),
        Operator::Plus1 => format!("{x} + 1"),
        Operator::Minus1 => format!("{x} - 1"),
        Operator::Negate => format!("-{x}"),
        Operator::Equal | Operator::Zero => format!("{x} = {y}"),
        Operator::Less | Operator::Negative => format!("{x} < {y}"),
        Operator::Greater | Operator::Positive => format!("{x} > {y}"),
    }
}
