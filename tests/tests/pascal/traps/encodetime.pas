uses sysutils;
begin
  writeln(encodetime(24, 0, 0, 0))
end.
