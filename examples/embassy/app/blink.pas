{ Flashes the LED twice a second. }
program blink;

{ What the firmware provides. }
procedure led(lit: boolean); external;
procedure delay(ms: word); external;    { suspends the script, and not the firmware }

var
  { Settings }
  enabled: boolean;
  flash_ms: 1..400;

procedure tick;
begin
  if enabled then
  begin
    led(true);
    delay(flash_ms);
    led(false)
  end
end;

exports tick, enabled, flash_ms;

begin
  enabled := true;
  flash_ms := 50
end.
