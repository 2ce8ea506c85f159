{ Another script, to upload: a task that flashes twice. }
program heartbeat;

uses lamp;

function name: string[20];
begin
  name := 'two flashes'
end;

procedure beat; task;
var
  i: integer;
begin
  while true do
  begin
    for i := 1 to 2 do
    begin
      led(true);
      delay(flash_ms);
      led(false);
      delay(100)
    end;
    log('a beat');
    delay(400)
  end
end;

begin
  flash_ms := 50
end.
