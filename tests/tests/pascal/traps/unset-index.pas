var a: array[1..10] of integer; i, j: 1..10;
begin
  j := i;
  a[j] := 1
end.
