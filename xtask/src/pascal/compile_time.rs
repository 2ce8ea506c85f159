//! `cargo xtask compile-time`: how long `pmachine build` takes on large Pascal programs.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;

use crate::product;

/// Measure the time to compile 10,000 and 100,000 lines of Pascal
#[derive(clap::Args)]
pub struct CompileTime {
    /// How many runs the median is taken of
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u8).range(1..))]
    runs: u8,
}

const GLOBALS: &str = "type
  link = ^node;
  node = record key: integer; weight: real; next: link end;
var
  table: array[1..100] of integer;
  list: link;
  total: integer;
";

const LOCALS: &str = "var\n  i, sum: integer;\n  p: link;\nbegin\n";

/// Everyday statements, in which `#` stands for a number that makes each copy differ.
const STATEMENTS: &str = "  sum := 0;
  for i := 1 to 100 do
    if odd(table[i]) and (table[i] > #) then
      sum := sum + table[i] div 3
    else
      table[i] := (table[i] + i * #) mod 1000;
  p := list;
  while (p <> nil) and (p^.key < sum) do begin
    p^.weight := p^.weight * 0.5 + #;
    p := p^.next
  end;
  case sum mod 4 of
    0: total := total + 1;
    1, 2: writeln('step #: ', sum:6);
    3: total := total - sum
  end;
";

/// A program of about `lines` lines: many procedures that each call the one before, or a single one.
fn program(lines: usize, is_one_procedure: bool) -> String {
    let statements = |n: usize| STATEMENTS.replace('#', &n.to_string());
    let part = |n: usize| match is_one_procedure {
        true => statements(n),
        false => {
            format!("procedure p{n};\n{LOCALS}{}  if sum > total then p{}\nend;\n", statements(n), n - 1)
        }
    };
    let count = lines / part(1).lines().count();
    let parts: String = (1..=count).map(part).collect();
    match is_one_procedure {
        true => format!("{GLOBALS}procedure p;\n{LOCALS}{parts}end;\nbegin p end.\n"),
        false => format!("{GLOBALS}procedure p0; begin end;\n{parts}begin p{count} end.\n"),
    }
}

impl CompileTime {
    pub fn execute(self) -> Result<()> {
        let (pmachine, folder) = (product::pmachine("release")?, product::scratch("compile-time")?);
        println!("| seconds of CPU | 10,000 lines | 100,000 lines | ratio |\n| --- | --- | --- | --- |");
        for (shape, is_one_procedure) in [("many procedures", false), ("one procedure", true)] {
            for level in ["-O1", "-O0"] {
                let mut seconds = Vec::new();
                for lines in [10_000, 100_000] {
                    let source = folder.join(format!("{}-{lines}.pas", shape.replace(' ', "-")));
                    std::fs::write(&source, program(lines, is_one_procedure))?;
                    seconds.push(self.median(&pmachine, &source, level)?.as_secs_f64());
                }
                println!(
                    "| {shape}, `{level}` | {:.3} | {:.2} | {:.1} |",
                    seconds[0],
                    seconds[1],
                    seconds[1] / seconds[0]
                );
            }
        }
        Ok(())
    }

    fn median(&self, pmachine: &Path, source: &Path, level: &str) -> Result<Duration> {
        let mut times = Vec::new();
        for _ in 0..self.runs {
            times.push(product::cost_of_compiling(pmachine, source, level)?.0);
        }
        times.sort();
        Ok(times[times.len() / 2])
    }
}
