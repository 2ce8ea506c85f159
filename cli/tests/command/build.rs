//! `pmachine build`.

use crate::folder::{DIVIDE, Folder};

#[test]
fn a_failed_build_leaves_out_as_it_was() {
    let folder = Folder::with("wrong.p", "nonsense");
    folder.write("out.pmi", "precious");
    folder.run("build wrong.p -o out.pmi", "").fails_with(1, "wrong.p:1");
    folder.run("build wrong.p --emit pcode -o out.pmi", "").fails_with(1, "wrong.p:1");
    folder.run("build missing.p -o out.pmi", "").fails_with(2, "missing.p");
    folder.run("build wrong.p", "").fails_with(1, "wrong.p:1");
    assert_eq!(folder.read("out.pmi"), b"precious");
    assert_eq!(folder.names(), ["out.pmi", "wrong.p"]);
}

#[test]
fn the_source_is_never_overwritten() {
    let folder = Folder::with("a.p", "stp");
    folder.run("build a.p -o ./a.p", "").fails_with(2, "would overwrite the input");
    folder.run("build a.p -o missing/a.pmi", "").fails_with(2, "missing/a.pmi: cannot write it");
    assert_eq!(folder.read("a.p"), b"stp");
}

#[test]
fn the_same_source_gives_the_same_bytes_and_so_does_its_pcode() {
    let folder = Folder::with("a.p", DIVIDE);
    let pcode = folder.run("build a.p --emit pcode", "").stdout;
    folder.run("build a.p", "").succeeds_with("");
    folder.run("build a.p -o again.pmi", "").succeeds_with("");
    folder.run("build - --lang pcode -o printed.pmi", pcode).succeeds_with("");
    assert_eq!(folder.read("a.pmi"), folder.read("again.pmi"));
    assert_eq!(folder.read("a.pmi"), folder.read("printed.pmi"));
    assert_eq!(folder.names(), ["a.p", "a.pmi", "again.pmi", "printed.pmi"]);
}

#[test]
fn only_a_block_program_that_compiles_has_the_stages_of_combinators() {
    let folder = Folder::with("a.blk", "(block (print 1))");
    folder.write("wrong.blk", "(block (print x))");
    folder.write("a.p", "stp");
    folder.run("build a.blk --emit combinators", "").succeeds_with("[D [D [const 1] do-print] return]\n");
    folder.run("build a.blk --emit rotated", "").succeeds_with("[D [const 1] [D do-print return]]\n");
    folder.run("build a.blk --emit distributed", "").succeeds_with("[S [const 1] [S do-print return]]\n");
    folder.run("build wrong.blk --emit combinators", "").fails_with(1, "wrong.blk:1");
    folder.run("build a.p --emit rotated", "").fails_with(2, "only a .blk program");
}

#[test]
fn an_image_can_be_stripped_later() {
    let folder = Folder::with("a.p", DIVIDE);
    for arguments in ["build a.p", "build a.p --strip -o first.pmi", "build a.pmi --strip -o later.pmi"] {
        folder.run(arguments, "").succeeds_with("");
    }
    assert_eq!(folder.read("first.pmi"), folder.read("later.pmi"));
    assert!(!folder.read("later.pmi").windows(6).any(|bytes| bytes == b"divide"));
    folder.run("build a.pmi --emit pcode", "").fails_with(2, "`pmachine dis` lists it");
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through() {
    let folder = Folder::with("a.p", "stp");
    folder.write("real.pmi", "old");
    std::os::unix::fs::symlink("real.pmi", folder.path("link.pmi")).unwrap();
    folder.run("build a.p -o link.pmi", "").succeeds_with("");
    assert!(folder.path("link.pmi").is_symlink() && folder.read("real.pmi").starts_with(b"\x7fPMI"));
}
