{ Keeps a room near a set temperature by switching a heater on and off. }
program thermostat;

uses controls;

const
  samples = 3;           { readings that are averaged }
  sample_gap = 10;       { milliseconds between them }
  least_rest = 500;      { milliseconds that the relay stays as it is }
  lowest = -20.0;        { a reading outside these means a broken sensor }
  highest = 60.0;

var
  { Settings }
  setpoint: real;
  hysteresis: real;      { the heater switches this far from the setpoint }
  enabled: boolean;
  { Readings }
  measured: real;
  heating: boolean;
  switches: integer;

  switched_at: integer;

function average: real;
var
  i: integer;
  sum: real;
begin
  sum := temperature;
  for i := 2 to samples do
  begin
    delay(sample_gap);
    sum := sum + temperature
  end;
  average := sum / samples
end;

function rested: boolean;
var
  now: integer;
begin
  now := clock;
  rested := (switches = 0) or (now < switched_at) or (now - switched_at >= least_rest)
end;

procedure switch(power: boolean);
begin
  if power <> heating then
  begin
    heating := power;
    heater(power);
    switched_at := clock;
    switches := switches + 1;
    if power then log('heating') else log('resting')
  end
end;

{ The firmware calls this ten times a second. }
procedure tick;
begin
  measured := average;
  if not enabled or (measured < lowest) or (measured > highest) then
    switch(false)
  else if rested then
  begin
    if measured < setpoint - hysteresis then
      switch(true)
    else if measured > setpoint + hysteresis then
      switch(false)
  end
end;

exports setpoint, hysteresis, enabled, measured, heating, switches;

begin
  setpoint := 20.0;
  hysteresis := 0.5;
  enabled := true;
  measured := temperature;
  heating := false;
  switches := 0;
  switched_at := 0;
  heater(false);
  log('thermostat ready')
end.
