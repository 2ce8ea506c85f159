uses sysutils;
begin
  writeln(inttohex(255, 36))
end.
