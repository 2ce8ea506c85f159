{$mode objfpc}{$H+}
uses sysutils;
var d: double; x: real = 0.1;
begin
  { A half goes away from zero, and what is rounded is the exact value. }
  d := 2.5; write(format('%.0f ', [d]), formatfloat('0 ', -d));
  d := 2.675; writeln(floattostrf(d, ffFixed, 15, 2));
  { What rounds to zero has no sign. }
  d := -0.001; writeln(formatfloat('0.00', d), ' ', floattostrf(d, ffCurrency, 15, 0));
  writeln(floattostr(x), ' ', format('%g', [x]));
  { Digits after the 17th are zeros, and a fixed form that is too long gives way to the general one. }
  d := 18446744073709551616.0; writeln(format('%.0f %f', [d, d * d * d * d]));
  { An empty section stands for the first. }
  writeln(formatfloat('0.0;;nil', -1.26));
  writeln(strtointdef('2147483648', -1), ' ', strtodworddef('4294967296', 1));
  write(trystrtofloat('.', d), ' ');
  writeln(trystrtofloat('inf', d), ' ', trystrtofloat('nan', d), ' ', trystrtofloat('1e400', d))
end.
