type pair = record a, b: integer end;
var n: array[-2..5] of integer; b: array[1..9] of byte; w: array[0..2] of int64 = (1, 5000000000, 3);
  t: array[0..4] of char = 'hello'; r: array[1..3] of pair; i: integer;
function total(const v: array of integer): integer;
begin if high(v) = 0 then total := v[0] else total := total(v[0..high(v) div 2]) + total(v[high(v) div 2 + 1..high(v)]) end;
procedure number(var v: array of byte); var k: integer; begin for k := 0 to high(v) do v[k] := k + 1 end;
procedure inner(var v: array of byte); begin number(v[1..high(v) - 1]); fillchar(v[0], 1, 9) end;
procedure spoil(v: array of integer); begin v[0] := 99; writeln(low(v), high(v), length(v), ' ', total(v)) end;
procedure say(const v: array of char); var c: char; begin for c in v do write(c); writeln(length(v)) end;
function first(const v: array of int64): int64; begin first := v[0] end;
procedure mark(var v: array of pair); begin v[high(v)].b := 7 end;
begin
  for i := -2 to 5 do n[i] := i * i;
  writeln(total(n), ' ', total(n[-2..0]), ' ', total(n[5..5])); spoil(n[1..3]); writeln(n[1]);
  fillchar(b, 9, 0); number(b[2..3]); inner(b[4..8]); for i := 1 to 9 do write(b[i]); writeln;
  i := 2; say(t[1..3]); say(t[i..i - 1]); mark(r[1..i]); writeln(first(w[1..2]), ' ', r[2].b)
end.
