procedure p(a: integer; b: double); begin end;
procedure p(a: double; b: integer); begin end;
procedure p(x: integer; y: double); begin end;
procedure q(a: integer = 1; b: integer); begin end;
procedure r(var a: integer = 1); begin end;
procedure s(a: byte; b: char = 7); begin end;
procedure t(a: byte; b: byte = 7); begin end;
function later(n: integer): integer; forward;
function later(n: char): integer; begin end;
exports p;
begin
  p(1, 1);
  p('a', 1);
  p(nothing, 1);
  t
end.
