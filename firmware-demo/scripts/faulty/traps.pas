{ Runs off the end of its history in the fourth tick, with the heater on. }
program traps;

function temperature: real; external;
procedure heater(power: boolean); external;

var
  history: array[1..3] of real;
  count: integer;

procedure remember(reading: real);
begin
  count := count + 1;
  history[count] := reading
end;

procedure tick;
begin
  heater(true);
  remember(temperature)
end;

exports tick;

begin
  count := 0
end.
