{ Uses all of its interface. The firmware fails unless `average` gives 42. }
program typical;

uses logger;

var
  frame: array[0..7] of byte;
  name: string[8];
  channel: byte;

procedure tick;
begin
  if receive(frame) = 8 then channel := frame[7];
  led(clock > 0);
  log('tick');
  log(name)
end;

function average(count: integer): integer;
var i, sum: integer;
begin
  sum := 0;
  for i := 1 to count do sum := sum + sample(channel);
  average := sum div count
end;

begin
  name := 'logger';
  channel := 0
end.
