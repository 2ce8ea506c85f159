//! Long and deep programs. A test's thread has a small stack, so recursion along a list would show.

use pmachine_compiler::block::{self, Stage};
use pmachine_compiler::{Language, Options, Source, to_pcode};
use pmachine_tests::{End, image};

use crate::run;

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join("\n")
}

fn ifs(count: usize) -> String {
    let test = "(if (less? x 500) (assign x (plus1 x)) (assign y (plus1 y)))\n";
    format!("(block (var x y) (assign x 0) (assign y 0)\n{}(print x) (print y))", test.repeat(count))
}

/// Each thing that the source can have a list of.
fn long_programs(count: usize) -> [String; 4] {
    let names = numbered(count, |n| format!("x{n}"));
    let modes = numbered(count, |n| ["value", "result"][n % 2].into());
    [
        ifs(count),
        format!("(block (var {names}) {})", numbered(count, |n| format!("(assign x{n} {n})"))),
        format!("(block {})", numbered(count, |n| format!("(label x{n}) (goto x{})", (n + 1) % count))),
        format!("(block (fun f ({names}) ({modes})) (print (f {})))", "1 ".repeat(count)),
    ]
}

/// The sizes of the three stages and of the P-code.
fn sizes(text: &str) -> Vec<usize> {
    let source = Source::new("test", text);
    let stages = [Stage::Combinators, Stage::Rotated, Stage::Distributed];
    let pcode = to_pcode(&source, Language::Block, &Options::default()).unwrap().items.len();
    stages.into_iter().map(|stage| block::print(&source, stage).unwrap().len()).chain([pcode]).collect()
}

#[test]
fn a_run_of_ifs_shares_its_continuations() {
    assert_eq!(run(&ifs(1000), "", true).output, "500\n500\n");
    let [small, large] = [100, 1000].map(|count| image(&ifs(count), Language::Block, false).len());
    assert!(large <= 10 * small, "{small} bytes became {large}");
}

#[test]
fn every_stage_of_a_long_program_grows_in_proportion_on_a_small_stack() {
    let compare = || {
        for (small, large) in long_programs(200).iter().zip(long_programs(2000)) {
            let (small, large) = (sizes(small), sizes(&large));
            assert!(
                small.iter().zip(&large).all(|(small, large)| *large < 12 * small),
                "{small:?} {large:?}"
            );
        }
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(compare).unwrap().join().unwrap();
}

#[test]
fn nesting_up_to_the_limit_is_compiled_and_deeper_is_refused() {
    let nested =
        |open: &str, middle: &str, close: &str, count| open.repeat(count) + middle + &close.repeat(count);
    let programs = |depth: usize| {
        [
            nested("(block (var x) ", "(print 1)", ")", depth - 1),
            format!("(block {})", nested("(if (zero? 0) ", "(print 1)", " (skip))", depth - 2)),
            format!("(block (print {}))", nested("(plus 0 ", "1", ")", depth - 2)),
            format!(
                "(block (fun f (x) (value) (assign result x)) (print {}))",
                nested("(f ", "1", ")", depth - 2)
            ),
            nested(
                "(block (fun f () () (assign result 1) ",
                "(print 1)",
                ") (assign x (f)))",
                depth.div_ceil(2) - 2,
            )
            .replacen("(block", "(block (var x) (block", 1)
                + ")",
        ]
    };
    for text in programs(256) {
        let outcome = run(&text, "", true);
        assert_eq!((&*outcome.output, outcome.end), ("1\n", End::Done));
        sizes(&text);
    }
    for text in programs(259).into_iter().chain(["(".repeat(200_000)]) {
        let errors = block::parse(&Source::new("test", &text)).unwrap_err();
        assert_eq!(
            errors.messages().next(),
            Some((Some(1), "parentheses are nested deeper than the limit of 256"))
        );
    }
}

#[test]
fn endless_recursion_is_a_store_overflow_at_the_call() {
    for optimise in [false, true] {
        let outcome = run("(block (fun f () ()\n(assign result (f)))\n(print (f)))", "", optimise);
        assert_eq!(outcome.end, End::Trap(pmachine_core::TrapKind::StoreOverflow, 2));
    }
}
