uses sysutils;
begin
  writeln(strtofloat('  1,5 '))
end.
