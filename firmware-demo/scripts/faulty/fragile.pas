{ Passes its trial, and then traps in every tick for as long as `armed` is set, each time with another value. }
program fragile;

function clock: integer; external;

var
  armed: boolean;
  stamp: 0..1;

procedure tick;
begin
  if armed then stamp := clock
end;

exports tick, armed;

begin
  armed := false
end.
