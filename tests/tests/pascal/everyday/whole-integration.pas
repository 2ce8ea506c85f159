program Integration;
{$mode objfpc}
type
  TFunc = function(x: Double): Double;

function Reciprocal(x: Double): Double; begin Result := 1 / x end;
function Cube(x: Double): Double; begin Result := x * x * x end;
function Bell(x: Double): Double; begin Result := Exp(-Sqr(x) / 2) / Sqrt(2 * Pi) end;

function Simpson(f: TFunc; a, b: Double; n: Integer = 200): Double;
var
  h: Double;
  i: Integer;
begin
  h := (b - a) / n;
  Result := f(a) + f(b);
  for i := 1 to n - 1 do
    Result += (2 + 2 * Ord(Odd(i))) * f(a + i * h);
  Result *= h / 3;
end;

begin
  WriteLn(Simpson(@Cube, 0, 1):14:10);
  WriteLn(Simpson(@Reciprocal, 1, 100, 1000):14:10);
  WriteLn(Simpson(@Bell, -1.96, 1.96):14:10);
end.
