{ Its gain runs away in the main program, before the first tick. }
program overflows;

function temperature: real; external;

var
  gain: real;

procedure tick;
begin
end;

exports tick, gain;

begin
  gain := 1.0;
  while gain > 0.0 do gain := gain * temperature
end.
