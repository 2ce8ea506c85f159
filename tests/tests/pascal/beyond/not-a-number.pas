{ Nothing is less than, equal to or greater than a NaN, however the condition is compiled. }
var s: single; d: double; n: integer;
begin
  cardinal(s) := $7FC00000; qword(d) := $7FF8000000000000;
  writeln(s, d, isnan(s), isnan(d), isinfinite(d));
  if not (s < 1) and not (s >= 1) and not (d < 1) and not (d >= 1) then writeln('no order');
  if (s < 1) or (s > 1) or (s = s) or (d <= 1) or (d > 1) or (d = d) then writeln('wrong');
  n := 0; repeat inc(n) until not (d < 1); writeln(n, s <> s)
end.
