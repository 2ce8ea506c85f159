{ A task that yields but never waits, so the chip could never sleep. }
program spins;

function temperature: real; external;

procedure watch; task;
begin
  while temperature < 100 do yield
end;

begin
end.
