{ Flashes the LED twice a second. }
program blink;

uses lamp;

var
  { Settings }
  enabled: boolean;
  flash_ms: 1..400;

procedure flash; task;
begin
  while true do
  begin
    led(enabled);
    delay(flash_ms);
    led(false);
    delay(500 - flash_ms)
  end
end;

exports enabled, flash_ms;

begin
  enabled := true;
  flash_ms := 50
end.
