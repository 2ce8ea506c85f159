{ Switches the heater on, and waits for the room without ever giving the tick back. }
program loops;

function temperature: real; external;
procedure heater(power: boolean); external;

procedure tick;
begin
  heater(true);
  while temperature < 100.0 do ;
  heater(false)
end;

exports tick;

begin
end.
