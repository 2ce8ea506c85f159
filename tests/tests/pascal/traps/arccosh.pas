uses math;
begin
  writeln(arccosh(0.5))
end.
