//! Madrid's P-code: the book's instructions on integers and booleans, without type letters or labels.

use std::collections::{BTreeMap, BTreeSet};

use pmachine_assembler::Source;
use pmachine_assembler::diagnostic::{Diagnostic, MAX_ERRORS};
use pmachine_assembler::pcode::Instruction::{self, *};
use pmachine_assembler::pcode::Type::{Address, Boolean, Integer};
use pmachine_assembler::pcode::{Item, Label, Procedure, Program};
use pmachine_assembler::text::{self, Field};

use super::reading::{Reading, Role};
use super::statement::{Checked, Statement, Statements, count, has_table, integer, level};
use super::tokens::{Comments, Token, Tokens};
use super::{PcodeDialect, Read, detour};

const COMMENTS: Comments = &[("\\\\", "\n"), ("{", "}")];

const MNEMONICS: &[&str] = &[
    "add", "sub", "mul", "div", "neg", "and", "or", "not", "equ", "neq", "les", "leq", "grt", "geq", "ldc",
    "ldo", "sro", "ind", "sto", "lod", "lda", "str", "ujp", "fjp", "ixj", "ixa", "inc", "dec", "chk", "dpl",
    "ldd", "sli", "new", "mst", "cup", "ssp", "sep", "ent", "retf", "retp", "movs", "movd", "stp",
];

