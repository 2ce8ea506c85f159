//! What `pmachine_compiler::build` tells Cargo. It ends its process on an error, so it has its own.

use std::fs;
use std::path::Path;
use std::process::Command;

use pmachine_assembler::DebugInfo;
use pmachine_core::Program;

const SCRIPTS: &str = "PMACHINE_TEST_SCRIPTS";

/// Runs this test again as a `build.rs` in `folder`: whether it succeeded, and what it printed.
fn build(folder: &Path, scripts: &str) -> (bool, String) {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--nocapture", "build_script::"]).env(SCRIPTS, scripts).env("OUT_DIR", folder);
    let output = command.current_dir(folder).output().unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn a_build_script_writes_the_image_or_shows_the_errors() {
    if let Ok(scripts) = std::env::var(SCRIPTS) {
        return scripts.split(',').for_each(pmachine_compiler::build);
    }
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::create_dir(folder.join("in")).unwrap();
    for (name, text) in [
        ("in/good.p", "ssp 9\nstp"),
        ("good.p", "stp"),
        ("heap\"d.p", "ssp 6\nldc a 5\nldc i 1\nnew\nstp"),
        ("course.txt", "ldc 7\nldc 2\ndiv\nprint"),
        ("row.p", "ldc i 1; out i\nstp"),
        ("bad.p", "stp\nfrobnicate"),
        ("in/main.pas", "uses one, sysutils; begin end."),
        ("in/One.pp", "unit one; interface {$i part.inc} implementation end."),
        ("in/part.inc", "const n = 1;"),
    ] {
        fs::write(folder.join(name), text).unwrap();
    }

    let (built, printed) = build(folder, "in/good.p,heap\"d.p");
    assert!(built && printed.contains("cargo::rerun-if-changed=in/good.p\n"), "{printed}");
    let image = fs::read(folder.join("good.p.pmi")).unwrap();
    assert_eq!(fs::read(folder.join("in/good.p.pmi")).unwrap(), image);
    let program = Program::load(&image).unwrap();
    assert!(DebugInfo::of(&program).is_none());
    let bound = |name: &str| fs::read_to_string(folder.join(name).with_added_extension("bound.rs")).unwrap();
    assert!(bound("good.p").ends_with(&format!("Ok({})", program.store_bound().unwrap())));
    assert_eq!(bound("in/good.p"), bound("good.p"));
    assert!(bound("heap\"d.p").contains(r#"Err("heap\"d.p has no STORE bound, because of the heap"#));

    let (built, printed) = build(folder, "course.txt,row.p");
    assert!(built && printed.contains("cargo::warning=row.p:1: `;` starts a comment"), "{printed}");
    let course = fs::read(folder.join("course.txt.pmi")).unwrap();
    assert_eq!(pmachine_tests::Run::default().image(&course).output, "3.5\n");

    assert!(build(&folder.join("in"), "../good.p").0);
    assert_eq!(fs::read(folder.join("good.p.pmi")).unwrap(), image, "nothing is written outside OUT_DIR");

    for (part, is_right) in [("const n = 1;", true), ("\nconst n = m;", false)] {
        fs::write(folder.join("in/part.inc"), part).unwrap();
        let (built, printed) = build(folder, "in/main.pas");
        let watched = Vec::from_iter(printed.lines().filter_map(|it| it.split_once("rerun-if-changed=")));
        assert!(watched.iter().map(|it| it.1).eq(["in/main.pas", "in/One.pp", "in/part.inc"]), "{printed}");
        assert_eq!((built, printed.contains("cargo::error=in/part.inc:2: ")), (is_right, !is_right));
    }

    for (scripts, words) in [
        ("bad.p", "cargo::error=bad.p:2: "),
        ("bad.p", "2 | frobnicate"),
        ("missing.p", "cargo::error=missing.p: cannot read it"),
        ("notes.txt", "cargo::error=notes.txt: unknown extension"),
        ("in/good.p,good.p", "could not tell it from in/good.p"),
    ] {
        let (built, printed) = build(folder, scripts);
        assert!(!built && printed.contains(words), "{printed}");
    }
}
