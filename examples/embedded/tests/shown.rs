//! This crate works, and is what the documents show.

use std::fs::read_to_string;

use example_embedded::{Adc, gather};

#[test]
fn the_script_adds_up_the_channels() {
    assert_eq!(gather(&mut Adc([1000, 1, 20, 300])), Ok(321));
}

#[test]
fn the_readme_shows_this_crate() {
    let text = |path: &str| {
        read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap().replace('\r', "")
    };
    let readme = text("../../README.md");
    for (file, language, from) in [
        ("sensors.pas", "pascal", "unit"),
        ("gather.pas", "pascal", "uses"),
        ("build.rs", "rust", "fn main"),
        ("src/lib.rs", "rust", "use pmachine"),
    ] {
        let source = text(file);
        let block = format!("```{language}\n{}```", &source[source.find(from).unwrap()..]);
        assert!(readme.contains(&block), "README.md should show {file} as:\n{block}");
    }
}
