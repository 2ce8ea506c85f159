{ The thermostat as three tasks, with a button that asks for more heat for a while. }
program boost;

uses controls;

var
  setpoint: real;        { degrees Celsius }
  extra: real;           { what the button adds to it }
  samples: integer;      { readings in each mean }
  mean: real;
  pressed: boolean;

procedure measure; task;
var sum: real; i: integer;
begin
  while true do begin
    sum := 0;
    for i := 1 to samples do begin sum := sum + temperature; delay(25) end;
    mean := sum / samples
  end
end;

procedure regulate; task;
begin
  while true do begin
    await(mean < setpoint + extra - 0.5);
    heater(true);
    await(mean > setpoint + extra + 0.5);
    heater(false)
  end
end;

procedure boosting; task;
begin
  while true do begin
    await(pressed);
    log('boost begins');
    extra := 1;
    delay(500);
    extra := 0;
    pressed := false;
    log('boost ends')
  end
end;

procedure on_button;
begin
  pressed := true
end;

exports setpoint, samples;

begin
  setpoint := 20;
  samples := 2;
  extra := 0;
  pressed := false;
  mean := temperature
end.
