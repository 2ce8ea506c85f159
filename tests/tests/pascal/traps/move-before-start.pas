var a: array[1..8] of byte; i: integer;
begin
  i := 0; move(a[i], a, 0); writeln('nothing');
  move(a[i], a, 1)
end.
