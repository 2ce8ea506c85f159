var a: array[1..3] of integer; r: record case boolean of true: (n: integer); false: (i: 1..3) end;
begin
  r.n := 99;
  a[r.i] := 1
end.
