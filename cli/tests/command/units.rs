//! A Pascal source of several files: where they are found, and that everything names the right one.

use serde_json::json;

use crate::folder::Folder;
use crate::inspect::info;

const MAIN: &str = "program main;|uses Meter;|var n: integer;|begin|readln(n);|write(share(n))|end.";
const METER: &str = "unit meter;|interface|var log: array[1..50] of integer;|\
                     function share(n: integer): integer;|implementation|{$i divide.inc}|\
                     function share(n: integer): integer;|begin|log[n + 1] := n;|share := divide(n) + log[1]|end;|end.";
const DIVIDE: &str = "function divide(n: integer): integer;|begin divide := 10 div n end;";

/// A folder of files, whose lines `|` separates.
fn files(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(".keep", "");
    files.iter().for_each(|(name, lines)| folder.write(name, lines.replace('|', "\n")));
    folder
}

pub fn project() -> Folder {
    files(&[("app/main.pas", MAIN), ("lib/meter.pas", METER), ("lib/divide.inc", DIVIDE)])
}

/// A unit that writes its words as it starts.
fn unit(name: &str, words: &str) -> String {
    format!("unit {name}; interface implementation initialization write('{words}') end.")
}

pub const REPORT: &str = "lib/divide.inc:2: trap: division by zero: `div` of 10 and 0\n";
pub const BACKTRACE: &str = "backtrace:\n  in divide at lib/divide.inc:2\n  in share at lib/meter.pas:10\n  \
                             in main program at app/main.pas:6\n";

#[test]
fn a_trap_names_the_file_of_each_call() {
    let folder = project();
    for options in ["-O0", "-O1", "--machine 1", "--check"] {
        let ran = folder.run(&format!("run app/main.pas -I lib {options}"), "0");
        let quoted = "     2 | begin divide := 10 div n end;\n";
        let variables =
            "variables:\n  divide: n = 0, divide = 0\n  share: n = 0, share = 0\n  main program: n = 0\n";
        assert_eq!(
            (ran.status, ran.stderr),
            (3, [REPORT, quoted, BACKTRACE, variables].concat()),
            "{options}"
        );
    }
    folder.run("build app/main.pas -I lib", "").succeeds_with("");
    folder.run("run app/main.pmi", "5").succeeds_with("2");
    assert_eq!(folder.run("run app/main.pmi", "0").stderr, [REPORT, BACKTRACE].concat());
}

#[test]
fn errors_warnings_and_findings_name_their_file() {
    let folder = project();
    let finding = "lib/meter.pas:10: trap: `log[1]` was never set (declared at lib/meter.pas:3)";
    folder.run("run app/main.pas -I lib --check", "5").fails_with(3, finding);
    folder.write(
        "lib/divide.inc",
        "function divide(n: integer): integer;\n\nbegin readln(n); divide := n end;",
    );
    folder.run("run app/main.pas -I lib", "1\n2x").fails_with(0, "warning: lib/divide.inc:3: `readln`");
    folder.write("lib/divide.inc", "function divide(n: integer): integer;\nbegin divide := m end;");
    folder.write("app/main.pas", "uses meter;\nbegin share(true) end.");
    let ran = folder.run("run app/main.pas -I lib", "");
    for words in ["--> lib/divide.inc:2:17", "2 | begin divide := m end;", "--> app/main.pas:2:13"] {
        ran.fails_with(1, words);
    }
}

#[test]
fn a_trace_a_listing_and_info_name_the_files() {
    let folder = project();
    let trace = folder.run("run app/main.pas -I lib --trace", "5").stderr;
    let entered = Vec::from_iter(trace.lines().filter_map(|line| line.strip_prefix("in ")));
    let call = ["lib/meter.pas:", "lib/divide.inc:", "lib/meter.pas:", "app/main.pas:"];
    assert!(entered.ends_with(&call), "{entered:?}");

    let listing = folder.run("dis app/main.pas -I lib -O0", "").stdout;
    for line in [
        "; app/main.pas:6  write(share(n))\n",
        "; lib/meter.pas:9  log[n + 1] := n;\n",
        "; lib/divide.inc:2  begin",
    ] {
        assert!(listing.contains(line), "{line}{listing}");
    }

    let facts = info(&folder, "app/main.pas -I lib");
    assert_eq!(facts["files"], json!(["lib/meter.pas", "lib/divide.inc"]));
    assert_eq!(
        (&facts["largest"][0]["file"], &facts["largest"][0]["line"]),
        (&json!("lib/meter.pas"), &json!(3))
    );
    assert!(folder.run("info app/main.pas -I lib", "").stdout.contains("`log`, line 3 of lib/meter.pas"));
}

