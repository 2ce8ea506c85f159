{ +load.scale -muladd.s -call }
var n: integer;
var a, b: array[1..10, 1..10] of integer; sum: integer;
procedure dot(row, column, last: integer);
var k: integer;
begin
  for k := 1 to last do
    sum := sum + a[row, k]
      * b[k, column]
end;
exports n;
begin
  { start }
  dot(n, n + 1, n mod 12);
  write(sum)
end.
