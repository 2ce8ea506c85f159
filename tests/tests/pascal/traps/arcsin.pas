uses math;
begin
  writeln(arcsin(1.5))
end.
