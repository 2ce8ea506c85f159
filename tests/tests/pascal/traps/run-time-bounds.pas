procedure p(n: integer);
var t: array[1..n, 0..n] of integer;
begin
  t[n, n + 1] := 0
end;
begin p(3) end.
