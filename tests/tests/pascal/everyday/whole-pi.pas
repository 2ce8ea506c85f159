program AgmPi;
var a, b, t, p, next: extended;
    i: integer;
begin
  a := 1; b := 1 / sqrt(2); t := 0.25; p := 1;
  for i := 1 to 4 do
  begin
    next := (a + b) / 2;
    b := sqrt(a * b);
    t := t - p * sqr(a - next);
    a := next;
    p := 2 * p;
    writeln(i:2, sqr(a + b) / (4 * t):18:13)
  end;
  writeln('close enough: ', abs(sqr(a + b) / (4 * t) - pi) < 1e-14)
end.
