{ +step.le }
var n: integer;
var k, step: integer;
exports n;
begin
  { start }
  step := n;
  k := 2147483640;
  if step > 0 then
    repeat
      write('.');
      k := k + step
    until k > 2147483645
end.
