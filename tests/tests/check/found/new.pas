var p: ^integer;
begin
  new(p); p^ := 1; dispose(p);
  new(p);
  writeln(p^)
end.
