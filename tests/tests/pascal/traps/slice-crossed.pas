var a: array[1..4] of integer;
procedure count(const v: array of integer); begin writeln(length(v)) end;
begin
  count(a[4..2])
end.
