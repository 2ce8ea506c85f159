uses math;
var a: array[1..2] of real; n: integer = 0;
begin
  writeln(mean(a[1..n]))
end.
