{$mode objfpc}{$H+}
uses sysutils;
var i: integer = -42; b: byte = 7; a: int64 = -5000000000; q: qword = 18446744073709551615;
begin
  writeln(format('[%d] [%5d] [%-5d] [%.5d] [%8.5d] [%-8.5d] [%1d]', [i, i, i, i, i, b, i]));
  writeln(format('[%05d] [%D] [%.0d] [%u] [%u]', [b, b, 0, b, i]));
  writeln(format('[%x] [%X] [%.4x] [%6x] [%x] [%x]', [255, 255, b, 171, i, a]));
  writeln(format('%d %u %d %x', [a, q, low(int64), q]));
  writeln(format('[%*d] [%-*d] [%*.*d] [%*d]', [4, b, 4, b, 6, 3, b, -4, b]));
  writeln(format('%1:d %0:d %d %0:3d %2:d', [1, 2, 3]));
  writeln(format('100%% %d%%', [b, i]), format('', []), format(' plain', []))
end.
