//! `cargo xtask growth`: checks that compiling takes time and memory in proportion to the source.

use anyhow::{Result, ensure};

use crate::product;

/// Ten times the source may cost this many times as much. Caches take their share; a square takes 100.
const MAX_RATIO: f64 = 30.0;

/// Each is a file's name and its text. What stands between `«` and `»` is repeated, with `#` for the
/// count from 0, `§` for the next, and `¤` for one far away. Outside, `§` is the last.
const SHAPES: &[(&str, &str)] = &[
    (
        "statements.pas",
        "var x, y: integer; begin read(x); y := 0; «y := (y + x * #) mod 1009;» write(y) end.",
    ),
    (
        "branches.pas",
        "procedure p(x, y: integer); begin «if x > # then y := y + 1 else x := x + y mod 3;» write(y) end;
         var z: integer; begin read(z); p(z, 1); p(z, 2) end.",
    ),
    (
        "loops.pas",
        "var a: array[1..9] of integer; i: integer; begin «for i := 1 to 9 do a[i] := a[i] + #;» write(a[1]) end.",
    ),
    (
        "procedures.pas",
        "var x: integer; «procedure p#(a: integer); begin if a > # then x := x + a end;»
         begin read(x); «p#(x);» write(x) end.",
    ),
    (
        "calls.pas",
        "var x: integer; function f0: integer; begin f0 := x end;
         «function f§: integer; begin x := x + 1; f§ := f# + 1 end;» begin read(x); write(f§) end.",
    ),
    (
        "variables.pas",
        "procedure p; var «v#,» v§: integer; begin read(v0); «v§ := v# + 1;» «if v# > 5 then v0 := v0 - v#;»
         write(v0) end; begin p; p end.",
    ),
    (
        "gotos.pas",
        "label «#,» §; var x: integer; begin read(x); «#: x := x + 1; if odd(x) then goto ¤;» §: end.",
    ),
    ("case.pas", "var x: integer; begin read(x); case x of «#0: x := #;» end; write(x) end."),
    ("sum.pas", "var x: integer; begin read(x); write(x «+ x + x + x») end."),
    ("fields.pas", "var r: record «f#: integer;» end; begin «with r do f# := #;» end."),
    ("straight.p", "ssp 6\n«ldo i 5\nin i\nadd i\nsro i 5»stp"),
    ("jumps.p", "ssp 6\n«l#: in i\nldc i #\nles i\nfjp l¤»stp"),
    ("calls.p", "ssp 5\nmst 0\ncup 0 p0\nstp\n«p#: ssp 5\nmst 1\ncup 0 p§\nretp»p§: ssp 5\nretp"),
    ("branches.blk", "(block (var x) (assign x 0) «(if (less? x #) (assign x (plus1 x)) (print x))»)"),
    ("variables.blk", "(block (var «x#») «(assign x# #)» «(print x#)»)"),
    ("gotos.blk", "(block «(label l#) (if (zero? #) (goto l¤) (print #))»)"),
    ("straight.miam", "INIT; JOIN, G, INT0, 1; «UP, &C1; PRINT, C1;»"),
    ("jumps.miam", "INIT; JOIN, G, LAB, 1; «COPY, LAB, L§, &C1; GOTO, C1; LABEL, L§;»"),
];

/// Compile programs of many shapes at two sizes, and compare processor time and peak memory
#[derive(clap::Args)]
pub struct Growth {
    /// How often the smaller program repeats its parts. Pascal has labels up to 9999
    #[arg(long, default_value_t = 999)]
    count: usize,
    /// Only the shapes whose names contain this
    #[arg(default_value = "")]
    only: String,
}

impl Growth {
    pub fn execute(self) -> Result<()> {
        let (pmachine, folder) = (product::pmachine("release")?, product::scratch("growth")?);
        let mut steep = Vec::new();
        println!("{:20}{:>24}{:>24}", "", "milliseconds", "megabytes");
        for (name, shape) in SHAPES.iter().filter(|(name, _)| name.contains(&self.only)) {
            for level in ["-O0", "-O1"] {
                let [small, large] = [self.count, 10 * self.count].map(|count| {
                    std::fs::write(folder.join(name), expand(shape, count))?;
                    let (time, bytes) = product::cost_of_compiling(&pmachine, &folder.join(name), level)?;
                    anyhow::Ok([time.as_secs_f64() * 1e3, bytes as f64 / 1e6])
                });
                let pairs = Vec::from_iter(small?.into_iter().zip(large?));
                let cells = pairs
                    .iter()
                    .map(|(small, large)| format!("{small:9.0}{large:8.0} ×{:<5.1}", large / small));
                println!("{name:16}{level} {}", String::from_iter(cells));
                if pairs.iter().any(|(small, large)| large / small > MAX_RATIO) {
                    steep.push(format!("{name} at {level}"));
                }
            }
        }
        ensure!(steep.is_empty(), "these grow more than {MAX_RATIO} times: {}", steep.join(", "));
        Ok(())
    }
}

fn expand(shape: &str, count: usize) -> String {
    let filled = |part: &str, at: usize| {
        let numbers = [('#', at), ('§', at + 1), ('¤', (at * 7919 + 13) % count)];
        numbers.iter().fold(part.to_owned(), |text, (mark, n)| text.replace(*mark, &n.to_string())) + "\n"
    };
    let parts = shape.split(['«', '»']).zip([count - 1, 0].into_iter().cycle());
    parts.flat_map(|(part, first)| (first..count).map(move |at| filled(part, at))).collect()
}
