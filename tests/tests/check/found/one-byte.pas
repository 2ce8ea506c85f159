var a: array[1..4] of byte;
begin
  a[1] := 1; a[2] := 2; a[4] := 4;
  writeln(a[1] + a[2] + a[4]);
  writeln(a[3] + 1)
end.
