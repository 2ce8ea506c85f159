uses sysutils;
begin
  writeln(formatfloat(stringofchar('0', 63), 1))
end.
