//! The picture of STORE.

use serde_json::{Value, json};

use crate::user::{User, cells, has_ended, rows};

fn steps(user: &mut User, count: usize) -> Value {
    (0..count).map(|_| user.go("instruction")).last().unwrap()
}

fn titles(view: &Value) -> Vec<&str> {
    view["picture"]["braces"]
        .as_array()
        .unwrap()
        .iter()
        .map(|brace| brace["title"].as_str().unwrap())
        .collect()
}

/// Each cell is in one row, and there are few rows.
fn assert_whole(view: &Value) {
    let mut next = 0;
    for row in rows(view) {
        assert_eq!(row.get("address").unwrap_or(&row["start"]), next);
        next = row["end"].as_i64().unwrap_or(next + 1);
    }
    assert_eq!(view["picture"]["cells"], next);
    assert!(rows(view).len() < 300, "{} rows", rows(view).len());
}

#[test]
fn static_and_dynamic_links_part_in_a_recursion() {
    let mut user = User::pascal(include_str!("../../../examples/links.pas"));
    user.break_at(&[11]);
    let view = user.go("run");
    assert_eq!(titles(&view), ["main program", "outer", "add", "add"]);
    assert_eq!(
        cells(&view, |cell| cell["arrow"] == "static"),
        ["6 static link = 0", "13 static link = 5", "19 static link = 5"]
    );
    assert_eq!(
        cells(&view, |cell| cell["arrow"] == "dynamic"),
        ["7 dynamic link = 0", "14 dynamic link = 5", "20 dynamic link = 12"]
    );
    assert_eq!(
        cells(&view, |cell| cell["role"] == "variable"),
        ["10 limit = 2", "11 sum = 0", "17 n = 1", "23 n = 2"]
    );
    assert_eq!(cells(&user.go("line"), |cell| cell["isChanged"] == true), ["11 sum = 2"]);
}

#[test]
fn a_mark_is_named_before_its_call() {
    let view = steps(&mut User::pcode(include_str!("../../../../examples/trace.p")), 2);
    let names =
        ["5 result = 0", "6 static link = 0", "7 dynamic link = 0", "8 saved EP = 0", "9 return address = 0"];
    assert_eq!(cells(&view, |cell| cell["isChanged"] == true), names);
    assert_eq!(titles(&view), ["main program"]);
}

#[test]
fn a_cell_is_read_as_it_was_written() {
    let source = "ssp 1\nldc r 1.5\nsro r 0\nldc c 'x'\nldc b t\nldc u 4000000000\nldc d 0.1\nldc i 3\nconv i r\n\
                  ldc i 9\nsro i 500\nstp";
    let view = User::pcode(source).go("run");
    let texts =
        Vec::from_iter(rows(&view).iter().filter_map(|row| row["text"].as_str().filter(|it| !it.is_empty())));
    assert_eq!(texts, ["1.5", "'x'", "true", "4000000000", "0.1", "(high half)", "3.0", "9"]);
}

#[test]
fn parts_of_variables_have_their_paths() {
    let source = "type cell = record x: real; c: (red, green) end;
        var a: array[-1..9000] of cell; w: packed array[1..5] of char;
        procedure stop(var x: real); begin assert(false) end;
        begin a[4000].x := 0.5; a[9000].c := green; w := 'hello'; stop(a[4000].x) end.";
    let view = User::with(source, "pascal", false, 20_000).go("run");
    let named = cells(&view, |cell| cell["role"] == "variable").join("\n");
    for part in [
        " a[-1].x = 0.0",
        " a[4000].x = 0.5",
        " a[9000].c = green",
        " w[1]… = 'h' 'e' 'l' 'l'",
        " w[5] = 'o'",
        " @x = ",
    ] {
        assert!(named.contains(part), "{part} is not in {named}");
    }
    assert_whole(&view);
}

#[test]
fn the_heap_is_named_from_the_pointers() {
    let view = User::pascal(include_str!("../../../examples/list.pas")).go("run");
    assert_eq!(titles(&view), ["main program", "head^", "head^.next^", "head^.next^.next^"]);
    assert_eq!(
        cells(&view, |cell| cell["arrow"] == "pointer"),
        ["5 head = @994", "995 next = @996", "997 next = @998"]
    );
}

#[test]
fn each_task_has_its_stack() {
    let mut user = User::pascal(include_str!("../../../examples/tasks.pas"));
    user.break_at(&[20]);
    let view = user.go("run");
    assert_eq!(
        (titles(&view), &view["task"]),
        (vec!["main program", "task producer", "task consumer"], &json!("consumer"))
    );
    assert_eq!(cells(&view, |cell| cell["role"] == "variable"), ["5 item = 1", "18 i = 2", "33 count = 1"]);
    assert_eq!(rows(&view).iter().filter(|row| row["hides"] == "record").count(), 2);
}

