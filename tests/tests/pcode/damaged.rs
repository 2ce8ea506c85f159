//! Damaged images, with the checksum put right, never panic and never outrun their fuel.

use pmachine_compiler::Language;
use pmachine_core::{LoadError, Program, format};
use pmachine_tests::fuzz::{STORE, exercise, inspect, seal};
use pmachine_tests::pcode::well_formed;
use pmachine_tests::{Dice, image, seeds, sources};

fn damage(image: &mut Vec<u8>, dice: &mut Dice) {
    for _ in 0..dice.pick(&[1, 1, 2, 4, 16]) {
        // Most of a program runs only if its start is whole, so the start is damaged more often.
        let reach = dice.pick(&[80, image.len(), image.len()]).min(image.len() - format::HEADER);
        let (at, from) = (format::HEADER + dice.below(reach), dice.below(image.len()));
        let extreme = dice.pick(&[i32::MAX, i32::MIN, -1, 0, STORE as i32 - 1, -5]).to_le_bytes();
        match dice.below(5) {
            0 => image[at] ^= 1 << dice.below(8),
            1 => image[at] = image[from],
            2 => image[at..].iter_mut().zip(extreme).for_each(|(byte, new)| *byte = new),
            _ => image[at] = dice.below(256) as u8,
        }
    }
    if dice.chance(3) {
        image.truncate(format::HEADER + dice.below(image.len() - format::HEADER));
    }
    seal(image);
}

#[test]
fn damaged_images_end_in_a_result_an_error_or_a_trap() {
    let stored = sources("tests/tests/pcode/images", "p").into_iter().map(|(_, text)| text);
    let texts = (0..12).map(|seed| well_formed(&mut Dice::new(seed))).chain(stored);
    let both_forms = |text: String| [false, true].map(|optimise| image(&text, Language::Pcode, optimise));
    let images: Vec<_> = texts.flat_map(both_forms).collect();
    let (mut loaded, seeds) = (0, seeds(3000));
    for seed in seeds.clone() {
        let mut dice = Dice::new(seed);
        let mut image = dice.pick(&images);
        damage(&mut image, &mut dice);
        let Ok(program) = Program::load(&image) else { continue };
        loaded += 1;
        let survived = std::panic::catch_unwind(|| {
            exercise(program);
            if seed % 16 == 0 {
                inspect(program);
            }
        });
        assert!(survived.is_ok(), "PMACHINE_SEED={seed} fails");
    }
    assert!(loaded >= seeds.count() / 2, "only {loaded} got past the loader");
}

#[test]
fn any_flipped_bit_and_any_cut_is_refused() {
    let image = image("ldc i 1\nout i\nstp", Language::Pcode, true);
    for at in 0..image.len() {
        assert!(matches!(
            Program::load(&image[..at]),
            Err(LoadError::NotAnImage | LoadError::Truncated { .. })
        ));
        for bit in 0..8 {
            let mut flipped = image.clone();
            flipped[at] ^= 1 << bit;
            assert!(Program::load(&flipped).is_err(), "bit {bit} of byte {at}");
        }
    }
}

#[test]
fn a_refusal_names_what_was_found_and_what_is_supported() {
    let changed = |change: fn(&mut Vec<u8>)| {
        let mut image = image("stp", Language::Pcode, true);
        change(&mut image);
        seal(&mut image);
        Program::load(&image).map(drop).map_err(|error| error.to_string())
    };
    let version = changed(|image| image[4] = 9).unwrap_err();
    assert!(version.contains("version 9") && version.contains("version 1"), "{version}");
    let features = changed(|image| image[7] = 0x80).unwrap_err();
    assert!(features.contains("unknown (0x8000)") && features.contains("real, math"), "{features}");
    let needed = changed(|image| image.extend([0x7f, 1, 0, 0, 0, 42])).unwrap_err();
    assert!(needed.contains("section 127"), "{needed}");
    assert_eq!(
        changed(|image| image.extend([0xfe, 1, 0, 0, 0, 42])),
        Ok(()),
        "an optional section is skipped"
    );
}
