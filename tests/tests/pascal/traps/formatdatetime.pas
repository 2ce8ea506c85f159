uses sysutils;
begin
  writeln(formatdatetime('h am/pm', 0))
end.
