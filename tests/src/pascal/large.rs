//! Programs whose arrays dwarf their other needs, so that their true peak of STORE is known.

use std::fmt::Write;

use crate::{Dice, Generator};

/// A program whose first line is `{ N }`: the most cells that its arrays take at one time.
pub fn large_data(dice: &mut Dice) -> String {
    const SIZES: &[usize] = &[2000, 1, 40, 300, 3000, 9000];
    let globals = dice.range(2000..=9000) as usize;
    let mut text = format!(
        "program large;\ntype row = array[1..1500] of integer;\nvar n: integer; r: row; g: array[1..{globals}] of integer;\n"
    );
    // Each procedure's call, and the cells that it takes with all that it calls.
    let mut procedures: Vec<(String, usize)> = Vec::new();
    let calls = |dice: &mut Dice, procedures: &[(String, usize)]| {
        let called: Vec<_> = (0..3)
            .filter_map(|_| dice.part(|dice| dice.any(procedures).filter(|_| dice.chance(60))))
            .collect();
        let text: String = called.iter().map(|(call, _)| format!("  {call};\n")).collect();
        (text, called.iter().map(|&(_, cells)| cells).max().unwrap_or(0))
    };
    for number in 0..6 {
        dice.maybe(85, |dice| {
            let (size, (body, deeper)) = (dice.pick(SIZES), calls(dice, &procedures));
            let (mode, copied) = dice.pick(&[("var ", 0), ("const ", 0), ("", 1500)]);
            let change = if copied > 0 { "  x[n mod 1500 + 1] := n;\n" } else { "" };
            let _ = write!(
                text,
                "procedure p{number}({mode}x: row);\nvar a: array[1..{size}] of integer;\nbegin\n  \
                 a[n mod {size} + 1] := n; n := n + 7;\n{change}{body}  write(a[n mod {size} + 1] + x[n mod 1500 + 1])\nend;\n"
            );
            procedures.push((format!("p{number}(r)"), size + copied + deeper));
        });
    }
    let (body, deeper) = calls(dice, &procedures);
    let cells = globals + 1500 + deeper;
    format!(
        "{{ {cells} }}\n{text}begin\n  read(n); g[n] := 1; r[n] := 2;\n{body}  write(g[n mod 9 + 1], r[n mod 9 + 1])\nend.\n"
    )
}