pub fn read(source: &Source) -> Read<Reading> {
    let (statements, mut errors) = statements(source)?;
    let mut reader = Reader {
        program: Program::new(source.name()),
        count: statements.len(),
        labels: BTreeMap::new(),
        entries: BTreeSet::new(),
    };
    let mut instructions = Vec::new();
    for statement in &statements {
        match reader.instruction(statement) {
            Ok(instruction) => instructions.push(instruction),
            Err(_) if errors.len() > MAX_ERRORS => break,
            Err(error) => errors.push(error),
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    let lines = statements.iter().map(|statement| source.line_of(statement.span().start));
    let (program, roles) = reader.finish(lines.zip(instructions), &statements);
    let written = statements.iter().map(Statement::text).collect();
    Ok(Reading { dialect: PcodeDialect::Madrid, program, written, roles })
}

/// If the text is right as Madrid's, a warning for the first instruction that plain P-code takes for a comment.
pub fn hidden_from_plain(source: &Source) -> Option<(u32, String)> {
    let (statements, _) = statements(source).ok()?;
    let lines = Vec::from_iter(statements.iter().map(|statement| source.line_of(statement.span().start)));
    let shared = lines.windows(2).find(|pair| pair[0] == pair[1]).filter(|_| read(source).is_ok())?;
    let message = "this is read as plain P-code, but it is also Madrid's, where `;` ends an instruction \
                   and starts no comment; `--dialect madrid` or `--dialect plain` says which it is";
    Some((shared[0], message.into()))
}

fn statements(source: &Source) -> Read<(Vec<Statement<'_>>, Vec<Diagnostic>)> {
    let mut found = Statements::default();
    for token in Tokens::new(source, COMMENTS) {
        match token {
            Token::Word(word) => {
                let is_mnemonic =
                    |word: &Field<'_>| MNEMONICS.iter().any(|it| it.eq_ignore_ascii_case(word.text));
                if let Some(last) = found.words.last()
                    && is_mnemonic(&word)
                    && is_mnemonic(&found.words[0])
                {
                    let error =
                        Diagnostic::error(last.span, format!("a `;` is missing after `{}`", last.text));
                    found.errors.push(error.help("in Madrid's P-code it ends each instruction"));
                    found.end();
                }
                found.add(word);
            }
            Token::Semicolon(_) => found.end(),
            Token::Colon(colon) => {
                found.words.clear();
                let error = Diagnostic::error(colon, "Madrid's P-code has no labels");
                found.errors.push(error.help("a target is the number of an instruction, counted from 0"));
            }
            Token::LineEnd => {}
            Token::Unclosed(error) => found.errors.push(error),
        }
        if found.is_full() {
            break;
        }
    }
    found.finish()
}

struct Reader {
    program: Program,
    /// How many instructions there are.
    count: usize,
    /// The label of each instruction that is a target.
    labels: BTreeMap<usize, Label>,
    /// The targets of `cup`.
    entries: BTreeSet<usize>,
}

impl Reader {
    fn instruction(&mut self, statement: &Statement<'_>) -> Checked<Instruction> {
        let bare = |instruction| statement.operands([]).map(|[]| instruction);
        let q = || statement.operands(["q"]).map(|[q]| q);
        let p = || statement.operands(["p"]).map(|[p]| p);
        let p_q = || statement.operands(["p", "q"]);
        let in_frame = || p_q().and_then(|[p, q]| Ok((level(p)?, integer(q)?)));
        match &*statement.name {
            "add" => bare(Add(Integer)),
            "sub" => bare(Sub(Integer)),
            "mul" => bare(Mul(Integer)),
            "div" => bare(Div(Integer)),
            "neg" => bare(Neg(Integer)),
            "and" => bare(And(Boolean)),
            "or" => bare(Or(Boolean)),
            "not" => bare(Not(Boolean)),
            "equ" => bare(Equ(Integer)),
            "neq" => bare(Neq(Integer)),
            "les" => bare(Les(Integer)),
            "leq" => bare(Leq(Integer)),
            "grt" => bare(Grt(Integer)),
            "geq" => bare(Geq(Integer)),
            "inc" => Ok(Inc(Integer, integer(q()?)?)),
            "dec" => Ok(Dec(Integer, integer(q()?)?)),

            "ldc" => constant(q()?),
            "ldo" => Ok(Ldo(Integer, count(q()?)?)),
            "sro" => Ok(Sro(Integer, count(q()?)?)),
            "ind" => bare(Ind(Integer)),
            "sto" => bare(Sto(Integer)),
            "lod" => in_frame().map(|(p, q)| Lod(Integer, p, q)),
            "lda" => in_frame().map(|(p, q)| Lda(p, q)),
            "str" => in_frame().map(|(p, q)| Str(Integer, p, q)),
            "dpl" => bare(Dpl(Integer)),
            "sli" => bare(Sli(Integer)),
            "ldd" => Ok(Ldd(integer(q()?)?)),
            "ixa" => Ok(Ixa(integer(q()?)?)),
            "chk" => p_q().and_then(|[p, q]| Ok(Chk(integer(p)?, integer(q)?))),
            "movs" => Ok(Movs(count(q()?)?)),
            "movd" => Ok(Movd(count(q()?)?)),
            "new" => bare(New()),

            "ujp" => self.target(q()?).map(|(_, label)| Ujp(label)),
            "fjp" => self.target(q()?).map(|(_, label)| Fjp(label)),
            "ixj" => self.target(q()?).map(|(_, label)| Ixj(label)),
            "stp" => bare(Stp()),
            "mst" => Ok(Mst(level(p()?)?)),
            "cup" => {
                let [p, q] = p_q()?;
                let (parameters, (entry, label)) = (count(p)?, self.target(q)?);
                self.entries.insert(entry);
                Ok(Cup(parameters, label))
            }
            "ssp" => Ok(Ssp(count(p()?)?)),
            "sep" => Ok(Sep(count(p()?)?)),
            "ent" => p_q().and_then(|[p, q]| Ok(Ent(count(p)?, count(q)?))),
            "retf" => bare(Retf()),
            "retp" => bare(Retp()),
            "in" | "out" | "print" => Err(statement
                .unknown("Madrid's machine", &[])
                .help("it has no input or output; `pmachine run --dump` shows STORE at the end")),
            _ => Err(statement.unknown("Madrid's machine", MNEMONICS)),
        }
    }

    fn target(&mut self, field: Field<'_>) -> Checked<(usize, Label)> {
        let number = text::any_integer(field.text)
            .ok_or_else(|| text::expected(field, "the number of an instruction"))?;
        let number = usize::try_from(number).ok().filter(|&number| number < self.count).ok_or_else(|| {
            Diagnostic::error(field.span, format!("the instruction number {} is out of range", field.text))
                .label(format!("the instructions are numbered 0..{}", self.count - 1))
        })?;
        let label =
            self.labels.entry(number).or_insert_with(|| self.program.verbatim_label(number.to_string()));
        Ok((number, *label))
    }

    fn finish(
        self,
        instructions: impl Iterator<Item = (u32, Instruction)>,
        statements: &[Statement<'_>],
    ) -> (Program, Vec<Role>) {
        let Self { mut program, count, labels, entries } = self;
        for (number, (line, instruction)) in instructions.enumerate() {
            program.items.push(Item::Line(line));
            program.items.extend(labels.get(&number).filter(|_| number > 0).copied().map(Item::Label));
            program.emit(instruction);
        }
        program.procedures.extend(entries.into_iter().map(|entry| Procedure {
            entry: labels[&entry],
            name: format!("procedure {entry}"),
            parameters: 0,
            parent: None,
            variables: Vec::new(),
        }));
        let numbers: BTreeMap<_, _> = labels.iter().map(|(&number, &label)| (label, number)).collect();
        let mut roles = detour::make(&mut program, |program, number, instruction| match instruction {
            // With the stack empty, `sep 0` makes EP −1. A jump to instruction 0 must not do that again.
            _ if number == 0 => {
                let label = labels.get(&0).copied().map(Item::Label);
                Some(code([Sep(0)]).chain(label).chain(code([instruction])).collect())
            }
            Div(_) => Some(divide_down(program, number)),
            Ixj(label) if !has_table(statements, numbers[&label]) => Some(
                code([Inc(Integer, numbers[&label] as i32), Chk(0, count as i32 - 1), Lda(0, 0), Ljp()])
                    .collect(),
            ),
            _ => None,
        });
        // The first detour follows the end, and its second instruction is the author's first.
        (roles[0], roles[count + 1], roles[count + 2]) = (Role::Serves, Role::Serves, Role::Starts(0));
        (program, roles)
    }
}

fn constant(field: Field<'_>) -> Checked<Instruction> {
    match &*field.text.to_ascii_lowercase() {
        "true" => Ok(Ldc(Boolean, 1)),
        "false" => Ok(Ldc(Boolean, 0)),
        number if text::any_integer(number).is_some() => Ok(Ldc(Integer, integer(field)?)),
        _ => Err(text::expected(field, "an integer, `true` or `false`")),
    }
}

fn code<const N: usize>(instructions: [Instruction; N]) -> impl Iterator<Item = Item> {
    instructions.into_iter().map(Item::Instruction)
}

/// `div` that rounds down: one less than the machine's, where the signs differ and there is a remainder.
fn divide_down(program: &mut Program, number: usize) -> Vec<Item> {
    let [exact, end] = ["exact", "divided"].map(|name| program.verbatim_label(format!("{name}.{number}")));
    // An `alloc` of no cells gives the address above the operands.
    let both_again = || code([Ldc(Integer, 0), Alloc(), Dec(Address, 2), Movs(2)]);
    let unless_zero = || code([Ldc(Integer, 0), Neq(Integer), Fjp(exact)]);
    let signs_differ = both_again().chain(code([Xor(Integer), Ldc(Integer, 0), Les(Integer), Fjp(exact)]));
    // A zero divisor must trap in `div`, which is what the author wrote.
    let has_divisor = code([Dpl(Integer)]).chain(unless_zero());
    let has_remainder = both_again().chain(code([Mod(Integer)])).chain(unless_zero());
    let down = code([Div(Integer), Dec(Integer, 1), Ujp(end)]);
    let as_it_is = [Item::Label(exact), Item::Instruction(Div(Integer)), Item::Label(end)];
    signs_differ.chain(has_divisor).chain(has_remainder).chain(down).chain(as_it_is).collect()
}
