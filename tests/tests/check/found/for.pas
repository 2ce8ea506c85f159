var i: integer;
begin
  for i := 1 to 3 do if i = 2 then break;
  writeln(i);
  for i := 1 to 3 do if i = 3 then continue;
  writeln(i)
end.
