type point = record x, y: longint end;
var w: array[0..3] of word; h: array[1..3] of smallint; p: array[0..2] of point; b: array[0..15] of byte; i: longint;
  flags: array[0..3] of boolean; l: array[0..1] of int64; names: array[1..2] of string[3];
function first_word(const v: array of byte): longint; begin move(v[0], Result, 4) end;
function size(const v: array of int64): longint; begin Result := sizeof(v) end;
begin
  for i := 0 to 15 do b[i] := 240 + i;
  fillchar(w, sizeof(w), 0); move(b, w[1], 5); move(b[3], h, 6); writeln(w[0], ' ', w[1], ' ', w[3], ' ', h[1], ' ', h[3]);
  move(w[1], w[0], 5); writeln(w[0], ' ', w[1], ' ', w[2]); move(w[0], w[1], 3); writeln(w[1], ' ', w[2]);
  for i := 0 to 2 do begin p[i].x := i; p[i].y := -i end;
  move(p[0], p[1], 2 * sizeof(point)); writeln(p[2].x, p[2].y, ' ', sizeof(p), ' ', comparebyte(p[0], p[1], 8));
  fillchar(flags, 4, 0); fillchar(flags[1], 2, true); writeln(flags[0], flags[1], flags[2], flags[3]);
  move(b, l, 16); writeln(hexstr(l[1], 16), ' ', size(l), ' ', first_word(b[2..9]));
  names[1] := 'abc'; move(names[1], names[2], sizeof(names[1])); writeln(names[2])
end.
