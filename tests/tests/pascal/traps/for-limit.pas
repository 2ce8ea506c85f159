var d: 0..9; n: integer;
begin
  n := 10;
  for d := n to 0 do write(d);
  for d := 8 to n do write(d)
end.
