//! Fuzzes the loader, the interpreter, the host interface and the disassembler.

#![no_main]

use pmachine_tests::fuzz::Target;

const TARGET: Target = Target::Image;

libfuzzer_sys::fuzz_target!(init: TARGET.write_corpus(), |input: &[u8]| TARGET.check(input));
