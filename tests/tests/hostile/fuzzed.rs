//! The checks of the fuzz targets, on a few of their seeds and on every input that once failed.

use pmachine_tests::fuzz::Target;

#[test]
fn every_target_passes_on_its_seeds() {
    for target in Target::all() {
        let seeds = target.seeds();
        assert!(seeds.len() >= 8, "{target:?} has {} seeds", seeds.len());
        seeds.iter().step_by(seeds.len() / 8).for_each(|seed| target.check(seed));
    }
}

#[test]
fn no_finding_fails_again() {
    for (target, path) in
        Target::all().flat_map(|target| target.findings().into_iter().map(move |path| (target, path)))
    {
        println!("{}", path.display());
        target.check(&std::fs::read(path).unwrap());
    }
}
