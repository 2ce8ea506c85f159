{ A PID loop in fixed point, with 8 bits of fraction: four heaters follow setpoints that change. }
program pid(output);
const rounds = 1000; one = 256; fullPower = 1000; windup = 20000;
type controller = record kp, ki, kd, integral, previous: integer end;
var
  controllers: array[1..4] of controller;
  temperature: array[1..4] of integer;
  pass, tick, zone, setpoint, power, energy, sum: integer;

function clamp(x, low, high: integer): integer;
begin
  if x < low then clamp := low else if x > high then clamp := high else clamp := x
end;

function update(var c: controller; error: integer): integer;
var drive: integer;
begin
  c.integral := clamp(c.integral + error, -windup, windup);
  drive := c.kp * error + c.ki * c.integral + c.kd * (error - c.previous);
  c.previous := error;
  update := clamp(drive, 0, fullPower * one) div one
end;

begin
  for zone := 1 to 4 do
    with controllers[zone] do
    begin
      kp := 300 + 40 * zone; ki := 8 + zone; kd := 100 * zone; integral := 0; previous := 0;
      temperature[zone] := 200
    end;
  sum := 0;
  for pass := 1 to rounds do
  begin
    setpoint := 500 + pass * 377 mod 2000; energy := 0;
    for tick := 1 to 500 do
      for zone := 1 to 4 do
      begin
        power := update(controllers[zone], setpoint - temperature[zone]);
        temperature[zone] := (temperature[zone] * 250 + power * 20 + 1200) div one;
        energy := energy + power
      end;
    sum := (sum * 31 + energy) mod 1000003
  end;
  writeln(sum)
end.
