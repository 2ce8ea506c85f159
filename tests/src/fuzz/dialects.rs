//! Any bytes as P-code in each course's dialect: the checks of any source, and both forms do the same.

use pmachine_compiler::{Language, Options, PcodeDialect};
use pmachine_core::TrapKind;
use pmachine_desktop::{ScriptFile, dump};

use super::{image, source};
use crate::{End, Run, files_under, repository};

pub fn check(input: &[u8]) {
    for dialect in
        [None, Some(PcodeDialect::HaifaC), Some(PcodeDialect::HaifaPascal), Some(PcodeDialect::Madrid)]
    {
        let mut options = Options::default();
        options.pcode_dialect = dialect;
        source::check(input, Language::Pcode, &options);
        compare_forms(input, options);
    }
}

fn compare_forms(input: &[u8], mut options: Options) {
    let Ok(file) = ScriptFile::read("fuzz", input, Some(Language::Pcode)) else { return };
    file.warnings(&options).iter().for_each(|warning| source::assert_printable(warning));
    let scripts = [false, true].map(|optimise| {
        options.optimise = optimise;
        file.clone().build(&options)
    });
    let [Ok(plain), Ok(optimised)] = scripts else { return };
    for script in [&plain, &optimised] {
        let Some(mut machine) = image::machine(script.program()) else { return };
        image::run(&mut machine, 500);
        source::assert_printable(&dump(script, &machine));
    }
    // The other dialects can read dead cells and code addresses, in which the forms may differ.
    if matches!(plain.listing().dialect(), Some(PcodeDialect::HaifaC | PcodeDialect::HaifaPascal)) {
        let run = Run { store: image::STORE, fuel: 5000, slice: 100, ..Run::default() };
        let [plain, optimised] = [(plain, run), (optimised, Run { fuel: 4 * run.fuel, ..run })]
            .map(|(script, run)| run.image(script.program().image()));
        if !matches!(plain.end, End::OutOfFuel | End::Trap(TrapKind::StoreOverflow, _)) {
            assert_eq!((plain.output, plain.end), (optimised.output, optimised.end));
        }
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let files = files_under(&repository("tests/tests/dialects")).into_iter();
    let sources = files.filter(|path| path.extension().is_some_and(|its| its == "txt" || its == "pm"));
    sources.map(|path| std::fs::read(path).unwrap()).collect()
}
