var p: ^integer;
begin
  writeln(p^)
end.
