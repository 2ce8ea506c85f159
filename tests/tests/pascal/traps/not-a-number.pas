var i: integer;
begin
  read(i); write(i);
  read(i)
end.
