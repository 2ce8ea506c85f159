type node = record key, other: integer; row: array[0..1] of integer end;
var i: integer; p: ^node; c: char; m: array[1..3, 2..5] of integer; n: node; counts: array[char, boolean] of integer;
begin
  i := m[i, i];       // 17 18: ldc a 8; ldo i 5; chk 1 3; ixa 4; ldo i 5; chk 2 5; ixa 1; dec a 6; ind i
  i := counts[c, true];  // 18: ldc a 24; ldo c 7; ixa 2; ldc b t; ixa 1; ind i
  i := n.other;       // 21 23 24: ldc a 20; inc a 1; ind i
  new(p);             // 22: ldc a 6; ldc i 4; new
  i := p^.row[i]      // 25 26: ldo a 6; chknil; inc a 2; ldo i 5; chk 0 1; ixa 1; ind i
end.
