const
  tenth = 0.1; third = 1 / 3; e = 2.718281828459045; huge = 1.5e300; tiny = 2.5e-300; tau = 2 * pi;
  table: array[1..4] of double = (tenth, third, 7, -123456789.012345);
var d: double; x: extended; s: single; i: integer;
begin
  d := tenth; writeln(d:0:14); d := third; writeln(d:0:14); x := e; writeln(x:0:14);
  d := tau; writeln(d:0:14); d := sqrt(2); writeln(d:0:14); d := ln(10); writeln(d:0:14);
  i := 1; d := i / 3; writeln(d:0:14); d := sqrt(i + 2); writeln(d:0:14); d := exp(i); writeln(d:0:14);
  d := i * 0.1; writeln(d:0:14); d := 16777217; writeln(d:0:1);
  d := huge; d := d * tiny; writeln(d:0:12, ' ', sizeof(d));
  for d in table do write(d:0:6, ' '); writeln;
  s := tenth; d := s; writeln(d:0:14, ' ', d = table[1]);
  d := 1; writeln(d * pi:0:14, ' ', d + 1e-12:0:14, ' ', d - third:0:14, ' ', d + 1e-12 > 1)
end.
