//! Unrolling and fusing change nothing but the speed, and the size within its limit.

use std::collections::BTreeSet;

use pmachine_assembler::{Disassembly, assemble};
use pmachine_compiler::{Language, Source, to_pcode};
use pmachine_core::format::section;
use pmachine_core::isa::{is_fused, slot};
use pmachine_core::{Features, Program};
use pmachine_tests::pascal::{counted_loops, program};
use pmachine_tests::session::the_optimiser_agrees;
use pmachine_tests::{Dice, End, Run, Verdict, for_all, image, same, sources};

/// The images of the same P-code for machine 1 and for machine 2.
fn images(text: &str) -> Option<[Vec<u8>; 2]> {
    let pcode = to_pcode(&Source::new("test", text), Language::Pascal, &pmachine_tests::options()).ok()?;
    Some([1, 2].map(|machine| {
        let mut options = pmachine_assembler::Options::default();
        options.machine = machine;
        assemble(&pcode, &options).unwrap()
    }))
}

fn fused_mnemonics(program: Program<'_>) -> BTreeSet<&'static str> {
    let listing = Disassembly::new(program).listing(None);
    let is_there = |name: &&str| listing.lines().any(|line| line.split_whitespace().next() == Some(name));
    slot::TABLE.iter().filter(|row| is_fused(row.opcode)).map(|row| row.mnemonic).filter(is_there).collect()
}

fn keeps_its_promises(images: &[Vec<u8>; 2]) -> Verdict {
    let [old, new] = images.each_ref().map(|image| Program::load(image).unwrap());
    same(("bound for machine 1", old.store_bound()), ("for machine 2", new.store_bound()))?;
    same(("fused for machine 1", fused_mnemonics(old).len()), ("expected", 0))?;
    for program in [old, new] {
        let has_bit = program.features().contains(Features::FUSED);
        same(("has the feature", has_bit), ("needs it", !fused_mnemonics(program).is_empty()))?;
    }
    let [old, new] = [old, new].map(|program| program.section(section::CODE).unwrap().len());
    if new <= old + (old / 8).max(256) { Ok(()) } else { Err(format!("{old} bytes of code became {new}")) }
}

#[test]
fn unrolled_loops_keep_output_traps_and_their_lines() {
    for_all(150, counted_loops, the_optimiser_agrees);
}

#[test]
fn the_bound_stays_and_the_code_grows_within_its_limit() {
    for_all(40, counted_loops, |text| keeps_its_promises(&images(text).unwrap()));
    for_all(5, program, |text| keeps_its_promises(&images(text).unwrap()));
    for (path, text) in sources("bench/kernels", "pas") {
        assert_eq!(keeps_its_promises(&images(&text).unwrap()), Ok(()), "{}", path.display());
    }
}

/// The other properties would hold if nothing were unrolled, or if every program trapped at once.
#[test]
fn generated_loops_reach_every_fused_instruction() {
    let (mut found, mut unrolled, mut done) = (BTreeSet::new(), 0, 0);
    for seed in 0..60 {
        let image = image(&counted_loops(&mut Dice::new(seed)), Language::Pascal, true);
        let mnemonics = fused_mnemonics(Program::load(&image).unwrap());
        unrolled += usize::from(mnemonics.contains("for.by"));
        done += usize::from(Run::default().image(&image).end == End::Done);
        found.extend(mnemonics);
    }
    assert_eq!(found.len(), slot::TABLE.iter().filter(|row| is_fused(row.opcode)).count(), "{found:?}");
    assert!(unrolled >= 20 && (30..60).contains(&done), "{unrolled} unrolled, {done} done");
}
