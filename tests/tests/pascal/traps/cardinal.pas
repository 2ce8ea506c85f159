var c: cardinal; i: integer;
begin
  c := 4000000000;
  i := c
end.
