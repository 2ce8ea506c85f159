//! Images that a release wrote must run in every later one.
//!
//! `images/` keeps them. For a new format version, write two more and keep the old:
//!
//! ```text
//! cd tests/tests/pcode/images
//! cargo run -p pmachine -- build sample.p -O0 -o v1-stack.pmi
//! cargo run -p pmachine -- build sample.p -o v1-slots.pmi
//! ```

use pmachine_assembler::{DebugInfo, Disassembly};
use pmachine_compiler::Language;
use pmachine_core::isa::slot;
use pmachine_core::{Event, Features, Machine, Program, STORE_MARGIN, TrapKind};
use pmachine_tests::image;

fn runs_as_the_sample(image: &[u8]) {
    // An image runs where it lies, at any alignment, and whatever follows it in flash.
    let flash = [&[0xff][..], image, &[0xff; 7]].concat();
    let program = Program::load(&flash[1..]).unwrap();
    assert_eq!(program.imports().map(|import| import.name).collect::<Vec<_>>(), ["twice"]);
    assert_eq!(program.exports().map(|export| export.name).collect::<Vec<_>>(), ["total", "sum"]);
    let (mut machine, mut output) =
        (Machine::new(program, vec![0; 512 + STORE_MARGIN]).unwrap(), String::new());
    let trap = loop {
        match machine.run(1000) {
            Ok(Event::Output) => output += &machine.output().to_string(),
            Ok(Event::Import(0)) => machine.answer_cell(machine.argument_cells()[0] * 2).unwrap(),
            Ok(event) => panic!("{event:?} after {output:?}"),
            Err(trap) => break trap,
        }
    };
    assert_eq!(output, "sample 87 110 10.875");
    assert_eq!(
        (trap.kind(), &trap.message(&program).to_string()[..]),
        (TrapKind::OutOfRange, "no sum up to -1")
    );
    let frames = DebugInfo::of(&program).unwrap().backtrace(machine.backtrace());
    let frames: Vec<_> = frames.iter().map(|frame| (&frame.procedure[..], frame.line)).collect();
    assert_eq!(frames, [("sum", 94), ("main program", 84)]);
}

#[test]
fn the_stored_stack_form_image_runs() {
    let image = include_bytes!("images/v1-stack.pmi");
    assert_eq!(Disassembly::new(Program::load(image).unwrap()).counts().1, 0);
    runs_as_the_sample(image);
}

#[test]
fn the_stored_slot_form_image_runs() {
    let image = include_bytes!("images/v1-slots.pmi");
    let (stack, slots) = Disassembly::new(Program::load(image).unwrap()).counts();
    assert!(slots > stack);
    runs_as_the_sample(image);
}

#[test]
fn their_source_runs_alike_when_it_is_built_today() {
    for optimise in [false, true] {
        runs_as_the_sample(&image(include_str!("images/sample.p"), Language::Pcode, optimise));
    }
}

/// `packed.p`, built as the others are. The snapshot is of `packed-slots.pmi`, paused in its `outb`.
#[test]
fn the_stored_images_with_packed_bytes_run_and_resume() {
    let (stack, slots) =
        (include_bytes!("images/packed-stack.pmi"), include_bytes!("images/packed-slots.pmi"));
    let today = image(include_str!("images/packed.p"), Language::Pcode, true);
    let snapshot = include_bytes!("images/packed-slots.snapshot");
    for (image, snapshot) in [(&stack[..], None), (slots, None), (&today, None), (slots, Some(snapshot))] {
        let program = Program::load(image).unwrap();
        assert!(program.features().contains(Features::PACKED));
        let mut machine = Machine::new(program, vec![0; 64 + STORE_MARGIN]).unwrap();
        match snapshot {
            Some(snapshot) => machine.restore(snapshot).unwrap(),
            None => assert_eq!(machine.run(1000), Ok(Event::Output)),
        }
        assert_eq!(machine.output().to_string(), "packedh");
        assert_eq!((machine.run(1000), machine.output().to_string()), (Ok(Event::Output), "0".into()));
        assert_eq!((machine.run(1000), machine.get("name")), (Ok(Event::Done), Ok(*b"packedh")));
    }
}

/// `wide.p`, built as the others are. The snapshots are of `wide-slots.pmi`, at its `out l` and after its trap.
#[test]
fn the_stored_images_with_64_bit_values_run_and_resume() {
    let (stack, slots) = (include_bytes!("images/wide-stack.pmi"), include_bytes!("images/wide-slots.pmi"));
    let today = image(include_str!("images/wide.p"), Language::Pcode, true);
    let writing = &include_bytes!("images/wide-writing.snapshot")[..];
    let trapped = &include_bytes!("images/wide-trapped.snapshot")[..];
    let text = "35001200020 1.52431031473753e+34";
    for (image, snapshot, expected) in [
        (&stack[..], None, text),
        (slots, None, text),
        (&today, None, text),
        (slots, Some(writing), text),
        (slots, Some(trapped), ""),
    ] {
        let program = Program::load(image).unwrap();
        let features = if image == today { "int64, double, fused" } else { "int64, double" };
        assert_eq!(program.features().to_string(), features);
        let mut machine = Machine::new(program, vec![0; 64 + STORE_MARGIN]).unwrap();
        snapshot.into_iter().for_each(|snapshot| machine.restore(snapshot).unwrap());
        let mut output = machine.output().to_string();
        let trap = loop {
            match machine.run(1000) {
                Ok(Event::Output) => output += &machine.output().to_string(),
                Ok(Event::Import(0)) => machine.answer_cell(100_000 + machine.argument_cells()[0]).unwrap(),
                Ok(event) => panic!("{event:?} after {output:?}"),
                Err(trap) => break trap,
            }
        };
        assert_eq!(output, expected);
        assert_eq!(
            trap.message(&program).to_string(),
            "integer overflow: `sub` of 24500630007700000 and 18446744073709551615"
        );
        assert_eq!(DebugInfo::of(&program).unwrap().place(trap.address()), Some(("energy.pas", 7)));
        assert_eq!(
            (machine.get("energy"), machine.get("ticks"), machine.get("level")),
            (Ok(35_001_200_020i64), Ok(24_500_630_007_700_000u64), Ok(1.234_629_626_542_926e17f64))
        );
    }
}

#[test]
fn the_stored_image_has_each_slot_form_instruction_on_64_bit_values() {
    let listing =
        Disassembly::new(Program::load(include_bytes!("images/wide-slots.pmi")).unwrap()).listing(None);
    let wide = slot::Wide::OPCODE..=slot::LoadElementPair::OPCODE;
    for row in slot::TABLE.iter().filter(|row| wide.contains(&row.opcode)) {
        assert!(listing.contains(&format!(" {} ", row.mnemonic)), "{}", row.mnemonic);
    }
}
