{$mode objfpc}
uses math;
var i: integer; c: cardinal = 4000000000; l: int64 = -5000000000; q: qword = 18000000000000000000; s: single = -1.5; d: double = 2.25; b: byte = 200;
  near: double = 2.2500000000001; far: double = 2.250000001; total: double = 0; squares: double = 0;
begin
  for i := -1 to 1 do writeln(sign(i), ' ', sign(i * l), ' ', sign(i * s), ' ', sign(i * d), ' ', comparevalue(i, 0), ' ', comparevalue(i * l, l), ' ', comparevalue(i * d, d));
  writeln(sign(c), ' ', sign(b), ' ', sign(s) = NegativeValue, ' ', sign(0) = ZeroValue, ' ', sign(d) = PositiveValue);
  for i := 0 to 4 do write(inrange(i, 1, 3), ' ', ensurerange(i, 1, 3), ' ');
  writeln;
  writeln(inrange(c, c, c), ' ', inrange(l, l, 0), ' ', inrange(s, -1, 1), ' ', inrange(d, 2, 2.25), ' ', inrange(b, -1, 199), ' ', inrange(c, -1, 5));
  writeln(ensurerange(c, 0, 10), ' ', ensurerange(l, -7, 7), ' ', ensurerange(s, -1, 1):0:2, ' ', ensurerange(d, 2.5, 3):0:2, ' ', ensurerange(b, -5, 100) - 101);
  writeln(ifthen(true, 1, 2), ' ', ifthen(false, 1), ' ', ifthen(false, 1, l), ' ', ifthen(true, c, 0), ' ', ifthen(true, s, 0):0:1, ' ', ifthen(false, 1, d):0:2, ' ', ifthen(true, -1, b));
  writeln(iszero(d - 2.25), ' ', iszero(near - d), ' ', iszero(far - d), ' ', iszero(s / 100000), ' ', iszero(s, 2), ' ', iszero(d, 2));
  writeln(samevalue(d, near), ' ', samevalue(d, far), ' ', samevalue(d, 2.3, 0.1), ' ', samevalue(s, s), ' ', samevalue(s, -s));
  writeln(comparevalue(d, 2.3, 0.1) = EqualsValue, ' ', comparevalue(s, -s) = LessThanValue, ' ', comparevalue(q, q - 1) = GreaterThanValue, ' ', comparevalue(c, c));
  writeln(min(l, 3), ' ', max(c, 3), ' ', min(d, 3):0:2, ' ', max(s, d):0:2);
  for i := 1 to 50 do
    if not inrange(randomrange(-3, 4), -3, 3) or not inrange(randomrange(l, -l), l, -l) then writeln('outside');
  for i := 1 to 1000 do begin
    d := randg(10, 2); total := total + d; squares := squares + sqr(d - 10)
  end;
  writeln(total / 1000:0:0, ' ', sqrt(squares / 1000):0:0, ' ', randg(s, s - s):0:1);
  writeln(randomrange(5, 5), ' ', randomrange(6, 5))
end.
