program Pell;
{$MODE OBJFPC}
uses SysUtils;

procedure Solve(n: LongInt; out x, y: Int64);
var a0, a, m, d: LongInt; px, py, t: Int64;
begin
  a0 := Trunc(Sqrt(n)); a := a0; m := 0; d := 1;
  px := 1; py := 0; x := a0; y := 1;
  while Sqr(x) - n * Sqr(y) <> 1 do begin
    m := d * a - m;
    d := (n - m * m) div d;
    a := (a0 + m) div d;
    t := a * x + px; px := x; x := t;
    t := a * y + py; py := y; y := t;
  end;
end;

var n: LongInt; x, y: Int64;
begin
  for n in [2, 13, 29, 53, 61] do begin
    Solve(n, x, y);
    WriteLn(Format('x^2 - %2d y^2 = 1 for x = %11d and y = %10d', [n, x, y]));
  end;
end.
