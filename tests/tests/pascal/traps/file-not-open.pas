var f: text;
begin
  writeln(f, 1)
end.
