//! Every parser comes to an end, whatever follows an error.

use std::sync::mpsc;
use std::time::Duration;

use pmachine_assembler::diagnostic::MAX_ERRORS;
use pmachine_compiler::{Language, Options, Source, to_pcode};
use pmachine_tests::Dice;

/// A language, the ways in which a text may start, and the words that follow.
const LANGUAGES: [(Language, &[&str], &str); 4] = [
    (
        Language::Pascal,
        &[
            "",
            "begin",
            "type t = record",
            "var",
            "const c =",
            "begin case x of",
            "procedure p(",
            "begin repeat",
        ],
        "begin end begn whle if then else case of otherwise repeat until for to do with goto label const type var \
         record array packed bitpacked generic procedure function exports x 1 99999 2. 's' ' ; ; : := = , . .. ( ) \
         [ ] < > ^ é ? { } {$else} \n",
    ),
    (
        Language::Pcode,
        &["", ".import f(", ".export e:", ".bytes b", "l: ldc"],
        "ldc i 1 ujp l l: : ; ' \" \\ .proc .words record array of var ( ) [ ] , .. = é ? \n \n",
    ),
    (Language::Block, &["", "(block", "(block (fun f"], "( ( ) ) block var fun if while print x 1 ; é ? \n"),
    (Language::Miam, &["", "IMAT,", "{{"], "IMAT JUMP LAB , , ; ; {{ }} { } < > ( ) L1 1 ' é ? \n"),
];

/// Fails rather than hangs.
fn errors_of(text: String, language: Language) -> usize {
    let (sender, receiver) = mpsc::channel();
    let source = Source::new("test", &text);
    std::thread::spawn(move || {
        let errors = to_pcode(&source, language, &Options::default()).err().map(|errors| errors.to_string());
        sender.send(errors.unwrap_or_default().lines().filter(|line| line.starts_with("error")).count())
    });
    receiver.recv_timeout(Duration::from_secs(60)).unwrap_or_else(|error| panic!("{error}: {text}"))
}

#[test]
fn any_run_of_words_is_read_to_its_end() {
    for (language, starts, words) in LANGUAGES {
        let words: Vec<_> = words.split(' ').collect();
        for seed in 0..400 {
            let mut dice = Dice::new(seed);
            let phrase: Vec<_> = (0..dice.range(1..=12)).map(|_| dice.pick(&words)).collect();
            let repeats = dice.pick(&[1, 3, 2 * MAX_ERRORS]);
            let text = format!("{} {}", dice.pick(starts), (phrase.join(" ") + " ").repeat(repeats));
            assert!(errors_of(text, language) <= MAX_ERRORS + 1, "{language:?}, seed {seed}");
        }
    }
}

#[test]
fn a_run_of_stray_characters_is_one_error() {
    for run in ["?".repeat(500), "§¶".repeat(500), "\u{200b}".repeat(500)] {
        for (language, text) in [
            (Language::Pascal, format!("begin {run} end.")),
            (Language::Pascal, format!("begin writeln(1 {run} {run}) end.")),
            (Language::Pcode, format!("{run}\nstp")),
            (Language::Block, format!("(block {run})")),
        ] {
            assert_eq!(errors_of(text, language), 1, "{language:?}");
        }
        // A MIAM program of one instruction lacks more, so a single stray is the measure.
        assert_eq!(errors_of(format!("{run};"), Language::Miam), errors_of("?;".into(), Language::Miam));
    }
}
