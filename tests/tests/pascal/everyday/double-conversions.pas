uses math;
var d, e: double; a: int64; q: qword; c: cardinal; s: single; i: integer;
begin
  d := 123456789012.75; a := trunc(d); write(a, ' '); a := round(-d); writeln(a);
  writeln(trunc(d), ' ', round(d), ' ', int(d):0:1, ' ', frac(-d):0:2, ' ', floor64(-d), ' ', ceil64(d));
  a := 9007199254740993; d := a; writeln(trunc(d)); q := high(qword); d := q; writeln(d / 1e6:0:1);
  c := 4294967295; d := c; writeln(d:0:1); a := 10000000000; writeln(a / 3:0:4, ' ', sqrt(a):0:4, ' ', a > d);
  d := -9223372036854775808.0; writeln(trunc(d));
  d := 16777217; s := d; e := s; writeln(e:0:1, ' ', d + s:0:1, ' ', s < d, ' ', d = 16777217);
  d := -2.7; i := round(d); writeln(i, ' ', floor(d), ' ', ceil(d), ' ', abs(d):0:2, ' ', sqr(d):0:12, ' ', min(d, e):0:1, ' ', max(d, e):0:1);
  d := 0.7; writeln(sin(d):0:13, ' ', cos(d):0:13, ' ', arctan(d):0:13, ' ', exp(d):0:13, ' ', ln(d):0:13);
  d := 1; i := 0; repeat d := d / 2; e := 1 + d; inc(i) until e = 1; writeln(i);
  d := 1; i := 0; while d > 0 do begin d /= 2; inc(i) end; writeln(i)
end.
