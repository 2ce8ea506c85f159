type point = record id: byte; x, y: double; weight: single end;
const origin: point = (id: 1; x: 0.1; y: -1e10; weight: 0.5);
var path: array[1..2] of point; p: ^double; n: integer = 3; start: double = 1.000000001;
procedure exchange(var a, b: double); var t: double; begin t := a; a := b; b := t end;
function total(const v: array of double): double; var k: double; begin Result := 0; for k in v do Result += k end;
function moved(a: point; by: double): point;
  procedure shift(var v: double); begin v := v + by end;
begin shift(a.x); shift(a.y); Result := a end;
function raised(x: double; n: integer): double; begin if n = 0 then exit(1); Result := x * raised(x, n - 1) end;
begin
  path[1] := origin; path[2] := moved(origin, 0.001); exchange(path[1].x, path[2].y);
  with path[2] do writeln(id, ' ', x:0:12, ' ', y:0:12, ' ', weight:0:1, ' ', path[1].x:0:4);
  new(p); p^ := raised(start, 10); p^ *= 2; writeln(p^:0:12); dispose(p);
  writeln(total([0.1, n, n / 7, start, origin.weight]):0:12, ' ', moved(origin, n / 7).x:0:12)
end.
