//! The variables that a trap shows.

use crate::folder::Folder;

const SHARE: &str = "type colour = (red, green);|var total: integer; hue: colour; all: array[1..9] of integer; p: ^integer;|\
                     function share(parts: integer; var scale: real): integer; var letter: char;|\
                     begin letter := #27; share := total div parts end;|var scale: real; parts: integer;|\
                     begin read(total, parts); hue := green; scale := 2.5; write('once'); write(stderr, 'loud');|\
                     write(share(parts, scale)) end.";

const VARIABLES: &str = "variables:\n  share: parts = 0, scale = 2.5, share = 0, letter = #27\n  \
                         main program: total = 12, hue = green, p = nil, scale = 2.5, parts = 0\n";

#[test]
fn scalars_are_shown_whether_or_not_the_code_is_optimised_and_nothing_happens_twice() {
    for options in ["", "-O0", "--machine 1"] {
        let ran = Folder::with("a.pas", SHARE).run(&format!("run a.pas {options}"), "12 0");
        assert!(ran.status == 3 && ran.stderr.ends_with(VARIABLES), "{ran:?}");
        assert_eq!((&ran.stdout[..], ran.stderr.matches("loud").count()), ("once", 1));
    }
}

#[test]
fn an_image_shows_them_if_it_is_in_stack_form_and_not_stripped() {
    let folder = Folder::with("a.pas", SHARE);
    for (options, shows) in [("-O0", true), ("-O0 --strip", false), ("", false)] {
        folder.run(&format!("build a.pas {options}"), "").succeeds_with("");
        assert_eq!(folder.run("run a.pmi", "12 0").stderr.contains("variables:"), shows);
    }
}

#[test]
fn a_run_that_is_long_or_has_files_is_not_repeated() {
    let long = Folder::with(
        "a.pas",
        "var i, n: integer; begin n := 3000000; while n > 0 do n := n - 1 - i; write(1 div n) end.",
    );
    let with_file = Folder::with(
        "a.pas",
        "program a(f); var f: text; n: integer; begin rewrite(f); write(f, 1 div n) end.",
    );
    for ran in [long.run("run a.pas", ""), with_file.run("run a.pas -- out.txt", "")] {
        assert!(
            ran.stderr.ends_with("a.pas:1\nhelp: with -O0, the variables of each frame are shown\n"),
            "{ran:?}"
        );
    }
}

#[test]
fn p_code_shows_its_vars() {
    let folder = Folder::with("a.p", ".var \"n\" 5 1|ssp 6|ldc i 4|sro i 5|err range 0 \"no\"");
    folder.run("run a.p", "").fails_with(3, "variables:\n  main program: n = 4\n");
}
