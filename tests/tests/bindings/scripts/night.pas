uses boiler;

function choose(hour: byte): mode;
var frame: array[1..4] of byte;
begin
  receive(frame);
  if (hour < frame[1]) or (latest.level > setpoint) then choose := eco else choose := comfort
end;

begin
  setpoint := 20;
  log('ready')
end.
