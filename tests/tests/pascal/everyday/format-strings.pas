{$mode objfpc}{$H+}
uses sysutils;
var s: string[10] = 'pascal'; c: char = 'x'; pattern: string; i: integer;
begin
  writeln(format('[%s] [%8s] [%-8s] [%.3s] [%6.2s] [%2s] [%.0s] [%.9s]', [s, s, s, s, s, s, s, s]));
  writeln(format('[%s] [%3s] [%s] [%S] [%*s]', [c, 'y', '', s + c, 3, '']));
  writeln(format('%s %s %0:s', ['a', format('<%d>', [length(format('%5s', [c]))])]));
  for i := 1 to 3 do begin
    pattern := '%' + inttostr(2 * i) + 'd|%-' + inttostr(i) + 's|';
    pattern := format(pattern, [i, c]); writeln(pattern)
  end;
  s := format('%s, %s', [s, s]); writeln(s)
end.
