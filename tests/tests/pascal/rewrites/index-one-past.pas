{ +load.elem }
var n: integer;
var a: array[1..10] of integer; i, last: integer;
exports n;
begin
  { start }
  last := n;
  if last <= 11 then
    for i := 1 to last do write(a[i])
end.
