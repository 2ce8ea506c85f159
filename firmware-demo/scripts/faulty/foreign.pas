{ Written for another device: it imports what a thermostat does not have. }
program foreign;

procedure sprinkler(open: boolean); external;

procedure tick;
begin
  sprinkler(true)
end;

exports tick;

begin
end.
