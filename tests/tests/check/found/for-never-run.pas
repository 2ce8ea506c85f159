var i: integer;
begin
  i := 1;
  for i := 1 to 0 do;
  writeln(i)
end.
