uses sysutils;
var n: integer; x: real;
begin
  writeln(format('%d and %d', [n]));
  writeln(format('%d', [x]));
  writeln(format('%.2f', [n]));
  writeln(format('%*s', ['a', 'b']));
  writeln(format('%1:s', [n, n]));
  writeln(format('100%', []));
  writeln(format('%q', [n]));
  writeln(format('%d', [n > 0]));
  writeln(format('%d', n))
end.
