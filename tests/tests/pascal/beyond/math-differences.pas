{$mode objfpc}
uses math;
const longs: array[1..2] of int64 = (5000000000, -1); cardinals: array[1..2] of cardinal = (4000000000, 2);
var l: int64 = -50000000000; q: qword = 18000000000000000000; lq, lr: int64; qq, qr: qword; m: single; e: integer; tiny: shortint = -100;
begin
  { A result that the type can hold is exact. }
  writeln(trunc(logn(3, 243)), ' ', trunc(log10(1000)), ' ', trunc(log10(999999999999999)), ' ', trunc(power(5, 22)));
  { Free Pascal has none of these for such types. }
  divmod(l, 7, lq, lr); divmod(q, 7, qq, qr); frexp(-12, m, e);
  writeln(lq, ' ', lr, ' ', qq, ' ', qr, ' ', m:0:2, ' ', e);
  writeln(sign(q), ' ', inrange(q, q, q), ' ', ensurerange(q, qq, qq), ' ', ifthen(true, q), ' ', ifthen(l < 0, 'below', 'above'), ifthen(false, 'x'));
  writeln(minvalue(longs), ' ', maxvalue(longs), ' ', minvalue(cardinals), ' ', maxvalue(cardinals), ' ', sumint(cardinals), ' ', mean(cardinals):0:0);
  writeln(popcnt(l), ' ', popcnt(e - 5), ' ', sarshortint(tiny, 9))
end.
