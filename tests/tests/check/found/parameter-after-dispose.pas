var p: ^integer;
procedure drop(var n: integer);
begin
  dispose(p);
  writeln(n)
end;
begin new(p); p^ := 1; drop(p^) end.
