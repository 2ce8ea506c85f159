{$mode objfpc}{$H+}
uses sysutils;
const values: array[1..7] of double = (0, 1, -1234.5678, 0.000123456, 99.999, 1234567890.12, 0.25);
var d: double; s: single = 1.5;
begin
  for d in values do writeln(format('%f|%.0f|%12.4f|%-10.1f|%n|%.0n|%.4e|%.6g', [d, d, d, d + 0.01, d, d, d, d]));
  d := 1234.5; writeln(format('%e|%g|%*.*f|%f|%.3f', [d, d, 9, 3, d, s, 2 / 3]));
  d := -0.001; writeln(format('%f|%.1e', [d, d]))
end.
