{$mode delphi}
type source = function: integer; unary = function(x: double): double; step = procedure;
var n: integer = 0;
function next: integer; begin inc(n); Result := n end;
function half(x: double): double; begin Result := x / 2 end;
procedure hello; begin write('hello ') end;
function pick: unary; begin Result := half end;
function two(s: source): integer; begin Result := s; Result := 10 * Result + s() end;
const steps: array[1..2] of step = (hello, nil);
var s, t: source; u: unary; p: step;
begin
  s := next; t := s; writeln(n, ' ', assigned(t), ' ', n);
  writeln(s); writeln(t + 100); writeln(two(next)); writeln(two(s));
  writeln(@s = @t, ' ', @s = @next, ' ', @s <> nil, ' ', n);
  u := @half; write(u(3):0:2, ' '); u := pick(); writeln(u(5):0:2);
  p := hello; p; p(); steps[1]; p := nil; writeln(assigned(p), assigned(steps[2]))
end.
