//! The programs in `programs/`. `NAME.out` has what `NAME.blk` prints and then its trap, or its compile
//! errors. `NAME.in`, if there is one, is its input.

use std::fs;
use std::path::Path;

use pmachine_compiler::{Language, Options, Source, compile};
use pmachine_tests::{End, assert_file_holds, sources};

use crate::{all_agree, run};

fn transcript(path: &Path, text: &str) -> String {
    let source = Source::new(&path.file_name().unwrap().to_string_lossy(), text);
    if let Err(errors) = compile(&source, Language::Block, &Options::default()) {
        return format!("{errors}\n");
    }
    let input = fs::read_to_string(path.with_extension("in")).unwrap_or_default();
    let integers: Vec<i32> = input.split_whitespace().map(|word| word.parse().unwrap()).collect();
    all_agree(text, &integers).unwrap_or_else(|failure| panic!("{}\n{failure}", path.display()));
    let outcome = run(text, &input, false);
    match outcome.end {
        End::Trap(_, line) => format!("{}line {line}: {}\n", outcome.output, outcome.message),
        _ => outcome.output,
    }
}

#[test]
fn each_program_gives_what_stands_beside_it() {
    for (path, text) in sources("tests/tests/block/programs", "blk") {
        assert_file_holds(&path.with_extension("out"), &transcript(&path, &text));
    }
}

#[test]
fn read_takes_integers_and_nothing_else() {
    let echo = "(block (var x)\n(while (zero? 0) (block (read x)\n(print x))))";
    let (ended, wrong) = ("eof encountered", "bad input: expected an integer");
    let large = "bad input: the integer is not in -2147483648..2147483647";
    let cases = [
        ("", "", ended),
        (" \t1\r\n+02 -0\n\n-3", "1\n2\n0\n-3\n", ended),
        ("2147483647 -2147483648 000000000001\n", "2147483647\n-2147483648\n1\n", ended),
        ("2147483648", "", large),
        ("-2147483649", "", large),
        ("21474836470", "", large),
        ("-21474836480", "", large),
        ("1 2x", "1\n", wrong),
        ("1.5", "", wrong),
        ("- 1", "", wrong),
        ("-", "", wrong),
        ("+-1", "", wrong),
    ];
    for ((input, output, message), optimise) in
        cases.into_iter().flat_map(|case| [(case, false), (case, true)])
    {
        let outcome = run(echo, input, optimise);
        assert_eq!((&*outcome.output, &*outcome.message), (output, message), "{input:?}");
        assert!(matches!(outcome.end, End::Trap(_, 2)), "{input:?}");
    }
}
