//! The tables of the manual come from the declarations, and its example of P-code runs.

use pmachine_compiler::Language;
use pmachine_core::TrapKind;
use pmachine_core::isa::{self, Info, Kind};
use pmachine_tests::{Run, assert_file_holds, image, repository, text_of};

fn written(row: &Info) -> String {
    let operand = |&(name, kind): &(&'static str, Kind)| match kind {
        Kind::Any if name != "t" => name.to_uppercase(),
        Kind::Any => "T".into(),
        Kind::Unchecked => "[T]".into(),
        Kind::Number => "N".into(),
        Kind::Whole => "[W]".into(),
        Kind::Bits => "[B]".into(),
        Kind::AddressType => "a".into(),
        Kind::RealType => "r".into(),
        Kind::IntegerType => "i".into(),
        Kind::Results => "[KIND]".into(),
        _ => name.into(),
    };
    match row.opcode {
        isa::stack::LdcWide::OPCODE => return "ldc L q".into(),
        isa::stack::ConvWide::OPCODE => return "conv FROM TO".into(),
        isa::stack::Wide::OPCODE => return "OPERATION L".into(),
        _ => {}
    }
    row.operands[..row.written].iter().fold(row.mnemonic.into(), |text, it| text + " " + &operand(it))
}

/// Puts a table between `<!-- name -->` and the next `<!-- end -->`.
fn with_table(page: &str, name: &str, titles: &[&str], rows: impl Iterator<Item = String>) -> String {
    let marker = format!("<!-- {name} -->\n");
    let (before, rest) = page.split_once(&marker).expect("the page has the marker");
    let after = &rest[rest.find("<!-- end -->").expect("the table has an end")..];
    let rows: String = rows.map(|row| format!("| {row} |\n")).collect();
    format!("{before}{marker}| {} |\n|{}\n{rows}{after}", titles.join(" | "), " --- |".repeat(titles.len()))
}

#[test]
fn the_tables_are_those_of_the_declarations() {
    let path = repository("docs/pcode.md");
    let instruction =
        |row: &Info| format!("`{}` | {} | {} | {:02x}", written(row), row.effect, row.meaning, row.opcode);
    let instructions = isa::stack::TABLE.iter().map(instruction);
    let page = with_table(
        &text_of(&path),
        "stack form",
        &["instruction", "stack", "meaning", "opcode"],
        instructions,
    );
    let operation = |operation: &isa::wide::Operation| {
        let ([x, y], z) = operation.cells();
        let names = |cells: u8, name: &str| {
            ["".into(), format!("{name} "), name.to_uppercase() + " "][usize::from(cells)].clone()
        };
        let stack = format!("{}{}→ {}", names(x, "x"), names(y, "y"), names(z, "z"));
        let letters =
            Vec::from_iter(operation.letters().chars().map(|letter| format!("`{letter}`"))).join(" ");
        let (mnemonic, meaning) = (operation.mnemonic(), operation.meaning());
        format!("`{mnemonic}` | {letters} | {} | {meaning} | {:02x}", stack.trim(), *operation as u8)
    };
    let titles = ["operation", "letters", "stack", "meaning", "number"];
    let page = with_table(&page, "wide", &titles, isa::wide::Operation::ALL.iter().map(operation));
    let traps = TrapKind::ALL.iter().map(|&kind| format!("`{}` | {kind} | {}", kind.name(), kind as u8));
    assert_file_holds(&path, &with_table(&page, "traps", &["name", "message", "number"], traps));
}

#[test]
fn the_table_of_slot_form_is_that_of_the_declarations() {
    let path = repository("docs/image.md");
    let instruction = |row: &Info| {
        let names: String = row.operands.iter().map(|(name, _)| format!(" {name}")).collect();
        let sizes: Vec<_> = row.operands.iter().map(|(_, kind)| kind.size().to_string()).collect();
        format!("{:02x} | `{}{names}` | {} | {}", row.opcode, row.mnemonic, sizes.join(" "), row.meaning)
    };
    let (titles, rows) =
        (["opcode", "instruction", "sizes", "meaning"], isa::slot::TABLE.iter().map(instruction));
    assert_file_holds(&path, &with_table(&text_of(&path), "slot form", &titles, rows));
}

#[test]
fn the_first_example_prints_what_it_says() {
    let page = text_of(&repository("docs/pcode.md"));
    let example = page.split("```").nth(1).unwrap().trim_start_matches("text");
    let output = Run::default().image(&image(example, Language::Pcode, true)).output;
    assert!(example.ends_with(&format!("; prints {output}\n")), "{output}");
}
