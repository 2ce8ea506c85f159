//! The collector's promises on space and time. Time is counted in fuel.

use pmachine_compiler::Language;
use pmachine_core::TrapKind;
use pmachine_tests::{End, Outcome, Run, image, repository, text_of};

fn run(name: &str, input: &str, store: usize, optimise: bool) -> Outcome {
    let text = text_of(&repository(&format!("tests/tests/miam/heap/{name}.miam")));
    Run { store, input: input.as_bytes(), ..Run::default() }.image(&image(&text, Language::Miam, optimise))
}

/// A node of `live_list` is an integer, a pointer and a header.
const NODE_CELLS: usize = 7;

#[test]
fn a_million_cells_pass_through_a_store_of_4096() {
    let outcome = run("churn", "", 4096, true);
    assert_eq!((outcome.output.as_str(), outcome.end), ("1000000\n399994\n", End::Done));
}

#[test]
fn a_collection_takes_fuel_in_proportion_to_the_heap() {
    let per_collection = |nodes: usize| {
        // The second of two large areas does not fit until the first is collected.
        let fuel = |areas| {
            let outcome = run("live_list", &format!("{nodes} {areas} 600"), nodes * NODE_CELLS + 1000, true);
            assert_eq!((outcome.output, outcome.end), (format!("{nodes}\n"), End::Done));
            outcome.fuel
        };
        fuel(2) - fuel(1)
    };
    let (short, long) = (per_collection(10_000), per_collection(100_000));
    assert!(short > 10_000 && (short * 19 / 2..short * 21 / 2).contains(&long), "{short} and {long}");
}

#[test]
fn the_store_overflows_only_when_the_live_data_does_not_fit() {
    for optimise in [false, true] {
        let run = |store| run("live_list", "100 50 20", store, optimise);
        let refused = run(100 * NODE_CELLS + 170);
        let needed = refused.message.split(' ').find_map(|word| word.parse::<usize>().ok()).unwrap();
        assert!(needed <= 100 * NODE_CELLS + 190, "{}", refused.message);
        assert_eq!(run(needed).output, "100\n");
        assert!(matches!(run(needed - 1).end, End::Trap(TrapKind::StoreOverflow, 22)));
    }
}

/// Were too little stack kept free, it would overflow in some STORE that is larger than one that fits.
#[test]
fn a_store_that_is_larger_than_one_that_fits_fits_too() {
    let text = text_of(&repository("tests/tests/miam/heap/deepest_stack.miam"));
    for (form, image) in crate::images(&text) {
        let fits = |store| match (Run { store, ..Run::default() }).image(&image) {
            Outcome { end: End::Done, output, .. } if output == "7\n" => true,
            Outcome { end: End::Trap(TrapKind::StoreOverflow, _), message, .. } => {
                assert!(store < 160 || message.contains("live data"), "{form}, {store}: {message}");
                false
            }
            other => panic!("{form}, {store}: {other:?}"),
        };
        let fitting: Vec<_> = (1..300).map(fits).collect();
        assert!(fitting.is_sorted() && fitting[250], "{form}");
    }
}
