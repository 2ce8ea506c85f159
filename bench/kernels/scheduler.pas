{ A scheduler of tasks: a clock, a sampler that fills a queue, a logger that empties it, and an alarm. }
program scheduler(output);
const rounds = 600; room = 16;
var
  queue: array[0..room - 1] of integer;
  now, head, tail, level, alarms, seed, sum: integer;

procedure clock; task;
begin
  while now < rounds * 1000 do begin now := now + 1; yield end;
  writeln((sum + alarms) mod 1000003);
  halt
end;

procedure sampler; task;
var due, channel: integer;
begin
  due := 0;
  while true do
  begin
    due := due + 2;
    await(now >= due);
    for channel := 1 to 4 do
    begin
      seed := (seed * 25173 + 13849) mod 65536;
      queue[tail mod room] := seed mod 1009; tail := tail + 1
    end
  end
end;

procedure logger; task;
begin
  while true do
  begin
    await(tail - head >= 8);
    while head < tail do
    begin
      level := (level * 7 + queue[head mod room]) mod 1009; head := head + 1;
      sum := (sum * 31 + level) mod 1000003
    end
  end
end;

procedure alarm; task;
begin
  while true do begin await(level > 800); alarms := alarms + 1; await(level < 200) end
end;

begin
  now := 0; head := 0; tail := 0; level := 0; alarms := 0; seed := 1; sum := 0
end.
