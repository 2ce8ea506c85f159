uses math;
begin
  writeln(power(10, 309))
end.
