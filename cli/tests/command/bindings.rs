//! `pmachine bindings`, and what `build` makes for C.

use crate::folder::Folder;

const UNIT: &str = "unit board;|interface|uses kinds;|function sample(channel: byte): level; external;|\
                    procedure tick; expected;|implementation|end.";

fn folder() -> Folder {
    let folder = Folder::with("board.pas", UNIT);
    folder.write("my lib/kinds.pas", "unit kinds; interface type level = 3..9; implementation end.");
    folder.write("kinds.pas", folder.read("my lib/kinds.pas"));
    folder.write("a.pas", "uses board; procedure tick; begin write(sample(2)) end; begin end.");
    folder
}

fn text(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

#[test]
fn the_language_is_named_or_follows_the_extension() {
    let folder = folder();
    for (language, file, line) in [
        ("rust", "b.rs", "fn sample(&mut self, channel: u8) -> u8;"),
        ("c", "b.h", "uint8_t board_sample(void *context, uint8_t channel);"),
        ("lua", "b.lua", "---@class board.Imports"),
    ] {
        folder.run(&format!("bindings board.pas -o {file}"), "").succeeds_with("");
        assert!(text(&folder, file).contains(line), "{}", text(&folder, file));
        folder.run(&format!("bindings board.pas --for {language}"), "").succeeds_with(&text(&folder, file));
    }
    folder.run("bindings board.pas", "").fails_with(2, "--for rust, c, lua or simulation");
}

#[test]
fn what_is_no_interface_is_refused_and_nothing_is_lost() {
    let folder = folder();
    folder.write("b.h", "kept");
    folder.write("wrong.pas", UNIT.replace("board", "wrong").replace("byte", "bite").replace('|', "\n"));
    folder.run("bindings wrong.pas -o b.h", "").fails_with(1, "wrong.pas:4");
    folder.run("bindings a.pas -o b.h", "").fails_with(1, "unit");
    folder.run("bindings none.pas -o b.h", "").fails_with(2, "none.pas");
    folder.run("bindings board.pas --for simulation -o b.h", "").fails_with(2, "may have been filled in");
    folder.run("bindings board.pas --for c -o kinds.pas", "").fails_with(2, "kinds.pas");
    assert_eq!(text(&folder, "b.h"), "kept");
    assert_eq!(folder.read("kinds.pas"), folder.read("my lib/kinds.pas"));
}

#[test]
fn a_simulation_runs_as_it_is_written() {
    let folder = folder();
    folder.run("bindings board.pas --for simulation -o device.lua", "").succeeds_with("");
    let test = "local pm = require 'pmachine'
        local vm = pm.new(pm.open('a.pas'), {imports = dofile('device.lua')})
        vm:call('tick')
        print(vm:output())";
    folder.write("test.lua", test);
    folder.run("lua test.lua", "").succeeds_with("sample\t2\n3\n");
}

#[test]
fn an_image_for_c_has_the_same_bytes() {
    let folder = folder();
    folder.run("build a.pas", "").succeeds_with("");
    let header = folder.run("build a.pas --emit c", "").stdout;
    let bytes = header.split("0x").skip(1).map(|rest| u8::from_str_radix(&rest[..2], 16).unwrap());
    assert_eq!(Vec::from_iter(bytes), folder.read("a.pmi"));
    assert!(header.contains("#define A_CELLS "));
}

#[test]
fn a_depfile_lists_every_file_that_was_read() {
    let folder = folder();
    std::fs::remove_file(folder.path("kinds.pas")).unwrap();
    for (arguments, first) in [("build a.pas --emit c", "a.pas"), ("bindings board.pas", "board.pas")] {
        let mut command = folder.command(&format!("{arguments} -o out.h --depfile out.d"));
        crate::folder::Ran::fed(command.args(["-I", "my lib"]), "").succeeds_with("");
        let rule = text(&folder, "out.d");
        let (target, files) = rule.split_once(": ").unwrap();
        assert!(target.ends_with("out.h"), "{rule}");
        assert!(
            [first, "board.pas", "my\\ lib", "kinds.pas"].iter().all(|file| files.contains(file)),
            "{rule}"
        );
    }
}
