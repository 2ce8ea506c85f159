{ Heats by a timetable, whose day lasts four seconds. Its settings are a string and an array of records. }
program timetable;

uses controls;

type
  modes = (off, eco, comfort);
  quarter = record
    mode: modes;
    offset: real         { degrees above the mode's own temperature }
  end;

const
  goals: array[modes] of real = (5.0, 17.0, 21.0);

var
  room: string[20];
  day: array[1..4] of quarter;
  current: 1..4;

procedure tick;
var
  now: 1..4;
  error: real;
begin
  now := clock div 1000 mod 4 + 1;
  if now <> current then writeln(room, ' is at ', temperature:1:1);
  current := now;
  error := temperature - (goals[day[now].mode] + day[now].offset);
  if abs(error) > 0.5 then heater(error < 0.0)
end;

exports room, day;

var
  i: integer;

begin
  room := 'the hall';
  current := 1;
  for i := 1 to 4 do
  begin
    day[i].mode := comfort;
    day[i].offset := 0.0
  end
end.
