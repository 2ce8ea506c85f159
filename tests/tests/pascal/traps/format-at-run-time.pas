uses sysutils;
var pattern: string;
begin
  pattern := '%d'; writeln(format(pattern, [1]));
  writeln(format(pattern + '%s', [1, 2]))
end.
