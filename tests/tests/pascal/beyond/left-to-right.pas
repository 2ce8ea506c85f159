{ An operand has the value that it had when its turn came, whatever a later one does to it. }
type short = string[20]; trio = array[1..3] of byte; code = packed array[1..3] of char;
var s, t: short; row: trio; name: code; list: array[1..2] of short; i: integer;

function changed: short;
begin s := 'new'; row[1] := 9; name := 'zzz'; i := 2; changed := '!' end;

function one: integer;
begin s := 'new'; one := 1 end;

function last: code;
begin name := 'zzz'; last := 'zzz' end;

procedure show(a, b: short); begin writeln(a, b) end;
procedure first(a: trio; b: short); begin writeln(a[1], b) end;
procedure swap(var a, b: short); begin a := b + a; b := a + b end;

procedure start; begin s := 'old'; row[1] := 1; name := 'abc'; i := 1 end;

begin
  start; t := s + changed + s; writeln(t);
  start; s := s + changed + s; writeln(s);
  start; s := changed + s; writeln(s);
  start; s := s + s + s; writeln(s);
  start; s := (s + '-' + s) + '.'; writeln(s);
  start; s := concat(concat(s, '-'), s); writeln(s);
  start; s := '<' + s; writeln(s);
  start; writeln(s = copy('old', one, 3), ' ', name < last);
  start; writeln(copy(s, one, 2));
  start; writeln(pos(s, 'an old' + changed));
  start; show(s, changed);
  start; first(row, changed);
  start; t := 'ab'; insert(s, t, one); writeln(t);
  start; insert(s, s, 2); writeln(s);
  start; list[1] := ''; list[2] := ''; list[i] := name + changed; writeln(list[1], '/', list[2]);
  start; swap(s, s); writeln(s)
end.
