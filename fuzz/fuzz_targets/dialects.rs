//! Fuzzes P-code in the dialects of other courses.

#![no_main]

use pmachine_tests::fuzz::Target;

const TARGET: Target = Target::Dialects;

libfuzzer_sys::fuzz_target!(init: TARGET.write_corpus(), |input: &[u8]| TARGET.check(input));
