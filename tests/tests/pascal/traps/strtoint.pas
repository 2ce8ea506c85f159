uses sysutils;
begin
  writeln(strtoint('12x'))
end.
