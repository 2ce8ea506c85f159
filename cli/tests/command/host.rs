//! `run --host`.

use crate::folder::{Folder, Ran};

const PUMP: &str = "function level: integer; external;|procedure relay(closed: boolean); external;|\
                    procedure delay(ms: integer); external;|var limit: integer;|\
                    function check(margin: integer): integer; var i: integer;|\
                    begin for i := 1 to margin do relay(level > limit);|check := 100 div margin end;|\
                    procedure blink; task; begin delay(5); write('blink ') end;|\
                    exports check, limit;|begin limit := 3; write('main ') end.";

const IMPORTS: &str =
    "local imports = {level = function() return 4 end, relay = function() end, delay = function() end}\n";

fn with_host(host: &str) -> Folder {
    let folder = Folder::with("pump.pas", PUMP);
    folder.write("sim/host.lua", format!("{IMPORTS}{host}"));
    folder
}

fn run(host: &str, options: &str) -> Ran {
    with_host(host).run(&format!("run pump.pas --host sim/host.lua {options}"), "")
}

#[test]
fn missing_imports_are_all_listed() {
    let ran = with_host("").run("run pump.pas", "");
    ran.fails_with(1, "pump.pas: the script imports `delay`, `level` and `relay`, which only a host can provide\nhelp: give `--host");
    run("return {Level = print}", "").fails_with(
        1,
        "sim/host.lua: the script imports `delay` and `relay`, which its table does not have; `--host`",
    );
}

#[test]
fn imports_alone_run_the_main_program_and_then_the_tasks() {
    run("return imports", "").succeeds_with("main blink ");
    let waits = "local pm, asked = require 'pmachine', 0
        imports.delay = function(ms) asked = asked + 1 if asked <= ms then return pm.pending end io.write(asked, ' ') end
        return imports";
    run(waits, "").succeeds_with("main 6 blink ");
}

#[test]
fn a_function_drives_the_machine_after_its_main_program_and_shares_its_output() {
    let folder = with_host(
        "return imports, function(vm) print(vm:get'limit', vm:call('check', (require 'beside'))) vm:poll() io.stdout:write(1.5) end",
    );
    folder.write("sim/beside.lua", "return 4");
    for options in ["", "-O0", "--check"] {
        folder
            .run(&format!("run pump.pas --host sim/host.lua {options}"), "")
            .succeeds_with("main 3\t25\nblink 1.5");
    }
}

#[test]
fn the_script_has_its_input_and_files() {
    let folder = Folder::with(
        "a.pas",
        "program a(input, output, f); var f: text; n: integer; procedure p(n: integer); external;|\
                                        begin read(n); p(n); rewrite(f); write(f, n + 1:1) end.",
    );
    folder.write("h.lua", "return {p = print}");
    folder.run("run a.pas --host h.lua -- out.txt", "41").succeeds_with("41\n");
    assert_eq!(folder.read("out.txt"), b"42");
}

#[test]
fn the_trace_and_the_check_follow_calls() {
    let ran = run("return imports, function(vm) vm:call('check', 1) end", "--trace");
    let row = ran.stderr.lines().find(|row| row.contains("host level")).unwrap();
    assert!(ran.status == 0 && row.trim_start().starts_with("6 ") && row.ends_with(" 4]"), "{ran:?}");

    let folder =
        Folder::with("a.pas", "function f: integer; var k: integer;|begin f := k end;|exports f; begin end.");
    folder.write("h.lua", "return {}, function(vm) vm:call 'f' end");
    folder.run("run a.pas --host h.lua", "").succeeds_with("");
    folder.run("run a.pas --host h.lua --check", "").fails_with(3, "a.pas:2: trap: ");
}

#[test]
fn the_most_fuel_of_a_call_is_the_least_budget_that_it_needs() {
    let ran = run(
        "return imports, function(vm) for _, n in ipairs {3, 40, 7} do vm:call('check', n) end end",
        "--stats",
    );
    let most = ran
        .stderr
        .split_once("most fuel for one call:\n  check: ")
        .unwrap()
        .1
        .strip_suffix(", in 3 calls\n")
        .unwrap();
    let with_budget = |fuel: u32| {
        run(&format!("return imports, function(vm) vm:call({{'check', fuel = {fuel}}}, 40) end"), "").status
    };
    let most: u32 = most.parse().unwrap();
    assert_eq!([with_budget(most), with_budget(most - 1)], [0, 4]);
    assert!(run("return imports", "--stats").stderr.ends_with("  check: never called\n"));
}

#[test]
fn each_way_to_end_has_its_status_and_its_place() {
    let driven = |body: &str, options| run(&format!("return imports, function(vm) {body} end"), options);
    driven("vm:call('check', 0)", "-O0").fails_with(3, "pump.pas:7: trap: division by zero");
    driven("vm:call('check', 0)", "-O0")
        .fails_with(3, "variables:\n  check: margin = 0, check = 0, i = 0\n  main program: limit = 3\n");
    driven("vm:call('check', 0)", "").fails_with(3, "  main program: limit = 3\nhelp: with -O0");
    driven("print((pcall(vm.call, vm, 'check', 0)))", "").succeeds_with("main false\n");
    driven("while true do vm:call('check', 9) end", "--fuel 50")
        .fails_with(4, "pump.pas:6: out of fuel: the limit is 50");
    driven("assert(false, 'too cold')", "").fails_with(1, "too cold");
    driven("os.exit(7)", "--stats").fails_with(7, "fuel used: ");
    driven("vm:get 'nope'", "").fails_with(1, "error: sim/host.lua:2: the script does not export `nope`");
    run("imports.delay = function() error 'no timer' end return imports", "")
        .fails_with(1, "error: sim/host.lua:2: no timer\n  called in blink at pump.pas:8");
    run("imports.level = function() end return imports, function(vm) vm:call('check', 1) end", "")
        .fails_with(1, "pump.pas:6: bad value for the result of `level`");
    run("local pm = require 'pmachine' imports.delay = function() return pm.pending end return imports", "")
        .fails_with(3, "pump.pas:8: trap: deadlock");
}

#[test]
fn a_wrong_host_is_named() {
    run("return {", "").fails_with(1, "error: sim/host.lua:2: ");
    run("", "").fails_with(1, "sim/host.lua: it must return a table of imports, not nil");
    run("return imports, 5", "").fails_with(1, "must be a function of the machine, not number");
    run("imports.level = 4 return imports", "")
        .fails_with(1, "the import `level` must be a function, not number");
    with_host("").run("run pump.pas --host sim", "").fails_with(2, "sim: cannot read it");
}

#[test]
fn the_simulation_that_bindings_writes_is_a_host() {
    let folder = Folder::with(
        "board.pp",
        "unit board; interface function adc(channel: byte): integer; external; implementation end.",
    );
    folder.write("a.pas", "uses board; begin write(adc(2):1) end.");
    folder.run("bindings board.pp --for simulation -o board.lua", "").succeeds_with("");
    folder.run("run a.pas --host board.lua", "").succeeds_with("adc\t2\n0");
}
