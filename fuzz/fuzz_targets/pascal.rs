//! Fuzzes Pascal.

#![no_main]

use pmachine_tests::fuzz::Target;

const TARGET: Target = Target::Source(pmachine_compiler::Language::Pascal);

libfuzzer_sys::fuzz_target!(init: TARGET.write_corpus(), |input: &[u8]| TARGET.check(input));
