type colour = (red, green); mixed = packed record kind: byte; size: word end;
var a: array[1..4] of colour; b: array[0..7] of byte; r: mixed; f: text; p: ^integer; s: single; w: word;
procedure open(const v: array of byte); begin fillchar(v[0], 1, 0) end;
begin
  fillchar(a, 8, 1);
  move(b, a, 4);
  move(b, r, 3);
  move(p, b, 4);
  move(1, b, 4);
  fillchar(f, sizeof(f), 0);
  writeln(sizeof(r));
  writeln(b[1..2]);
  open(w[1..2]);
  word(s) := 1;
  writeln(integer(s), cardinal(1.5));
  randomize
end.
