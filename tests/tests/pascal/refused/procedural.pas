type unary = function(x: integer): integer; action = procedure;
var f: unary; a: action; n: integer;
function half(x: real): real; begin half := x / 2 end;
procedure send(callback: unary); external;
procedure outer;
  function inner(x: integer): integer; begin inner := x end;
begin f := @inner end;
begin
  f := @half;
  f := @abs;
  a := f;
  n := a();
  n := f(1, 2);
  writeln(f);
  if @n = nil then
end.
