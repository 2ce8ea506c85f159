{ +for.up.n }
var n: integer;
var i, m, sum: integer;
exports n;
begin
  { start }
  m := n;
  for i := 1 to 3 do begin
    write(i);
    if (m > -100) and (m < 100) then sum := sum + m * m;
    if m > 0 then sum := sum + 1000 div (m - 7)
  end;
  write(sum)
end.
