uses sysutils;
begin
  writeln(encodedate(1900, 2, 29))
end.
