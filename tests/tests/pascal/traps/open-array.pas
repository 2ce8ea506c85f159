function at(const a: array of integer; i: integer): integer;
begin
  at := a[i]
end;
begin
  writeln(at([1, 2], 2))
end.
