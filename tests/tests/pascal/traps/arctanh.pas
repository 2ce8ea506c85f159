uses math;
begin
  writeln(arctanh(1))
end.
