{ Another way to heat, to upload in place of the thermostat: a fixed share of the time, whatever the room does. }
program pulse;

uses controls;

var
  period: integer;       { ticks }
  duty: integer;         { ticks of each period with the heater on }
  phase: integer;

procedure tick;
begin
  phase := (phase + 1) mod period;
  heater(phase < duty)
end;

exports period, duty;

begin
  period := 6;
  duty := 3;
  phase := 0;
  log('pulsing')
end.
