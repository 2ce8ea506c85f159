//! Generates short `for` loops with constant bounds, which the optimiser may unroll, around what it may fuse.

use crate::Dice;

const DECLARATIONS: &str = "type pair = record x, y: integer end; line = array[-40..80] of byte;
var
  a, b: array[-40..80] of integer;
  bytes: line;
  lines: array[0..3] of line;
  pairs: array[-40..80] of pair;
  grid: array[0..2, -40..80] of integer;
  longs: array[-40..80] of int64;
  hash, pass, k: integer;
";

/// `@` stands for an index near the counter, and `#` for a small number.
const STATEMENTS: &[&str] = &[
    "s := s + a[@]",
    "s := s * 3 + b[@]",
    "a[@] := s",
    "b[@] := #",
    "a[@] := b[@]",
    "a[@] := a[@] + 1",
    "b[@] := b[@] + t",
    "t := t xor bytes[@]",
    "bytes[@] := s and 255",
    "s := s + pairs[@].y",
    "pairs[@].x := t",
    "s := s + grid[row, @]",
    "grid[row, @] := s",
    "grid[row, @] := grid[2 - row, @]",
    "longs[@] := longs[@]",
    "text[@] := text[@]",
    "text[@] := t and 127",
    "text[@] := bytes[@]",
    "s := s + text[@]",
    "t := text[@]",
    "t := i",
    "s := s + i",
    "t := s; s := a[@]",
    "s := s + a[i + t]",
    "if a[@] = # then break",
    "if b[@] > s then begin t := i; break end",
    "if a[@] <> # then continue",
    "if bytes[@] = 7 * # then exit(i)",
    "if odd(a[@]) then s := s + 1 else t := #",
    "if (s >= #) and (s <= 4 + #) then t := t + 1",
    "if (t > 4 + #) or (t < #) then s := #",
    "if cardinal(s) < cardinal(t) then s := t",
    "if cardinal(t) <= cardinal(a[@]) then t := t - 1",
    "if cardinal(s) > 5 then t := #",
];

/// A program whose routines have such loops, and that writes all that they change. It may trap.
pub fn counted_loops(dice: &mut Dice) -> String {
    let routines = dice.range(1..=3);
    let mut text = String::from(DECLARATIONS);
    for number in 0..routines {
        text += &format!(
            "function f{number}(var text: line; row, s, t: integer): integer;\nvar i: integer;\nbegin\n"
        );
        text += "  row := row mod 3; if row < 0 then row := 0;\n";
        (0..dice.range(1..=2)).for_each(|_| text += &counted_loop(dice));
        text += &format!("  write(s, ' ', t, ' ');\n  f{number} := {}\nend;\n", dice.pick(&["s", "t", "i"]));
    }
    text += "begin\n  for k := -40 to 80 do begin\n";
    text += "    a[k] := k * k mod 11 - 3; b[k] := k * 7 mod 5; bytes[k] := (k + 40) * 7 mod 64;\n";
    text += "    lines[k and 3][k] := k + 40; pairs[k].y := k; longs[k] := k\n  end;\n  for pass := 0 to 3 do begin\n";
    for number in 0..routines {
        text += &format!(
            "    writeln(f{number}(lines[pass], pass, pass - 1, a[pass]), f{number}(bytes, 1, 2, pass));\n"
        );
    }
    text += "    for k := -40 to 80 do hash := (hash * 31 + a[k] mod 999 + b[k] mod 998 + bytes[k] + lines[pass][k]\n";
    text += "      + pairs[k].x mod 997 + grid[pass mod 3, k] mod 996 + longs[k]) mod 1000003;\n";
    text + "    writeln(hash)\n  end\nend.\n"
}

fn counted_loop(dice: &mut Dice) -> String {
    let low = dice.range(-20..=20);
    let high = low + dice.range(0..=9) + dice.weighted(&[(2, 0), (1, 10), (1, 27)]);
    let bounds = if dice.chance(60) { format!("{low} to {high}") } else { format!("{high} downto {low}") };
    let mut text = format!("  for i := {bounds} do begin\n");
    for _ in 0..dice.weighted(&[(3, 1), (3, 2), (1, 3)]) {
        text += "    ";
        for character in dice.pick(STATEMENTS).chars() {
            match character {
                '@' => text += dice.pick(&["i", "i", "i + 1", "i - 3"]),
                '#' => text += &dice.range(0..=6).to_string(),
                _ => text.push(character),
            }
        }
        text += ";\n";
    }
    text + "  end;\n"
}
