begin
  if false then writeln(1 div 0);
  writeln(maxint + 1)
end.
