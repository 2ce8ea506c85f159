var a: array[1..10] of integer;
procedure inner(i: integer);
begin
  a[i] := 1
end;
procedure outer; begin inner(10); write('ten'); inner(11) end;
begin
  outer
end.
