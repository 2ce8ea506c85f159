//! Sources at and beyond the limits, and output that cannot be written, under the shell's `ulimit`.

use crate::folder::{Folder, Ran};

/// A gigabyte, and processor time that only a hang or quadratic work would use up.
///
/// Linux must apply the cap on memory. Other systems, such as macOS, may refuse it, and go without.
const CAP: &str = if cfg!(target_os = "linux") {
    "ulimit -v 1000000 || exit 125; ulimit -t 60"
} else {
    "ulimit -v 1000000 2>/dev/null; ulimit -t 60"
};

const MANY: usize = 200_000;

fn run_capped(name: &str, text: &str, options: &str) -> Ran {
    Ran::of(Folder::with(name, text).start_after(CAP, &format!("run {name} {options}")))
}

fn nested(open: &str, middle: &str, close: &str) -> String {
    open.repeat(MANY) + middle + &close.repeat(MANY)
}

#[test]
fn deep_nesting_is_refused_in_every_language() {
    let statement = |text: String| ("a.pas", format!("program a; var x: integer; begin {text} end."));
    let declaration = |text: String| ("a.pas", format!("program a; {text} begin end."));
    let sources = [
        statement(format!("x := {}", nested("(", "1", ")"))),
        statement(format!("x := {}", nested("abs(", "1", ")"))),
        statement(format!("x := {}", nested("not ", "1", ""))),
        statement(format!("x := {}", nested("[", "1", "]"))),
        statement(nested("begin ", "", " end")),
        statement(nested("if x = 0 then ", "", "")),
        declaration(format!("type t = {};", nested("array[1..1] of ", "char", ""))),
        declaration(format!("type t = {};", nested("record f: ", "char", " end"))),
        declaration(nested("procedure p; ", "", "begin end; ")),
        ("a.p", format!(".export a: {} = 5|stp", nested("array[1..1] of ", "char", ""))),
        ("a.blk", format!("(block (print {}))", nested("(plus1 ", "1", ")"))),
    ];
    for (name, text) in sources {
        let ran = run_capped(name, &text, "");
        ran.fails_with(1, &format!("{name}:1"));
        ran.fails_with(1, "deep");
    }
}

#[test]
fn a_long_sum_is_added_up() {
    let program = |term: &str| {
        format!("program a; var x: integer; begin x := 1; writeln(0{}:1) end.", term.repeat(MANY))
    };
    run_capped("a.pas", &program("+1"), "").succeeds_with("200000\n");
    run_capped("a.pas", &program("+x"), "-O0").succeeds_with("200000\n");
}

#[test]
fn a_variable_larger_than_any_store_is_refused() {
    for ty in ["array[integer, integer] of char", "array[integer] of real", "array[1..300000000] of integer"]
    {
        run_capped("a.pas", &format!("program a;|var v: {ty};|begin end."), "").fails_with(1, "a.pas:2");
    }
    run_capped("a.p", "ssp 2000000000|stp", "").fails_with(1, "a.p");
}

#[test]
fn case_labels_may_lie_far_apart() {
    let text = "program a; var x: integer; begin x := 2000000000; \
                case x of 0: write('a'); 2000000000: write('b'); -2000000000..-1: write('c') end end.";
    ["-O0", "-O1"].iter().for_each(|level| run_capped("a.pas", text, level).succeeds_with("b"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_store_that_memory_cannot_hold_is_refused() {
    run_capped("a.p", "stp", "--store 268435456").fails_with(2, "not the memory for a STORE");
}

/// A folder with an old image, and a source whose image is larger than one block.
fn folder_with_old_output() -> Folder {
    let folder = Folder::with("a.p", &"in i|out i|".repeat(2000));
    folder.write("a.pmi", "precious");
    folder
}

#[test]
fn a_full_disk_leaves_the_old_output_whole() {
    let folder = folder_with_old_output();
    Ran::of(folder.start_after("trap '' XFSZ; ulimit -f 1", "build a.p"))
        .fails_with(2, "a.pmi: cannot write");
    assert_eq!(folder.read("a.pmi"), b"precious");
    assert_eq!(folder.names(), ["a.p", "a.pmi"]);
}

#[test]
fn a_kill_in_the_middle_of_writing_leaves_the_old_output_whole() {
    let folder = folder_with_old_output();
    // The kernel kills the process at the write that passes the limit.
    let status = folder.start_after("ulimit -c 0; ulimit -f 1", "build a.p").wait().unwrap();
    assert_eq!(status.code(), None);
    assert_eq!(folder.read("a.pmi"), b"precious");
}
