var a: array[1..8] of byte; b: array[0..3] of char;
begin
  move(a[5], b, 4); writeln('fits');
  move(a, b[1], 4)
end.
