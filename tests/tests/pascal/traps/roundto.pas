uses math;
begin
  writeln(roundto(1.5, 38))
end.
