uses math;
begin
  writeln(infinity + 1)
end.
