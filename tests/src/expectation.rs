//! Test files, and the files that hold what is expected of them.

use std::fs;
use std::path::{Path, PathBuf};

/// A path from the root of the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

/// The files in a folder and in those below it, in order.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("the folder can be read").path()).collect();
    paths.sort();
    paths.into_iter().flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// The files with an extension in a folder of the repository, in order, each with its text.
pub fn sources(folder: &str, extension: &str) -> Vec<(PathBuf, String)> {
    let entries = fs::read_dir(repository(folder)).unwrap_or_else(|error| panic!("{folder}: {error}"));
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("the folder can be read").path()).collect();
    paths.retain(|path| path.extension().is_some_and(|its| its == extension));
    paths.sort();
    assert!(!paths.is_empty(), "{folder} has no .{extension} file");
    paths.into_iter().map(|path| (path.clone(), text_of(&path))).collect()
}

/// The text of a file that must exist, with Unix line ends.
pub fn text_of(path: &Path) -> String {
    fs::read_to_string(path)
        .unwrap_or_else(|error| panic!("{}: {error}", path.display()))
        .replace("\r\n", "\n")
}

/// Checks that a file holds `text`. With `PMACHINE_BLESS=1`, writes it there instead.
pub fn assert_file_holds(path: &Path, text: &str) {
    if std::env::var_os("PMACHINE_BLESS").is_some() {
        fs::write(path, text).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    }
    assert!(
        text_of(path) == text,
        "{} would now be as follows; PMACHINE_BLESS=1 writes it\n{text}",
        path.display()
    );
}
