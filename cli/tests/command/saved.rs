//! Sources of every language, saved in every way, and files that are no source.

use crate::folder::Folder;

/// Each prints 7, has a comment that is not ASCII, and traps at line 4.
const PROGRAMS: [(&str, &str); 4] = [
    ("a.pas", "program a; { café }\nvar x: integer; begin\n  writeln(7); x := 0;\n  writeln(1 div x)\nend."),
    ("a.p", "ldc i 7 ; café\nldc i 7\n  out i\n  chk 0 0\nstp"),
    ("a.blk", "(block ; café\n\n  (print 7)\n  (print (quotient 1 0))\n)"),
    ("a.miam", "INIT; {{ café }}\n  JOIN, G, INT0, 1;\n  PRINT, 7;\n  OVER, 1, 0, &C1;\nPRINT, C1;"),
];

fn ways_of_saving(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: String, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let (whole, windows) = (format!("{text}\n"), text.replace('\n', "\r\n"));
    vec![
        text.into(),
        format!("\u{feff}{whole}").into(),
        format!("{windows}\r\n\x1a").into(),
        whole.replace('\n', "\r").into(),
        whole.replace(' ', "\t").into(),
        whole.chars().map(|c| c as u8).collect(),
        utf16(format!("\u{feff}{windows}"), u16::to_le_bytes),
        utf16(format!("\u{feff}{whole}"), u16::to_be_bytes),
        utf16(whole, u16::to_le_bytes),
    ]
}

#[test]
fn every_way_of_saving_gives_the_same_output_and_lines() {
    let folder = Folder::with("a.p", "");
    for (name, text) in PROGRAMS {
        let wrong =
            text.lines().zip(1..).map(|(line, n)| if n == 3 { format!("?{line}") } else { line.into() });
        for (text, status, line, output) in [(text, 3, 4, "7"), (&Vec::from_iter(wrong).join("\n"), 1, 3, "")]
        {
            for bytes in ways_of_saving(text) {
                folder.write(name, bytes);
                let ran = folder.run(&format!("run {name}"), "");
                ran.fails_with(status, &format!("{name}:{line}:"));
                assert_eq!(ran.stdout.trim(), output);
            }
        }
    }
}

#[test]
fn what_is_no_source_is_called_what_it_is() {
    for (name, text) in PROGRAMS {
        let folder = Folder::with("a.txt", text);
        folder.run("run a.txt", "").fails_with(2, "a.txt: unknown extension");
        let files: [(&[u8], &str); 5] = [
            (b"", "the file is empty"),
            (b"\xff\xfe\r\0\n\0", "the file is empty"),
            (b"\x7fELF\x02\x01\x01\0\0", "this is a binary file"),
            (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "this is a binary file"),
            (&vec![b' '; (16 << 20) + 1], "the source is larger than the limit of 16 MiB"),
        ];
        for (bytes, message) in files {
            folder.write(name, bytes);
            folder.run(&format!("run {name}"), "").fails_with(1, &format!("{name}: {message}"));
        }
        std::fs::create_dir(folder.path(&format!("d{name}"))).unwrap();
        folder.run(&format!("run d{name}"), "").fails_with(2, "directory");
    }
}
