var c: char;
begin
  read(c)
end.
