{$mode objfpc}
uses math;
const values: array[1..6] of double = (0.001, 0.5, 1, 2, 10, 12345.678);
var d: double; s: single = 2.5; n: integer; l: int64;
{ Free Pascal would write its results as `extended`. }
procedure show(const results: array of double);
var x: double;
begin
  for x in results do write(' ', x:18);
  writeln
end;
begin
  for d in values do begin
    show([power(d, 0), power(d, 3), power(d, -2), power(d, 0.5), power(d, -1.7), (d ** 2.5), intpower(-d, 5)]);
    show([log10(d), log2(d), logn(3, d), lnxp1(d), hypot(d, 3)])
  end;
  writeln(power(s, 3):0:3, ' ', power(s, s):0:4, ' ', intpower(s, -2):0:5, ' ', log10(s):0:5, ' ', log2(s):0:5, ' ', logn(s, s * s):0:5, ' ', lnxp1(s):0:5, ' ', hypot(s, s):0:5);
  writeln(power(0, 0):0:1, ' ', power(0, 2.5):0:1, ' ', power(-2, 3):0:1, ' ', power(-1, 1001):0:1, ' ', intpower(0, 0):0:1, ' ', power(27, 1 / 3):0:10);
  { What the type can hold is exact. }
  l := 1;
  for n := 0 to 15 do begin
    if (trunc(power(10, n)) <> l) or (round(log10(l)) <> n) or (trunc(log2(power(2, 4 * n))) <> 4 * n) then writeln('inexact at ', n);
    l := l * 10
  end;
  n := 3; l := 3;
  writeln(n ** 4, ' ', 2 ** 10, ' ', (-n) ** 3, ' ', n ** 0, ' ', l ** 39, ' ', 2 ** n * 2);
  d := 1e200; show([hypot(d, d), hypot(1 / d, 0), lnxp1(1 / d), power(2, 1023), power(1 + 1 / 1048576, 1048576)])
end.
