uses sysutils;
begin
  writeln(stringreplace(stringofchar('a', 128), 'a', 'bb', [rfReplaceAll]))
end.
