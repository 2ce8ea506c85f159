{$mode objfpc}{$H+} { Nothing here needs 64 bits. }
uses sysutils, math;
const values: array[1..4] of single = (0, 0.15625, -1234.75, 65536);
var x, y: single; n: integer = -300;
begin
  for x in values do begin
    writeln(floattostr(x), ' ', floattostrf(x, ffNumber, 7, 3), ' ', floattostrf(x, ffExponent, 3, 2), ' ', formatfloat('#,##0.000;(0.00);nil', x));
    writeln(format('%10.3f|%-8.4g|%5d|%.4x|%3s', [x, x, n, -n, 'ab']), ' ', trystrtofloat(' ' + floattostr(x) + ' ', y), ' ', x = y);
    writeln(intpower(x / 1024, 2):0:3, ' ', hypot(x, x):0:1, ' ', arctan2(x, y):0:4, ' ', ensurerange(x, values[1], values[2]):0:5)
  end;
  writeln(inttostr(n), ' ', inttohex(n, 2), ' ', strtoint('$1F'), ' ', strtointdef('1F', n), ' ', mean(values):0:1)
end.
