//! P-code by hand: other courses' files, warnings, and the author's labels.

use crate::folder::Folder;
use crate::inspect::info;

const HALF: &str = "ldc 7|ldc 2|div|print";

#[test]
fn a_courses_file_runs_under_any_name_and_info_says_whose_it_is() {
    for (name, lines, output, dialect) in [
        ("out1.txt", HALF, "3.5\n", "haifa-c"),
        ("out1", "ssp 5|ldc 7|ldc 2|div|print|stp", "3\n", "haifa-pascal"),
        ("a.yogur.txt", "ssp 1; ldc 0; ldc 1; sto; stp;", "", "madrid"),
        ("a.PM", "ldc i 4|prin|stp", "4\n", "namur"),
        ("a.pcode", "ldc i 4|out i|stp", "4", "plain"),
    ] {
        let folder = Folder::with(name, lines);
        folder.run(&format!("run {name}"), "").succeeds_with(output);
        assert_eq!(info(&folder, name)["dialect"], dialect);
        assert!(
            folder.run(&format!("info {name}"), "").stdout.contains(&format!("dialect        {dialect}\n"))
        );

        folder.run(&format!("build {name} -o direct.pmi"), "").succeeds_with("");
        folder.run(&format!("build {name} --emit pcode -o made.p"), "").succeeds_with("");
        folder.run("build made.p", "").succeeds_with("");
        assert_eq!(folder.read("made.pmi"), folder.read("direct.pmi"));
        assert!(info(&folder, "made.pmi")["dialect"].is_null());
    }
}

#[test]
fn the_option_names_a_dialect_that_the_text_does_not() {
    let folder = Folder::with("a.txt", &format!("{HALF}|stp"));
    folder.run("run a.txt", "").fails_with(1, "give `--dialect haifa-c` or `--dialect haifa-pascal`");
    folder.run("run a.txt --dialect haifa-c", "").succeeds_with("3.5\n");
    folder.run("run - --dialect HAIFA-PASCAL", folder.read("a.txt")).succeeds_with("3\n");
    folder.run("run a.txt --dialect madrid --lang pascal", "").fails_with(2, "--dialect is for P-code");
}

#[test]
fn a_warning_leaves_the_run_as_it_is() {
    let ran = Folder::with("a.p", "ldc i 2; ldc i 3; add i|out i|stp").run("run a.p", "");
    ran.fails_with(0, "warning: a.p:1: `;` starts a comment");
    assert_eq!(ran.stdout, "2");
}

#[test]
fn a_listing_has_the_authors_labels_or_says_that_it_is_optimised() {
    let folder = Folder::with("a.p", ".bytes Text \"x\"|ujp l2|l2: ldc a Text|ujp l1|unused: l1: stp");
    let listing = folder.run("dis a.p -O0", "").stdout;
    let code =
        listing.lines().map(|line| line.split(';').next().unwrap().trim()).filter(|line| !line.is_empty());
    let expected = [".bytes Text \"x\"", "ujp l2", "l2:", "ldc a Text", "ujp l1", "l1:", "unused:", "stp"];
    assert!(code.eq(expected) && !listing.contains("optimised"), "{listing}");
    let first = "; This code is optimised. `pmachine dis -O0` lists the book's code.\n";
    assert!(folder.run("dis a.p", "").stdout.starts_with(first));
}
