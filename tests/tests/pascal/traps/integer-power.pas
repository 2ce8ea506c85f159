uses math;
var n: integer = 31;
begin
  writeln(2 ** n)
end.
