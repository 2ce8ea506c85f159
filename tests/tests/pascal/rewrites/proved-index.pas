{ +for.up.n -chk.n -load.elem -store.elem }
var n: integer;
var a: array[1..10] of integer; i, sum: integer;
exports n;
begin
  { start }
  for i := 1 to 10 do a[i] := i;
  for i := 1 to 9 do sum := sum + a[i + 1] * a[10 - i];
  write(sum);
  write(sum + n)
end.
