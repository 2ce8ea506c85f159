var p: ^integer;
begin
  while true do new(p)
end.
