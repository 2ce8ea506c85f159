program hiding;
uses sysutils, math, metric, imperial;
const Hidden = 'mine';
function IntToStr(n: integer): string; begin IntToStr := '<' + sysutils.IntToStr(n) + '>' end;
var power: integer;
begin
  writeln(Name, ' ', Step, ' ', Scale(2), ' ', Count, ' ', metric.Count, ' ', Hidden);
  writeln(ord(Small), ' ', ord(metric.Small), ' ', Large, ' ', abs(-1), ' ', system.abs(-1));
  Show(1); Show('one');
  power := 3; writeln(IntToStr(power), ' ', math.power(2, power):0:1, ' ', math.max(1, power))
end.
