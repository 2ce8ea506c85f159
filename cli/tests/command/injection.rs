//! Names and strings from a script stay text in messages, listings, JSON and P-code.

use crate::folder::{Folder, Ran};

/// Sets a terminal's title, clears it in two ways, and reverses what follows.
const HOSTILE: &str = "\x1b]0;x\x07\x1b[2J\u{9b}2J\u{202e}";

fn is_harmless(text: &str) -> bool {
    !text.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}'])
}

#[test]
fn no_message_or_listing_can_drive_a_terminal() {
    let escaped = String::from_iter(HOSTILE.bytes().map(|byte| format!("\\x{byte:02x}")));
    let sources = [
        ("pas", format!("begin {HOSTILE} end.")),
        ("pas", format!("begin assert(false, '{HOSTILE}') {{ {HOSTILE} }} end.")),
        ("pas", format!("procedure p; external name '{HOSTILE}'; begin p end.")),
        ("p", format!("ujp {HOSTILE}")),
        ("p", format!("in i ; {HOSTILE}")),
        ("p", format!(".source \"{escaped}\"\nldc i 1\nchk 0 0")),
        ("p", format!(".task t \"{escaped}\"\n.task t \"b\"\nstp\nt: yield\nldc i 1\nchk 0 0")),
        ("blk", format!("(block (print {HOSTILE}))")),
        ("blk", format!("(block (print (quotient 1 0))) ; {HOSTILE}")),
        ("miam", format!("INIT; PRINT, {HOSTILE};")),
        ("miam", format!("INIT; JOIN, G, INT0, 1; OVER, 1, 0, &C1; {{{{ {HOSTILE} }}}}")),
    ];
    let folder = Folder::with("a.p", "");
    for (extension, text) in sources {
        let name = format!("{}.{extension}", if cfg!(unix) { HOSTILE } else { "a" });
        folder.write(&name, &text);
        for command in
            ["run", "run --trace", "run --check", "dis", "info", "info --json", "build --emit pcode"]
        {
            let mut process = folder.command(&format!("{command} {name}"));
            // With colours on, nothing strips escapes on the way out.
            let ran = Ran::fed(process.env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1"), HOSTILE);
            let shown = without_colours(&(ran.stdout + &ran.stderr));
            assert!(!shown.is_empty() && is_harmless(&shown), "{command} of {text:?}: {shown:?}");
        }
    }
}

fn without_colours(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |kept, part| match part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';') {
        rest if rest.starts_with('m') => kept + &rest[1..],
        _ => kept + "\x1b[" + part,
    })
}

#[cfg(unix)]
#[test]
fn a_name_cannot_break_out_of_json_or_pcode() {
    let name = format!("a\",\"id\":0}}\\{HOSTILE}\nstp\n.pas");
    let folder = Folder::with(&name, "begin write('one') { \u{2028} stp } end.");
    let output = |arguments| Ran::fed(folder.command(arguments).arg(&name), "").stdout;
    let facts: serde_json::Value = serde_json::from_str(&output("info --json")).unwrap();
    assert_eq!(facts["source"], name);
    folder.run("run - --lang pcode", output("build --emit pcode")).succeeds_with("one");
}
