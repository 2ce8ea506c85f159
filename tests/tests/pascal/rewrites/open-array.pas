{ -chk.s +load.sum }
var n: integer;
var a: array[1..10] of integer;
function sum(const v: array of integer; depth: integer): integer; var i: integer;
begin
  result := 0;
  for i := 0 to high(v) do result := result + v[i];
  for i := high(v) downto 0 do result := result + v[i];
  if depth > 0 then result := result + sum(v, depth - 1)
end;
exports n;
begin
  { start }
  a[1] := n; a[10] := 3;
  write(sum(a, 2))
end.
