{ Host calls: reads eight sensors and drives eight outputs. `cargo xtask bench` is its host. }
program control(output);
const rounds = 4000;
var pass, tick, channel, level, sum: integer;

function sample(channel: integer): integer; external;
procedure drive(channel, level: integer); external;

begin
  sum := 0;
  for pass := 1 to rounds do
    for tick := 1 to 100 do
      for channel := 0 to 7 do
      begin
        level := sample(channel);
        if level > 500 then drive(channel, level - 500);
        sum := (sum + level) mod 1000003
      end;
  writeln(sum)
end.
