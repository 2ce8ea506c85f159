{ An import with a result that is answered through events. Native code must go on right after it. }
program readings(output);
var i, sum: integer;
function adc(channel: integer): integer; external;
begin
  sum := 0;
  for i := 1 to 2000 do sum := (sum + adc(1) + i) mod 1009;
  writeln(sum)
end.
