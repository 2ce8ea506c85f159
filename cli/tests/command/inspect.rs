//! `pmachine dis` and `pmachine info`.

use serde_json::{Value, json};

use crate::folder::{DIVIDE, Folder};

#[test]
fn a_listing_shows_source_lines_and_its_stack_form_runs() {
    let folder = Folder::with("a.p", DIVIDE);
    assert!(folder.run("dis a.p", "").stdout.contains("; a.p:12  div i\n"));
    folder.run("build a.p -O0 --strip", "").succeeds_with("");
    folder.write("listing.p", folder.run("dis a.pmi", "").stdout);
    folder.run("build listing.p -O0 --strip", "").succeeds_with("");
    assert_eq!(folder.read("listing.pmi"), folder.read("a.pmi"));
}

pub fn info(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.run(&format!("info --json {arguments}"), "").stdout).unwrap()
}

#[test]
fn the_bound_is_the_smallest_store_that_is_accepted() {
    let folder = Folder::with("a.p", DIVIDE);
    let facts = info(&folder, "a.p -O0");
    assert_eq!(
        (&facts["store_bound"], &facts["deepest_calls"]),
        (&json!(13), &json!(["main program", "divide"]))
    );
    folder.run("run a.p -O0 --store 13", "2").succeeds_with("?5");
    folder.run("run a.p -O0 --store 12", "2").fails_with(1, "needs 13 cells, and STORE has 12");
    assert!(folder.run("info a.p -O0", "").stdout.contains("13 cells (52 bytes)"));
}

#[test]
fn a_program_without_a_bound_says_why() {
    let cases = [
        ("ssp 5|mst 0|cup 0 p|stp|p: ssp 5|mst 1|cup 0 p|retp", "recursion: `p`"),
        ("ssp 6|lda 0 5|ldc i 1|new|stp", "the heap: it is used by a.p:4"),
        ("ssp 8|movd 5|stp", "run-time array bounds"),
        ("again: ldc i 1|ujp again", "different heights"),
        ("ldc a 500|ldc i 1|sto i|stp", "a.p:1 names a cell above"),
    ];
    for (text, reason) in cases {
        let facts = info(&Folder::with("a.p", text), "a.p");
        assert!(facts["store_bound"].is_null(), "{facts}");
        assert!(facts["store_bound_reason"].as_str().unwrap().contains(reason), "{facts}");
    }
}

#[test]
fn info_lists_sizes_imports_and_exports() {
    let text = ".import beep(times: 1..3): boolean|.export level: real = 5|ssp 6|ldc r 1.0|sqrt|out r|stp";
    let folder = Folder::with("a.p", text);
    folder.run("build a.p", "").succeeds_with("");
    let facts = info(&folder, "a.pmi");
    assert_eq!(facts["image_bytes"], folder.read("a.pmi").len());
    assert_eq!(
        facts["imports"],
        json!([{ "name": "beep", "kind": "function", "type": "(times: 1..3): boolean" }])
    );
    assert_eq!(facts["exports"], json!([{ "name": "level", "kind": "variable", "type": "real" }]));
    assert_eq!(facts["features"], json!(["real", "math"]));
    let text = folder.run("info a.pmi", "").stdout;
    assert!(text.contains("beep(times: 1..3): boolean") && text.contains("level: real"), "{text}");
}
