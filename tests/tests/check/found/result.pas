function sign(n: integer): integer;
begin
  if n > 0 then sign := 1;
  if n < 0 then sign := -1
end;
begin writeln(sign(3)); writeln(sign(0)) end.
