uses sysutils;
begin
  writeln(strtobool('yes'))
end.
