var i: integer;
begin
  i := -2;
  writeln(5 mod i)
end.
