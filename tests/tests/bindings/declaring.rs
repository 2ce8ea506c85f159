//! What a unit may ask of a script, and the errors of a script that does not fit.

use pmachine_compiler::{Diagnostics, Interface, Language, Options, Source, compile};
use pmachine_core::{Host, Machine, Program};

const UNIT: &str = "unit pump; interface type speed = 0..9;
procedure tick(s: speed); expected; procedure stop; optional;
var level: speed; expected; name: string[5]; optional;
implementation end.";

const TICK: &str = "procedure tick(s: speed); begin end;";

/// Compiles a script that uses the unit, and `helper`.
fn image(helper: &str, declarations: &str, body: &str) -> Result<Vec<u8>, Diagnostics> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("pump.pas"), UNIT).unwrap();
    let (interface, implementation) = helper.split_once('|').unwrap_or_default();
    let helper =
        format!("unit helper; interface uses pump; {interface} implementation {implementation} end.");
    std::fs::write(folder.path().join("helper.pas"), helper).unwrap();
    let source =
        Source::new("a.pas", &format!("uses pump, helper;\n{declarations}\nbegin {body} end.")).detached();
    compile(&source, Language::Pascal, &Options::default().with_folder(folder.path()))
}

fn exports(helper: &str, declarations: &str, body: &str) -> String {
    let image = image(helper, declarations, body).unwrap_or_else(|errors| panic!("{errors}"));
    let mut names =
        Vec::from_iter(Program::load(&image).unwrap().exports().map(|export| export.name.to_lowercase()));
    names.sort();
    names.join(" ")
}

#[test]
fn a_script_exports_what_the_unit_asks_for_and_it_has() {
    assert_eq!(exports("", TICK, ""), "level tick");
    assert_eq!(
        exports("", &format!("{TICK} procedure STOP; begin end;"), "name := 'a'"),
        "level name stop tick"
    );
    assert_eq!(
        exports("", "procedure tick(const s: speed); begin end; exports tick, level, name;", ""),
        "level name tick"
    );
    assert_eq!(
        exports("procedure tick(s: speed);|procedure tick(s: speed); begin name := '' end;", "", ""),
        "level name tick"
    );
}

#[test]
fn a_variable_that_is_declared_again_is_still_the_units() {
    let helper = "procedure raise;|procedure raise; begin level := level + 1 end;";
    let image =
        image(helper, &format!("var other, level: 0..9 = 4; {TICK}"), "raise; assert(level + other = 9)")
            .unwrap();
    let mut machine = Machine::new(Program::load(&image).unwrap(), vec![0; 500]).unwrap();
    Host::new().finish(&mut machine, &mut (), 100).unwrap();
    assert_eq!(machine.get::<i32>("level"), Ok(5));
}

#[test]
fn a_script_that_does_not_fit_fails_to_compile() {
    for (declarations, line, message) in [
        ("", 1, "the script lacks `tick`, which its interface expects"),
        ("procedure tick; begin end;", 2, "the interface expects `procedure tick(s: speed)`"),
        ("procedure tick(s: integer); begin end;", 2, "the interface expects `procedure tick(s: speed)`"),
        ("procedure tick(var s: speed); begin end;", 2, "the interface expects `procedure tick(s: speed)`"),
        ("function tick(s: speed): speed; begin end;", 2, "the interface expects `procedure tick(s: speed)`"),
        (
            "procedure tick(s: speed); external;",
            2,
            "the interface expects `procedure tick(s: speed)`, with a body",
        ),
        ("TICK var stop: integer;", 2, "the interface expects `procedure stop`, with a body"),
        ("TICK procedure stop; task; begin end;", 2, "`stop` is a task, which starts by itself"),
        (
            "TICK procedure tick(s: real); begin end;",
            2,
            "`tick` is overloaded, and the host knows a routine only by its name",
        ),
        ("TICK var level: integer;", 2, "`level` must be `speed`, as the interface has it"),
        ("TICK const level = 1;", 2, "this hides the interface's variable `level`"),
        ("TICK procedure own; expected;", 2, "only the interface of a unit can say `expected`"),
        ("TICK var own: integer; optional;", 2, "only the interface of a unit can say `optional`"),
        ("TICK procedure own; waits; begin end;", 2, "only an `external` routine can say `waits` or `fails`"),
    ] {
        let errors = image("", &declarations.replace("TICK", TICK), "").expect_err(declarations);
        assert_eq!(errors.messages().next(), Some((Some(line), message)), "{declarations}");
    }
}

#[test]
fn the_new_words_are_still_free_as_names() {
    let declarations =
        "var a: integer; expected: integer; optional, waits: integer; procedure fails; external;";
    assert_eq!(exports("", &format!("{declarations} {TICK}"), "expected := optional; fails"), "level tick");
}

#[test]
fn bindings_are_made_only_of_a_unit_that_is_right() {
    let unit = |interface: &str| format!("unit u; interface {interface} implementation end.");
    for (text, message) in [
        ("program p; begin end.".into(), "this is a program, not a unit"),
        (unit("type p = ^integer; procedure a(x: p); expected;"), "`p` cannot cross between script and host"),
        (unit("var s: set of char; optional;"), "`set of char` cannot cross between script and host"),
        (unit("procedure a; expected; procedure A; optional;"), "`A` is asked of the script twice"),
        (unit("procedure a; task; expected;"), "the host calls no task, so none can be asked for"),
        (
            unit("procedure a; external; procedure b; external name 'A';"),
            "the host could not tell `A` from `a`",
        ),
        (
            unit(&format!("procedure {}; external;", "a".repeat(256))),
            "bindings take names of at most 255 characters",
        ),
    ] {
        let errors = Interface::read(&Source::new("u.pas", &text), &Options::default()).err().expect(&text);
        assert_eq!(errors.messages().next().map(|(_, it)| it), Some(message));
    }
}
