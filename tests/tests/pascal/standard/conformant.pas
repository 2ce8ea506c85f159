{ Conformant arrays: by value and by reference, rows of them, and strings. }
program conformant(output);
type colour = (red, green, blue);
var m: array[2..3, -1..1] of integer; v, w: array[5..7] of integer; shades: array[colour] of real; i, j: integer;
  flags: array[boolean] of integer;

function sum(var a: array[low..high: integer] of integer): integer;
var i, total: integer;
begin total := 0; for i := low to high do total := total + a[i]; sum := total end;

procedure rows(var a: array[r1..r2: integer; c1..c2: integer] of integer);
var r: integer;
begin
  for r := r1 to r2 do write(sum(a[r]):4);
  a[r1] := a[r2]; writeln(a[r1, c2]:4, c1:3)
end;

procedure scratch(a: array[low..high: integer] of integer);
label 1;
  procedure escape; begin goto 1 end;
begin a[low] := 1000; escape; 1: write(sum(a):5) end;

procedure assign(var a, b: array[low..high: integer] of integer); begin a := b end;
procedure last(a: array[low..high: colour] of real); begin write(a[high]:4:1, ord(low):2) end;
procedure first(a: array[low..high: boolean] of integer); begin writeln(a[low]:2) end;

procedure backwards(s: packed array[low..high: integer] of char);
var i: integer;
begin for i := high downto low do write(s[i]); writeln end;

begin
  for i := 2 to 3 do for j := -1 to 1 do m[i, j] := i * 10 + j;
  rows(m);
  for i := 5 to 7 do v[i] := i;
  scratch(v); scratch(m[2]); assign(w, v); writeln(sum(w):4);
  shades[blue] := 0.5; last(shades); flags[false] := 4; first(flags);
  backwards('stressed')
end.
