begin
  if false then writeln(sqrt(-1));
  writeln('before');
  writeln(ln(0))
end.
