//! P-code as text: printing it, disassembling to it, and refusing it.

use pmachine_assembler::{Disassembly, Options, Source, assemble, parse, print};
use pmachine_compiler::Language;
use pmachine_core::Program;
use pmachine_tests::pcode::{well_formed, wild};
use pmachine_tests::{Dice, Generator, Verdict, assert_file_holds, for_all, image, same, sources};

fn samples() -> Vec<String> {
    let files = ["tests/tests/pcode/programs", "tests/tests/pcode/images"].map(|folder| sources(folder, "p"));
    files.into_iter().flatten().map(|(_, text)| text).chain(crate::instructions::programs()).collect()
}

fn round_trips(text: &str) -> Verdict {
    let printed = print(&parse(&Source::new("test", text)).unwrap());
    if image(&printed, Language::Pcode, true) != image(text, Language::Pcode, true) {
        return Err(format!("this assembles to another image:\n{printed}"));
    }
    let first = image(text, Language::Pcode, false);
    let listing = Disassembly::new(Program::load(&first).unwrap()).listing(Some(&Source::new("test", text)));
    let second = image(&listing, Language::Pcode, false);
    // The id is the checksum of code, constants, imports and exports.
    let [first, second] = [first, second].map(|image| Program::load(&image).unwrap().id());
    same(("id", first), ("reassembled", second)).map_err(|failure| format!("{failure}\n{listing}"))
}

#[test]
fn printed_and_disassembled_samples_assemble_to_the_same_code() {
    for text in samples() {
        round_trips(&text).unwrap_or_else(|failure| panic!("{text}\n{failure}"));
    }
}

#[test]
fn printed_and_disassembled_generated_programs_assemble_to_the_same_code() {
    for_all(10, well_formed, round_trips);
    for_all(10, wild, round_trips);
}

#[test]
fn each_refused_file_gets_its_messages() {
    for (path, text) in sources("tests/tests/pcode/refused", "p") {
        let source = Source::new(path.file_name().unwrap().to_str().unwrap(), &text);
        let errors = parse(&source).expect_err("the file is wrong");
        assert_file_holds(&path.with_extension("err"), &format!("{errors}\n"));
    }
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let message = parse(&Source::new("flood.p", &"nonsense\n".repeat(10_000))).unwrap_err().to_string();
    assert_eq!(message.matches("unknown mnemonic").count(), 50);
    assert!(message.ends_with("only the first 50 errors are shown"));
}

#[test]
fn messages_cannot_drive_a_terminal() {
    let message = parse(&Source::new("a\x1b.p", "ujp \x1b[2J\n")).unwrap_err().to_string();
    assert!(
        message.contains("the label `\\u{1b}[2J` is not defined") && !message.contains('\x1b'),
        "{message}"
    );
}

#[test]
fn mangled_text_is_assembled_or_refused() {
    const PIECES: &[&str] = &[
        "",
        "'",
        "\"",
        "\\",
        ":",
        ";",
        ".",
        "-",
        "\n",
        " ",
        "é",
        "(",
        ")",
        "..",
        "0",
        "7",
        "0x",
        "2147483647",
        "65535",
        "\n.strict\n",
        "\n.line 0\n",
        "\n.proc 0 \"p\" 2147483647 0\n",
        "\n.var \"v\" 0 2147483647\n",
        "\nssp 2147483647\n",
        "\nmovs 2147483647\n",
        "\n.export e() = 0\n",
    ];
    let samples = samples();
    let mangle = |dice: &mut Dice| {
        let sample = if dice.chance(20) { dice.part(well_formed) } else { dice.pick(&samples) };
        let mut text: Vec<char> = sample.chars().collect();
        for _ in 0..2 {
            dice.maybe(80, |dice| {
                let start = dice.below(text.len() + 1);
                let end = text.len().min(start + dice.below(2));
                text.splice(start..end, dice.pick(PIECES).chars());
            });
        }
        text.into_iter().collect()
    };
    for_all(400, mangle, |text| {
        match parse(&Source::new("test", text)).and_then(|program| assemble(&program, &Options::default())) {
            Ok(image) => Program::load(&image).map(drop).map_err(|error| error.to_string()),
            Err(errors) => {
                errors.to_string().contains("test").then_some(()).ok_or(format!("no file in {errors}"))
            }
        }
    });
}
