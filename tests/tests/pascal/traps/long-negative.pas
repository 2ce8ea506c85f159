var q: qword; i: integer;
begin
  q := 5; i := -5; writeln(q + i);
  writeln(i + (q - 1))
end.
