//! P-code whose lines lie in several files.

use pmachine_assembler::{DebugInfo, Disassembly, Source, parse, print};
use pmachine_compiler::Language::Pcode;
use pmachine_core::{Machine, Program};
use pmachine_desktop::allocate_store;
use pmachine_tests::image;

const TEXT: &str = r#"
    .source "main.pas"
    .file "lib/unit.pas"
    .file "part.inc"
    .proc half "half" 1
    .line 3
        ssp 5
        mst 0
        ldc i 0
        cup 1 half
        stp
    .source "lib/unit.pas"
    .line 3
    half: ssp 6
        ldc i 1
    .source "part.inc"
    .line 9
        lod i 0 5
        div i
        str i 0 0
        retf"#;

#[test]
fn a_backtrace_and_a_listing_name_each_file() {
    for optimise in [false, true] {
        let image = image(TEXT, Pcode, optimise);
        let program = Program::load(&image).unwrap();
        let debug = DebugInfo::of(&program).unwrap();
        assert!(debug.files().eq(["main.pas", "lib/unit.pas", "part.inc"]));
        let mut machine = Machine::new(program, allocate_store(99).unwrap()).unwrap();
        machine.run(99).unwrap_err();
        let frames = debug.backtrace(machine.backtrace());
        assert!(
            frames.iter().map(|it| (&*it.file, it.line)).eq([("part.inc", 9), ("main.pas", 3)]),
            "{frames:?}"
        );
        let listing = Disassembly::new(program).listing(None);
        assert!(listing.contains("; main.pas:3\n") && listing.contains("; part.inc:9\n"), "{listing}");
    }
}

#[test]
fn its_text_assembles_to_the_same_image() {
    let printed = print(&parse(&Source::new("test", TEXT)).unwrap());
    assert_eq!(image(&printed, Pcode, true), image(TEXT, Pcode, true));
}

#[test]
fn wrong_files_and_lines_are_refused() {
    let many = String::from_iter((0..256).map(|number| format!(".file \"{number}\"\n")));
    for (text, words) in [
        (".file \"a\"\n.source \"b\"", "`b` has no `.file`"),
        (".file \"a\"\n.file \"a\"", "the file `a` is named twice"),
        (".line 1\n.file \"a\"", "`.file` must come before the code"),
        (".file \"a\"\n.line 16777216", "0..16777215"),
        (&many, "at most 256 files"),
    ] {
        let message = parse(&Source::new("test", &format!("{text}\nstp"))).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
