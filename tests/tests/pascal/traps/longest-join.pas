var s: string[65535];
begin
  s := stringofchar('a', 40000);
  writeln(length(s + s))
end.
