{$mode objfpc}
uses math;
type binary = function(a, b: integer): integer;
function area(a, b: integer): integer; overload; forward;
function area(a: integer): integer; overload; begin area := area(a, a) end;
function area: integer; overload; begin Result := area(2) end;
function area(a, b: integer): integer; begin area := a * b end;
function max(a, b, c: integer): integer; overload; begin Result := max(max(a, b), c) end;
function same(x: integer): integer; begin Result := x + 1 end;
function same(const x: string): string; begin Result := x + '!' end;
procedure joined;
  function area(const s: string): integer; overload; begin Result := length(s) end;
begin writeln(area('four'), ' ', area(3)) end;
procedure hidden;
  function same(x: double): double; begin Result := x / 2 end;
begin writeln(same(3):0:1) end;
var f: binary;
begin
  writeln(area, ' ', area(), ' ', area(3), ' ', area(area, 5), ' ', max(1, 7, 3), ' ', max(1, 2));
  writeln(same(same(1)), same(same('a'))); joined; hidden;
  f := @area; writeln(f(6, 7))
end.
