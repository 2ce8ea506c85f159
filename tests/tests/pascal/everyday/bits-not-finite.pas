{$mode objfpc}
uses math;
const
  singles: array[1..6] of cardinal = (0, $7F7FFFFF, $7F800000, $FF800000, $7FC00000, $FFC00001);
  doubles: array[1..6] of int64 = (0, $7FEFFFFFFFFFFFFF, $7FF0000000000000, $FFF0000000000000, $7FF8000000000000, $FFF0000000000001);
var i: integer; s: single; d: double;
begin
  for i := 1 to 6 do begin
    cardinal(s) := singles[i]; int64(d) := doubles[i];
    writeln(isnan(s), ' ', isinfinite(s), ' ', isnan(d), ' ', isinfinite(d))
  end;
  d := infinity;
  writeln(d, ' ', d > maxdouble, ' ', neginfinity < -maxsingle, ' ', d = infinity, ' ', min(d, 3):0:1, ' ', isinfinite(neginfinity));
  d := nan;
  writeln(isnan(d), d:5)
end.
