//! What `run` counts and shows: `--coverage`, `--profile`, `--stats` and `--dump`.

use crate::folder::Folder;

const SUM: &str = "uses twice;|var i, sum: integer;|begin|for i := 1 to 5 do|sum := sum + doubled(i);|if sum = 0 then|write('never');|\
                   write(sum div (sum - 30))|end.";

fn folder() -> Folder {
    let folder = Folder::with("sum.pas", SUM);
    folder.write("twice.pp", "unit twice; interface function doubled(n: integer): integer; implementation\nfunction doubled; begin doubled := 2 * n * n div n end; end.");
    folder
}

#[test]
fn coverage_has_each_file_by_its_whole_path_even_after_a_trap() {
    let folder = folder();
    folder.run("run sum.pas --coverage sum.info", "").fails_with(3, "division by zero");
    let lcov = String::from_utf8(folder.read("sum.info")).unwrap();
    let records = Vec::from_iter(lcov.split_terminator("end_of_record\n").map(|record| {
        let path = std::path::Path::new(record.lines().nth(1).unwrap().strip_prefix("SF:").unwrap());
        assert!(path.is_absolute() && path.is_file());
        Vec::from_iter(record.lines().filter_map(|line| line.strip_prefix("DA:"))).join(" ")
    }));
    assert_eq!(records, ["3,1 4,5 5,5 6,1 7,0 8,1 9,0", "2,5"]);
}

#[test]
fn what_cannot_be_counted_is_refused_and_no_input_is_overwritten() {
    let folder = folder();
    folder
        .run("run sum.pas --coverage a.info -O1", "")
        .fails_with(2, "--coverage counts the book's stack code");
    folder.run("build sum.pas --strip", "").succeeds_with("");
    folder
        .run("run sum.pmi --coverage a.info", "")
        .fails_with(2, "sum.pmi: the image is optimised, so --coverage needs its source");
    folder
        .run("run sum.pmi --profile", "")
        .fails_with(2, "sum.pmi: the image is stripped, so --profile needs its source");
    folder.write("ok.pas", "uses twice; begin end.");
    folder
        .run("run ok.pas --coverage twice.pp", "")
        .fails_with(2, "twice.pp: the output would overwrite the input");
    assert_eq!(folder.names(), ["ok.pas", "sum.pas", "sum.pmi", "twice.pp"]);
}

#[test]
fn a_profile_names_inlined_routines_and_adds_up_to_the_fuel_of_a_plain_run() {
    let folder = folder();
    let (plain, ran) =
        (folder.run("run sum.pas --stats", "").stderr, folder.run("run sum.pas --profile", "").stderr);
    let (routines, lines) = ran.split_once("\n\n").unwrap();
    assert!(
        routines.contains("  doubled, at twice.pp:2")
            && lines.contains("  sum.pas:5  sum := sum + doubled(i);\n"),
        "{ran}"
    );
    for table in [routines, lines] {
        let rows = table.lines().filter(|row| row.contains("% "));
        let fuel: u64 = rows.map(|row| row.split_whitespace().nth(2).unwrap().parse::<u64>().unwrap()).sum();
        assert!(plain.starts_with(&format!("fuel used: {fuel}\n")), "{plain}{ran}");
    }
}

#[test]
fn stats_count_the_authors_mnemonics_in_the_books_code_alone() {
    let folder = Folder::with("a.p", "ldc i 2|again: dec i 1|dpl i|ldc i 0|equ i|fjp again|stp");
    let counts = "instructions: 12\n  ldc: 3\n  dec: 2\n  dpl: 2\n  equ: 2\n  fjp: 2\n  stp: 1\n";
    assert_eq!(
        folder.run("run a.p --stats -O0", "").stderr,
        format!("fuel used: 1\npeak STORE: 3 cells\n{counts}")
    );
    assert!(!folder.run("run a.p --stats", "").stderr.contains("instructions"));
    folder.write("a.txt", "ssp 1\nLDC 1.5\nldc 2\nadd\nprint\nstp");
    let counts = "peak STORE: 3 cells\ninstructions: 6\n  ldc: 2\n  add: 1\n  print: 1\n  ssp: 1\n  stp: 1\n";
    assert!(folder.run("run a.txt --stats -O0", "").stderr.ends_with(counts));
}

#[test]
fn a_dump_has_the_registers_and_live_cells_at_the_end_and_at_a_trap() {
    let folder = Folder::with("a.txt", "ssp 2; lda 0 1; ldc -7; ldc 2; div; sto; stp;");
    let ran = folder.run("run a.txt --store 100 --dump", "");
    let dump =
        "PC = 6  SP = 1  MP = 0  EP = -1  NP = 100\nstack:\n        0  0\n        1  -4\nheap: empty\n";
    assert_eq!((ran.status, &ran.stdout[..], &ran.stderr[..]), (0, "", dump));
    folder.write("a.p", "ldc i 5\nchk 0 3\nstp");
    folder.run("run a.p --store 9 --dump", "").fails_with(
        3,
        "PC = 1  SP = 0  MP = 0  EP = 0  NP = 9\nstack:\n        0  5\nheap: empty\na.p:2: trap",
    );
}

#[test]
fn a_trace_has_the_authors_labels_and_instructions() {
    let folder = Folder::with("a.p", "ujp Finish|Finish: stp");
    assert!(folder.run("run a.p --trace", "").stderr.contains(" ujp Finish "));
    folder.write("a.txt", "ldc 1.5\nprint");
    assert_eq!(folder.run("run a.txt --trace", "").stderr.lines().count(), 3);
}
