{ Floods the log, and then would sleep for a day with the heater on. }
program sleeps;

procedure heater(power: boolean); external;
procedure delay(ms: integer); external;

procedure tick;
var
  line: integer;
begin
  for line := 1 to 20 do writeln('line ', line:1);
  heater(true);
  delay(24 * 60 * 60 * 1000)
end;

exports tick;

begin
end.
