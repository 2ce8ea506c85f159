uses math;
begin
  writeln(power(-8, 1 / 3))
end.
