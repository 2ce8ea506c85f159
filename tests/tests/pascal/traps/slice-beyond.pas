var a: array[1..4] of integer; n: integer;
procedure count(const v: array of integer); begin writeln(length(v)) end;
begin
  n := 5; count(a[n..4]);
  count(a[2..n])
end.
