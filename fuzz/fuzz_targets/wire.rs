//! Fuzzes both ends of a field update.

#![no_main]

use pmachine_tests::fuzz::Target;

const TARGET: Target = Target::Wire;

libfuzzer_sys::fuzz_target!(init: TARGET.write_corpus(), |input: &[u8]| TARGET.check(input));
