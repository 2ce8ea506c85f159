program turns;
var ready: boolean; seen: integer;

procedure first; task;
var mine: integer;
begin
  mine := 1;
  await(ready);
  seen := mine
end;

procedure second; task;
begin
  yield;
  ready := true;
  yield;
  seen := seen + 10
end;

begin
  seen := 0
end.
