var c: cardinal; i: integer;
begin
  c := 1; i := -2;
  c := c + i
end.
