uses sysutils;
begin
  writeln(strtoint64('9223372036854775808'))
end.
