//! `--machine`, and what `pmachine info` says that there is to shrink.

use serde_json::json;

use crate::folder::Folder;
use crate::inspect::info;

const SCRIPT: &str = "var buffer: array[1..1000] of byte;|\
                      procedure greet(const names: array of char);|var name: string[99];|\
                      begin name := 'you';|writeln(length(name + ' and ' + name), buffer[1]) end;|\
                      exports greet;|begin greet('x') end.";

#[test]
fn machine_1_has_no_packed_bytes() {
    let folder = Folder::with("a.pas", SCRIPT);
    for (option, is_packed) in [("", true), ("--machine 2", true), ("--machine 1", false)] {
        folder.run(&format!("build a.pas {option}"), "").succeeds_with("");
        let features = &info(&folder, "a.pmi")["features"];
        assert_eq!(features.as_array().unwrap().contains(&json!("packed")), is_packed, "{features}");
        folder.run("run a.pmi", "").succeeds_with("110\n");
    }
}

#[test]
fn what_machine_1_lacks_is_refused() {
    let folder = Folder::with("a.p", "ssp 6|ldc a 20|ldb|out i|stp");
    folder.run("build a.p --machine 1", "").fails_with(1, "line 3 has the instruction `ldb`");
    folder.write("b.p", ".export name: packed string[3] = 5\nssp 6\nstp");
    folder.run("build b.p --machine 1", "").fails_with(1, "`name` passes `packed string[3]`");
    folder.write("c.pas", "var s: string[256]; exports s; begin end.");
    folder.run("build c.pas --machine 1", "").fails_with(1, "which machine 1 does not have");
    folder.run("build a.p --machine 3", "").fails_with(2, "--machine");
    folder.run("build a.p", "").succeeds_with("");
    folder.run("run a.pmi --machine 1", "").fails_with(2, "a.pmi");
}

#[test]
fn info_lists_the_largest_with_their_lines_and_open_arrays() {
    let folder = Folder::with("a.pas", SCRIPT);
    let facts = info(&folder, "a.pas");
    assert_eq!(
        facts["largest"],
        json!([
            { "name": "buffer", "procedure": null, "file": "a.pas", "line": 1, "bytes": 1000 },
            { "name": null, "procedure": "greet", "file": "a.pas", "line": 5, "bytes": 204 },
            { "name": "name", "procedure": "greet", "file": "a.pas", "line": 3, "bytes": 100 },
        ])
    );
    let open = |bytes: u32| json!([{ "export": "greet", "parameter": "names", "element_bytes": bytes }]);
    assert_eq!(facts["beyond_bound"], open(1));
    assert_eq!(info(&folder, "a.pas --machine 1")["beyond_bound"], open(4));
    let text = folder.run("info a.pas", "").stdout;
    for words in ["1000 bytes: `buffer`, line 1", "a temporary in `greet`, line 5", "the open array `names`"]
    {
        assert!(text.contains(words), "{text}");
    }
}
