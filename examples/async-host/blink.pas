procedure delay(ms: word); external;
procedure led(lit: boolean); external;

procedure blink(times: integer; ms: word);
var i: integer;
begin
  for i := 1 to 2 * times do
  begin
    led(odd(i));
    delay(ms)
  end
end;

exports blink;

begin
end.
