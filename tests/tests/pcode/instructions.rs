//! The rows of `instructions.txt`, on the machine and on the model.

use std::collections::BTreeSet;

use pmachine_assembler::pcode::{Instruction, Type};
use pmachine_assembler::{Source, parse};
use pmachine_compiler::Language;
use pmachine_core::{Event, Machine, Program, STORE_MARGIN, isa};
use pmachine_desktop::Input;
use pmachine_tests::model::predict;
use pmachine_tests::{End, Run, image};

const STORE: usize = 1000;
const INPUT: &[u8] = b"12 -3.5 t x";

struct Row {
    text: String,
    expected: Vec<&'static str>,
}

pub fn programs() -> impl Iterator<Item = String> {
    rows().map(|row| row.text + "stp")
}

fn rows() -> impl Iterator<Item = Row> {
    let lines = include_str!("instructions.txt").lines();
    lines.filter(|line| !line.is_empty() && !line.starts_with('#')).map(|line| {
        let (code, expected) = line.split_once("=>").expect("a row has an arrow");
        Row { text: code.replace('|', "\n") + "\n", expected: expected.split_whitespace().collect() }
    })
}

fn instructions(text: &str) -> Vec<Instruction> {
    parse(&Source::new("row", text)).unwrap().instructions().collect()
}

impl Row {
    /// The cells of the stack; none for one that nothing wrote.
    fn stack(&self) -> Vec<Option<i32>> {
        let cell = |word: &&str| match word.contains('.') {
            true => Some(word.parse::<f32>().unwrap().to_bits() as i32),
            false => (*word != "_").then(|| word.parse().unwrap()),
        };
        self.expected.iter().filter(|word| !word.contains(['=', '"', '!'])).map(cell).collect()
    }

    fn marked(&self, mark: char) -> Option<&'static str> {
        self.expected.iter().find(|word| word.starts_with(mark)).map(|word| word.trim_matches(mark))
    }
}

#[test]
fn each_row_leaves_what_the_table_says() {
    for row in rows() {
        let (text, image) = (&row.text, image(&format!("{}stp", row.text), Language::Pcode, false));
        let program = Program::load(&image).unwrap();
        let Ok(mut machine) = Machine::new(program, vec![0; STORE + STORE_MARGIN]) else {
            assert_eq!(row.marked('!'), Some("store"), "the bound refuses\n{text}");
            continue;
        };
        let (mut input, mut output) = (Input::new(INPUT), String::new());
        let trap = loop {
            match machine.run(1000) {
                Ok(Event::Done) => break None,
                Ok(Event::Output) => output += &machine.output().to_string(),
                Ok(Event::Input(kind)) => machine.give_input(input.read(kind).unwrap()).unwrap(),
                Ok(Event::Import(_)) => {
                    let difference = machine.argument_cells()[0] - machine.argument_cells()[1];
                    machine.answer_cell(difference).unwrap();
                }
                Ok(event) => panic!("{event:?} in\n{text}"),
                Err(trap) => break Some(trap.kind().name()),
            }
        };
        assert_eq!((trap, &output[..]), (row.marked('!'), row.marked('"').unwrap_or_default()), "\n{text}");
        if trap.is_some() {
            continue;
        }
        let (registers, expected) = (machine.registers(), row.stack());
        let stack = machine.store()[..(registers.sp + 1) as usize].iter().enumerate();
        let stack = stack.map(|(at, &cell)| (expected.get(at) != Some(&None)).then_some(cell));
        assert_eq!(stack.collect::<Vec<_>>(), expected, "\n{text}");
        let registers = [("MP", registers.mp), ("EP", registers.ep), ("NP", registers.np)];
        let registers = registers.map(|(name, value)| format!("{name}={value}"));
        for &register in row.expected.iter().filter(|word| word.contains('=')) {
            assert!(registers.contains(&register.into()), "{registers:?} lacks {register} after\n{text}");
        }
    }
}

/// Each row is made to print its stack, which is all that optimised code and the model must keep.
#[test]
fn the_model_and_the_optimiser_agree_with_each_row() {
    let needs_a_host = |instruction: &Instruction| match instruction {
        Instruction::In(ty) => *ty != Type::Integer,
        other => matches!(other, Instruction::Inb() | Instruction::Host(_)),
    };
    for row in rows().filter(|row| !instructions(&row.text).iter().any(needs_a_host)) {
        let (mut text, mut output) = (row.text.clone(), row.marked('"').unwrap_or_default().to_owned());
        for cell in row.stack().into_iter().rev() {
            text += if cell.is_some() { "out i\nldc c ' '\nout c\n" } else { "pop\n" };
            output.extend(cell.map(|cell| format!("{cell} ")));
        }
        text += "stp";
        let model = predict(&parse(&Source::new("row", &text)).unwrap(), STORE, INPUT, 1000);
        let trap = if let End::Trap(kind, _) = model.end { Some(kind.name()) } else { None };
        assert_eq!((&model.output, trap), (&output, row.marked('!')), "the model, on\n{text}");
        if model.unspecified_from.is_none() {
            let run = Run { store: STORE, input: INPUT, ..Run::default() };
            let optimised = run.image(&image(&text, Language::Pcode, true));
            assert_eq!((optimised.output, optimised.end), (model.output, model.end), "optimised\n{text}");
        }
    }
}

#[test]
fn every_instruction_has_a_row() {
    let used = rows().flat_map(|row| instructions(&row.text));
    let used: BTreeSet<_> = used.map(|instruction| instruction.info().opcode).collect();
    let missing: Vec<_> = isa::stack::TABLE.iter().filter(|row| !used.contains(&row.opcode)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}
