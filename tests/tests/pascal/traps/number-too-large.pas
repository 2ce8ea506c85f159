var i: integer;
begin
  read(i)
end.
