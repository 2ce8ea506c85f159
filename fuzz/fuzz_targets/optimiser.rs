//! Fuzzes optimised code against `-O0`.

#![no_main]

use pmachine_tests::fuzz::Target;

const TARGET: Target = Target::Optimiser;

libfuzzer_sys::fuzz_target!(init: TARGET.write_corpus(), |input: &[u8]| TARGET.check(input));
