//! Damaged debug information, damaged STORE and odd expressions give errors, and never a panic or a hang.

use pmachine_assembler::{Source, parse};
use pmachine_core::Program;
use pmachine_core::format::section;
use pmachine_debugger::{Debugger, Expression, Frame, Goal, Machine, Meter, Stepper};
use pmachine_desktop::allocate_store;
use pmachine_tests::Dice;
use pmachine_tests::fuzz::seal;

use crate::{Run, open};

/// Shows all that can be seen, and sets each variable to itself. Gives how many there were.
fn look_around(debugger: &Debugger, machine: &Machine<'_>) -> usize {
    let (inspector, mut count) = (debugger.inspect(machine), 0);
    for frame in inspector.frames(None).into_iter().take(3).chain([Frame::of_globals()]) {
        let outer = inspector.outer(&frame).into_iter().flat_map(|(_, variables)| variables);
        for variable in inspector.locals(&frame).into_iter().chain(outer) {
            for value in inspector
                .parts(&variable.value, 0, 3)
                .into_iter()
                .map(|part| part.value)
                .chain([variable.value])
            {
                assert!(inspector.text(&value).len() < 20_000);
                let _ = (inspector.change(&value, &value), inspector.type_name(&value));
            }
            let _ = inspector.evaluate(&frame, &format!("{0}[low({0})] + key + title", variable.path));
            count += 1;
        }
        assert!(inspector.extent(None, &frame).end <= machine.store().len());
    }
    count
}

#[test]
fn damage_to_the_sections_and_to_store_is_survived() {
    let (script, _) = open("stored.pas", 2);
    let (program, mut seen) = (script.program(), 0);
    let sections = [section::VARIABLES, section::VARIABLES, section::VARIABLES, section::DEBUG].map(|tag| {
        let content = program.section(tag).unwrap();
        (content.as_ptr().addr() - program.image().as_ptr().addr(), content.len())
    });
    for seed in 0..3000 {
        let (dice, mut image) = (&mut Dice::new(seed), program.image().to_vec());
        for _ in 0..=dice.below(3) {
            let (start, length) = dice.pick(&sections);
            image[start + dice.below(length)] =
                if dice.chance(70) { dice.below(20) } else { dice.below(256) } as u8;
        }
        seal(&mut image);
        let program = Program::load(&image).unwrap();
        let (debugger, mut machine) =
            (Debugger::new(&program), Machine::new(program, allocate_store(300).unwrap()).unwrap());
        let (mut stepper, mut meter) = (Stepper::default(), Meter::new(&debugger));
        let _ = stepper.add_breakpoint(&debugger, script.name(), 18, None);
        while stepper.check(&debugger, &machine).is_none() && machine.is_busy() {
            meter.before(&debugger, &machine);
            machine.step().unwrap();
        }
        for _ in 0..dice.below(6) {
            machine.store_mut()[dice.below(50)] =
                dice.pick(&[-1, 0, 1, 30, 299, 1199, 0x2000_0000, 0x4000_0000, i32::MAX, i32::MIN]);
        }
        seen += look_around(&debugger, &machine);
        stepper.set_goal(&debugger, &machine, None, Goal::Out);
        let _ = (meter.coverage(&debugger).lcov(str::to_owned), meter.profile(&debugger));
    }
    assert!(seen > 10_000, "{seen}");
}

#[test]
fn any_run_of_tokens_is_evaluated_or_refused() {
    let (script, _) = open("stored.pas", 2);
    let mut run = Run::new(&script);
    run.stepper.add_breakpoint(&run.debugger, script.name(), 18, None).unwrap();
    run.go().unwrap();
    let inspector = run.debugger.inspect(&run.machine);
    let (frame, mut values) = (&inspector.frames(None)[0], 0);
    let operands = "a o p p^ s big ratio name title red nil act log 0 63 $FFFFFFFFFFFFFFFF 1e308 'é' #0 [] [0..maxint] a[1] store[0]";
    let others =
        "+ - * / div mod shl shr and xor in = <= not ( ) [ ] , .. . ^ sqr( chr( round( succ( length( ' # $ é";
    let [operands, others] = [operands, others].map(|words| Vec::from_iter(words.split(' ')));
    for seed in 0..30_000 {
        let dice = &mut Dice::new(seed);
        let words = (0..=dice.below(7)).map(|at| {
            if dice.chance(if at % 2 == 0 { 85 } else { 10 }) {
                dice.pick(&operands)
            } else {
                dice.pick(&others)
            }
        });
        if let Ok(value) = inspector.evaluate(frame, &Vec::from_iter(words).join(" ")) {
            values += usize::from(!inspector.text(&value).is_empty());
        }
    }
    assert!(values > 1000, "{values}");
}

#[test]
fn an_expression_has_limits() {
    let refusal = |text: String| Expression::parse(&text).unwrap_err();
    assert_eq!(refusal("(".repeat(100)), "an expression may nest at most 32 deep");
    assert_eq!(refusal("-".repeat(100)), "an expression may nest at most 32 deep");
    assert_eq!(refusal("1+".repeat(100_000)), "an expression may have at most 256 words and symbols");
}

#[test]
fn wrong_directives_are_named() {
    for (text, message) in [
        (".type 1 \"t\" 1 integer", "expected the next number, 0"),
        (".type 0 \"t\" 1 pointer 5", "there is no `.type 5`"),
        (".type 0 \"t\" 1 whole", "expected a form of type"),
        (".type 0 \"t\" 1 subrange 0 1", "`.type` lacks a bound"),
        (".type 0 \"t\" 1 char\n.field \"f\" 0 0", "`.field` must follow the `.type` of a record"),
        (".type 0 \"t\" 1 record\n.field \"f\" 0 0 0", "expected the number of an earlier `.variant`"),
        (".type 0 \"t\" 1 char\n.name \"n\" 0 variable 1 frame 0 5", "`.name` must follow a `.scope`"),
        (".type 0 \"t\" 1 char\n.scope\n.name \"n\" 0 thing 1 frame 0 5", "expected a role"),
        (".type 0 \"t\" 1 char\n.scope\n.name \"n\" 0 with 1 data lost", "the label `lost` is not defined"),
        (".scope nowhere", "the label `nowhere` is not defined"),
    ] {
        let error = parse(&Source::new("a.p", &format!("stp\n{text}"))).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