#[test]
fn a_deep_stack_is_folded_and_can_be_opened() {
    let source =
        "procedure down(n: integer); var p: ^integer; begin new(p); down(n + 1) end; begin down(1) end.";
    let mut user = User::with(source, "pascal", false, 40_000);
    let view = user.go("run");
    assert_whole(&view);
    let fold = rows(&view).iter().find(|row| row["frames"].as_u64() > Some(4000)).unwrap();
    let opened = user.tell(json!({ "ask": "unfold", "start": fold["start"], "end": fold["end"] }));
    assert_eq!(rows(&opened).len(), rows(&view).len() + 64);
    assert_eq!(user.ask(json!({ "ask": "find", "text": "5 + 7 * 999 + 5" })), json!({ "Ok": 7003 }));
    assert_eq!(cells(&user.view(), |cell| cell["address"] == 7003), ["7003 n = 1000"]);
    for text in ["40000", "nothing", "1.5", ""] {
        assert!(user.ask(json!({ "ask": "find", "text": text }))["Err"].is_string(), "{text}");
    }
    assert_eq!(user.tell(json!({ "ask": "fold" })), view);
}

#[test]
fn any_program_can_be_drawn() {
    let instructions = [
        "ldc i #",
        "ldc a #",
        "ldc l #",
        "mst 0",
        "mst 1",
        "cup 0 start",
        "cup 1 next",
        "smp 0",
        "cupi 0 #",
        "retp",
        "retf",
        "ssp 9",
        "sep 4",
        "str i 0 1",
        "str a 0 2",
        "str i 0 4",
        "sro i #",
        "sto a",
        "sto l",
        "ind a",
        "new",
        "trim",
        "alloc",
        "release",
        "copy",
        "movs 2",
        "ljp",
        "yield",
        "pop",
        "lod a 2 #",
    ];
    let mut seed = 1u64;
    let mut random = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % bound
    };
    let mut drawn = 0;
    for round in 0..150 {
        let mut code = |count: usize| {
            String::from_iter((0..count).map(|_| {
                let number = ["0", "1", "2", "7", "12", "20", "-1", "2147483647"][random(8)];
                format!(
                    "ldc i {}\n{}\n",
                    random(30),
                    instructions[random(instructions.len())].replace('#', number)
                )
            }))
        };
        let head = if round % 2 == 0 { ".task start \"t\" 40\nssp 6\nstp" } else { "ssp 6" };
        let source = format!("{head}\nstart: ssp 7\n{}next: {}stp", code(4), code(8));
        let mut user = User::default();
        if user.load(&source, "pcode", false, 80)["problems"] != json!([]) {
            continue;
        }
        for view in (0..40).map(|_| user.go("instruction")) {
            assert_whole(&view);
            drawn += 1;
            if has_ended(&view) {
                break;
            }
        }
    }
    assert!(drawn > 1000, "{drawn}");
}

#[test]
fn the_library_is_folded_unless_the_user_goes_by_instructions() {
    let mut user = User::pascal("var x: real;\nbegin\nread(x)\nend.");
    let view = user.go("run");
    assert_eq!(titles(&view), ["main program"]);
    assert!(view["isInLibrary"] == true && view["meaning"]["text"].as_str().unwrap().starts_with("cup"));
    assert_eq!(rows(&view).iter().filter(|row| row["hides"] == "library").count(), 1);
    assert_whole(&view);
    let view = user.go("instruction");
    assert!(titles(&view).len() > 2 && view["meaning"]["text"] == "inb");
}

#[test]
fn variables_without_types_are_named_too() {
    let view = User::pcode(".var \"v\" 0 2\nldc r 0.5\nldc i 3\nstp").go("run");
    assert_eq!(cells(&view, |cell| cell["role"] == "variable"), ["0 v[0] = 0.5", "1 v[1] = 3"]);
}

#[test]
fn a_variable_of_the_block_language_is_named_while_its_block_is_open() {
    let mut user = User::with(include_str!("../../../../examples/factorial.blk"), "blk", false, 100);
    user.break_at(&[12]);
    assert_eq!(cells(&user.go("run"), |cell| cell["role"] == "variable"), ["5 i = 1"]);
    assert!(cells(&user.go("run"), |cell| cell["role"] == "variable").is_empty());
}

#[test]
fn a_fill_and_the_compilers_cells_are_told_apart() {
    let view = User::pcode("ssp 2\nldc a 0\nldc r 0.5\nldc i 2\nfill\nstp").go("run");
    assert_eq!(cells(&view, |cell| cell["role"] != "free"), ["0  = 0.5", "1  = 0.5"]);
    let view = User::pascal("var i, n: integer; begin n := 3; for i := 1 to n do n := 0 end.").go("run");
    assert_eq!(cells(&view, |cell| cell["role"] == "operand"), ["7 internal = 3"]);
}
