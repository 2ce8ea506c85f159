{ Another way to heat, to upload in place of the thermostat: a fixed share of the time, whatever the room does. }
program pulse;

procedure heater(power: boolean); external;
procedure log(message: string); external;

var
  period: integer;       { ticks }
  duty: integer;         { ticks of each period with the heater on }
  phase: integer;

procedure tick;
begin
  phase := (phase + 1) mod period;
  heater(phase < duty)
end;

exports tick, period, duty;

begin
  period := 6;
  duty := 3;
  phase := 0;
  log('pulsing')
end.
