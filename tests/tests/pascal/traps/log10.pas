uses math;
begin
  writeln(log10(0))
end.