#[test]
fn its_pcode_assembles_to_the_same_image_though_a_file_is_included_twice() {
    let folder = project();
    folder.write(
        "app/main.pas",
        "uses meter, sysutils;\n{$i divide.inc}\nbegin write(inttostr(divide(share(1)))) end.",
    );
    for form in ["-O0", "-O1"] {
        folder.run("build app/main.pas -I lib --emit pcode -o main.p", "").succeeds_with("");
        folder.run(&format!("build app/main.pas -I lib {form}"), "").succeeds_with("");
        folder.run(&format!("build main.p {form}"), "").succeeds_with("");
        assert_eq!(folder.read("main.pmi"), folder.read("app/main.pmi"));
    }
    assert_eq!(info(&folder, "main.pmi")["files"].as_array().unwrap().len(), 2);
}

#[test]
fn a_unit_is_found_in_any_case_beside_the_source_and_then_in_order() {
    let folder = files(&[
        ("app/main.pas", "uses A, b, C; begin end."),
        ("app/a.pp", &unit("a", "own ")),
        ("one/a.pas", &unit("a", "hidden ")),
        ("one/B.PAS", &unit("b", "first ")),
        ("two/b.pas", &unit("b", "hidden ")),
        ("two/c.Pp", &unit("c", "second")),
    ]);
    folder.run("run app/main.pas -I one -Itwo", "").succeeds_with("own first second");
    let ran = folder.run("run app/main.pas -I one -I tow", "");
    for words in ["the unit `c` is not found", "app/main.pas:1:12", "`app`, `one`, `tow` (no such folder)"] {
        ran.fails_with(1, words);
    }
    folder.run("run - --lang pascal -I two", "uses c; begin end.").succeeds_with("second");
    folder.write("c.pas", unit("c", "here"));
    folder.run("run - --lang pascal", "uses c; begin end.").fails_with(1, "the source is not a file");
}

#[cfg(target_os = "linux")]
#[test]
fn two_spellings_of_a_unit_are_not_chosen_between() {
    let folder = files(&[("main.pas", "uses ab; begin end."), ("Ab.pas", ""), ("aB.pas", "")]);
    folder.run("run main.pas", "").fails_with(1, "could be `Ab.pas` or `aB.pas`");
}

#[test]
fn a_cycle_is_an_error() {
    let folder = files(&[
        ("main.pas", "uses a; begin end."),
        ("a.pas", "unit a; interface uses b; implementation end."),
        ("b.pas", "unit b;|interface uses a; implementation end."),
        ("loop.pas", "begin {$i one.inc} end."),
        ("one.inc", "{$i two.inc}"),
        ("two.inc", "|{$i one.inc}"),
    ]);
    let ran = folder.run("run main.pas", "");
    ["a uses b uses a", "b.pas:2"].iter().for_each(|words| ran.fails_with(1, words));
    let ran = folder.run("run loop.pas", "");
    ["`one.inc` includes itself", "two.inc:2"].iter().for_each(|words| ran.fails_with(1, words));
}

#[test]
fn a_source_reads_no_file_outside_its_folders() {
    let folder = files(&[
        ("other/it.inc", "write('out')"),
        ("other/u.pas", &unit("u", "out")),
        ("app/sub/up.inc", "{$i ../in.inc}"),
    ]);
    folder.write("app/in.inc", "write('in')");
    let absolute = folder.path("other/it.inc").display().to_string();
    let mut names = vec!["../other/it.inc", "sub/../../other/it.inc", "..\\other\\it.inc", &absolute];
    let mut sources = vec!["uses u in '../other/u.pas'; begin end.".to_owned()];
    #[cfg(unix)]
    {
        let link = |to: &str, name: &str| std::os::unix::fs::symlink(to, folder.path(name)).unwrap();
        link("../other/it.inc", "app/link.inc");
        link("../other", "app/door");
        link("../other/u.pas", "app/u.pas");
        names.extend(["link.inc", "door/it.inc"]);
        sources.push("uses u; begin end.".into());
    }
    sources.extend(names.iter().map(|name| format!("begin {{$i '{name}'}} end.")));
    for source in sources {
        folder.write("app/main.pas", source);
        folder.run("run app/main.pas", "").fails_with(1, "lies outside the folder of the source");
        folder.run("run app/main.pas -I other", "").succeeds_with("out");
    }
    // No message tells what exists there.
    for name in ["../other/none.inc", if cfg!(unix) { "door/none.inc" } else { "../none.inc" }] {
        folder.write("app/main.pas", format!("begin {{$i {name}}} end."));
        folder.run("run app/main.pas", "").fails_with(1, "lies outside");
    }
    folder.write("app/main.pas", "begin {$i sub/up.inc} end.");
    folder.run("run app/main.pas", "").succeeds_with("in");
}

#[test]
fn no_output_overwrites_a_unit_or_an_included_file() {
    let folder = project();
    folder.run("key new key.pem", "").fails_with(0, "");
    for command in
        ["build", "build --strip", "build --emit pcode", "sign --product p --version 1 --key key.pem"]
    {
        for file in ["lib/meter.pas", "app/../lib/divide.inc"] {
            let before = folder.read(file);
            let ran = folder.run(&format!("{command} app/main.pas -I lib -o {file}"), "");
            ran.fails_with(2, "would overwrite the input");
            assert_eq!(folder.read(file), before);
        }
    }
}
