uses sysutils;
begin
  writeln(dayofweek(3000000))
end.
