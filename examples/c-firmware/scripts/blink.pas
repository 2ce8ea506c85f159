{ Flashes the LED once a second. }
program blink;

uses lamp;

var
  ticks: 0..9;

function name: string[20];
begin
  name := 'one flash'
end;

procedure tick;
begin
  ticks := (ticks + 1) mod 10;
  if ticks = 1 then
  begin
    led(true);
    delay(flash_ms);
    led(false)
  end
end;

begin
  ticks := 0;
  flash_ms := 50
end.
