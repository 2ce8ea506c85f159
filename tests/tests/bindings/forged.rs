//! Any image, however made, leaves the firmware whole, and gives its methods only values of their types.

use pmachine_core::{Machine, Program, STORE_MARGIN, format};

use crate::board::Board;
use crate::everything::{Reading, Script};
use crate::exercises;

const GUARD: i32 = 0x5a5a_5a5a;
const CELLS: usize = 1500;

#[test]
fn damaged_images_stay_in_their_store() {
    let cases = std::env::var("PMACHINE_CASES").map_or(4000, |cases| cases.parse().unwrap());
    let (programs, mut random) = (Vec::from_iter(exercises()), fastrand::Rng::with_seed(17));
    let (mut loaded, mut lines) = (0, 0);
    for case in 0..cases {
        let mut image = pmachine_assembler::strip(&programs[case % programs.len()]);
        for _ in 0..random.usize(1..6) {
            let at = random.usize(format::HEADER..image.len());
            image[at] = if random.bool() { random.u8(..) } else { image[at] ^ 1 << random.u8(..8) };
        }
        let checksum = format::checksum(&image).to_le_bytes();
        image[format::CHECKSUM_AT..][..4].copy_from_slice(&checksum);

        let mut cells = vec![GUARD; 100 + CELLS + STORE_MARGIN + 100];
        let mut script = Script::new(Machine::empty(&mut cells[100..][..CELLS + STORE_MARGIN]));
        if Program::load(&image).is_ok_and(|program| script.load(program).is_ok()) {
            let mut board = Board::default();
            for step in 0..5 {
                let _ = match step {
                    0 => script.finish(&mut board, 1000).is_ok(),
                    1 => script.call_exercise(&mut board, 5000).is_ok(),
                    2 => script.call_describe(&mut board, &Reading::default(), b"ab", 500).is_ok(),
                    3 => script.call_fill(&mut board, &mut [0; 9], 1, 500).is_ok(),
                    _ => {
                        script.get_owner().is_ok()
                            & script.get_buffer().is_ok()
                            & script.set_current(&Reading::default()).is_ok()
                    }
                };
                script.machine_mut().abandon();
            }
            assert!(board.lines.iter().all(|line| line.len() <= 255));
            (loaded, lines) = (loaded + 1, lines + board.lines.len());
        }
        assert!(cells[..100].iter().chain(&cells[cells.len() - 100..]).all(|&cell| cell == GUARD));
    }
    assert!(
        loaded > cases / 5 && loaded < cases && lines > loaded,
        "{loaded} of {cases} loaded, and logged {lines} lines"
    );
}
